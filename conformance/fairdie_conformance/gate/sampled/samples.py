"""What is to be sampled, what was seen, and what that amounts to."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

from fairdie import TypeClass
from fairdie.model import Symbols
from fairdie_conformance.arithmetic.seeded_inputs import MOST_STATES, MOST_SYMBOLS
from fairdie_conformance.claims.claim import Claim, Level
from fairdie_conformance.claims.settings import Settings
from fairdie_conformance.gate.method import Coverage, Method
from fairdie_conformance.gate.sampled.counts import Counts
from fairdie_conformance.reports.phrases import classes_text, lengths_text, silence_text
from fairdie_conformance.reports.report import Sensitivity
from fairdie_conformance.support.text import counted

Round = Literal["survey", "bulk", "second look"]
"""The stages of sampling. Each is planned from what the earlier ones showed."""


@dataclass(frozen=True)
class Sample:
    """A class to draw from. A `typical` one is that of an input from one of the seeded sources."""

    type_class: TypeClass
    draws: int
    typical: bool = False
    chosen_ranks: int = 0
    """How many groups of members, such as those at block boundaries, are chosen by rank."""
    members: tuple[Symbols, ...] = ()
    """Members to ask beside the draws."""


@dataclass(frozen=True)
class Seen:
    """What a sample showed, for later stages to be planned from."""

    sample: Sample
    size: int
    outputs: int = 0
    """How many of the uniform draws gave output."""
    widest_range: int = 1
    failed: frozenset[Level] = frozenset()
    suspicious: bool = False
    """Whether some count was unusual, though not enough to refute."""


@dataclass(frozen=True, kw_only=True)
class Sampled(Coverage):
    round: Round | None = None
    seen: list[Seen] = field(default_factory=list)
    counts: list[Counts] = field(default_factory=list)
    """Those that can be pooled with other units'."""
    sensitivity: Sensitivity | None = None


def _sensitivity_text(found: Sensitivity | None) -> str:
    if found is None or found.any_bit >= 0.5:
        return "too few to show a bias by counting"
    overall = f"{found.any_bit:.2g} in all bits"
    if found.first_or_last_bit >= 0.5:
        return f"enough to show a bias of {overall}"
    at_ends = f"{found.first_or_last_bit:.2g} in the first or last bit"
    return f"enough to show a bias of {at_ends}, or {overall}"


class Samples(Method[Sampled]):
    basis = "sampled"
    takes_chances = True

    def doing(self, length: int) -> str:
        return f"length {length}, sampled classes"

    def scope(self, parts: Sequence[Sampled], settings: Settings) -> str:
        inputs = counted(sum(each.inputs for each in parts), "input")
        classes = classes_text(
            len({each.sample.type_class for part in parts for each in part.seen})
        )
        scope = (
            f"{inputs} from {classes} of {lengths_text(self.lengths(parts))}, seed {settings.seed}"
        )
        if not (outputs := sum(each.outputs for each in parts)):
            return scope + silence_text(outputs)
        return f"{scope}; {outputs:,} gave output, {self._power(parts)}"

    def _power(self, parts: Sequence[Sampled]) -> str:
        return _sensitivity_text(self.sensitivity(parts))

    def sensitivity(self, parts: Sequence[Sampled]) -> Sensitivity | None:
        found = [each.sensitivity for each in parts if each.sensitivity]
        return min(found, key=lambda each: each.first_or_last_bit, default=None)

    def left_out(self, parts: Sequence[Sampled], claim: Claim) -> list[str]:
        omitted = ["other classes of the sampled lengths"]
        if claim.model.alphabet**claim.model.order > MOST_STATES:
            omitted.append(f"long inputs that visit over about {MOST_STATES} states")
        elif claim.model.alphabet > MOST_SYMBOLS:
            omitted.append(f"long inputs with over {MOST_SYMBOLS} different symbols")
        return omitted


class PlugInSamples(Samples):
    """A plug-in is not uniform, so nothing is counted, and any flaw found is certain."""

    takes_chances = False

    def _power(self, parts: Sequence[Sampled]) -> str:
        return "none more often than its class allows"
