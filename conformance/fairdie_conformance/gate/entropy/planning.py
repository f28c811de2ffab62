"""The plan of a claim that states sources or a threshold, and what its units amount to.

An uneven class refutes uniformity on all sources, but not on some, and no bound. So no other way of
judging runs on such a claim.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from math import ceil, log

from msgspec import structs

from fairdie_conformance.claims import limits
from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.claims.settings import Settings
from fairdie_conformance.findings.flaws import Flaw
from fairdie_conformance.gate.entropy.proving import Worked, work_out
from fairdie_conformance.gate.entropy.sampling import Drawn, narrowed_to, sample
from fairdie_conformance.gate.method import Method, Reach, Unit
from fairdie_conformance.gate.record import Record
from fairdie_conformance.reports import bound_phrases as phrases
from fairdie_conformance.reports import machines
from fairdie_conformance.reports.report import Result
from fairdie_conformance.subjects.machine import OffersMachines

_LONG_LENGTHS = (64, 128, 1024)


@dataclass(frozen=True)
class OnSources(Method[Worked]):
    """`condition` says what a proof from states covers, or rests on."""

    basis = "proved"
    covers_whole_lengths = True

    claim: Claim
    condition: str

    def doing(self, length: int) -> str:
        return "the stated sources"

    def _extent(self, worked: Worked, lengths: Sequence[int]) -> str:
        if worked.every_length:
            return machines.extent_text(self.claim)
        return phrases.extent_text(self.claim, lengths)

    def scope(self, parts: Sequence[Worked], settings: Settings) -> str:
        (worked,) = parts
        if not worked.outputs:
            return "no length with output was certified"
        extent = self._extent(worked, worked.held)
        return phrases.scope_text(self.claim, extent, worked.inputs, worked.states, self.condition)

    def lengths(self, parts: Sequence[Worked]) -> list[int]:
        return list(parts[0].held)

    def answered_lengths(self, parts: Sequence[Worked]) -> list[int]:
        return list(parts[0].answered)

    def reach(self, parts: Sequence[Worked]) -> Reach:
        (worked,) = parts
        lengths = [each for each in worked.held if each >= min(worked.answered, default=0)]
        lead = "to" if self.claim.kind == "vfr" and not worked.every_length else "at"
        text = f"{lead} {self._extent(worked, lengths)} {phrases.sources_text(self.claim)}"
        if self.claim.require == "bounded":
            text += phrases.certified_text(self.claim, worked.bounds)
        return Reach("all lengths" if worked.every_length else "proved", text)

    def narrowed(self, claim: Claim, flaw: Flaw) -> Claim:
        # Where too many outputs hid it at its own length, only the whole claim shows it again.
        return claim if flaw.reason == "biased-late" else narrowed_to(claim, flaw.length)

    def left_out(self, parts: Sequence[Worked], claim: Claim) -> list[str]:
        (worked,) = parts
        left = ["other sources"] if claim.source else []
        if worked.stopped_at:
            left.append(phrases.stopped_text(worked.stopped_at))
        if worked.states and self.condition == machines.RESTS_ON_TOKENS:
            left.append(machines.TOKEN_NOT_PROVED)
        return left

    def measured(self, result: Result, parts: Sequence[Worked]) -> Result:
        return structs.replace(result, bounds=parts[0].bounds)


def proofs(record: Record) -> Iterator[Unit]:
    """Yield the unit that works out all that it can."""
    subject, condition = record.implementation, machines.RESTS_ON_TOKENS
    if isinstance(subject, OffersMachines):
        condition = getattr(subject, "machine_scope", "")
    yield Unit(OnSources(record.claim, condition), 0, "stated", work_out)


def _long_lengths(claim: Claim) -> set[int]:
    if claim.kind == "fvr":
        return set(_LONG_LENGTHS)
    needed = ceil(log(claim.range) / log(claim.model.alphabet))
    return {min(max(4 * needed, each), limits.CHECKED_LENGTH) for each in _LONG_LENGTHS[1:]}


def draws(record: Record) -> Iterator[Unit]:
    """Yield a unit for each length that was left, and by default for some long ones."""
    claim, worked = record.claim, record.outcomes[0].coverage
    if not isinstance(worked, Worked) or worked.every_length:
        return
    named, lengths = bool(claim.lengths or claim.depth), set(worked.unproved)
    if not named and not claim.thresholds:
        lengths |= _long_lengths(claim) - set(worked.held)
    for length in sorted(lengths):
        work = partial(sample, length=length)
        yield Unit(Drawn(bool(claim.thresholds)), length, f"n{length}-drawn", work, not named)
