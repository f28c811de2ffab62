"""What is to be sampled, what was seen, and what that amounts to."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import ClassVar, Literal

from fairdie import TypeClass
from fairdie.model import Symbols
from fairdie_conformance.claims.claim import Claim, Level
from fairdie_conformance.findings.scopes import Scope, Way
from fairdie_conformance.gate.method import Coverage, Method, Role
from fairdie_conformance.gate.sampled.counts import Counts
from fairdie_conformance.reports.report import Sensitivity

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


class Samples(Method[Sampled]):
    way = Way.CLASS_SAMPLES
    role: ClassVar[Role] = "sample"
    basis = "sampled"
    caption = "length {}, sampled classes"
    takes_chances = True

    def scope(self, parts: Sequence[Sampled], claim: Claim) -> Scope:
        found = [each.sensitivity for each in parts if each.sensitivity]
        return replace(
            super().scope(parts, claim),
            classes=len({each.sample.type_class for part in parts for each in part.seen}),
            sensitivity=min(found, key=lambda each: each.first_or_last_bit, default=None),
        )


class PlugInSamples(Samples):
    """A plug-in is not uniform, so nothing is counted, and any flaw found is certain."""

    way = Way.PLUG_IN_SAMPLES
    takes_chances = False
