"""The plan of a claim that states sources or a threshold, and what its units amount to.

An uneven class refutes uniformity on all sources, but not on some, and no bound. So no other way of
judging runs on such a claim.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from math import ceil, log

from fairdie_conformance.claims import limits
from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.findings.flaws import Flaw
from fairdie_conformance.findings.scopes import Scope, SourcesScope, Way
from fairdie_conformance.gate.entropy.proving import Worked, work_out
from fairdie_conformance.gate.entropy.sampling import Drawn, DrawnAgainstThreshold, sample
from fairdie_conformance.gate.method import Method, Unit
from fairdie_conformance.gate.record import Record

_LONG_LENGTHS = (64, 128, 1024)


class OnSources(Method[Worked]):
    way = Way.ON_SOURCES
    role = "proof"
    basis = "proved"
    caption = "the stated sources"

    def scope(self, parts: Sequence[Worked], claim: Claim) -> Scope:
        (worked,), usual = parts, super().scope(parts, claim)
        vouched = tuple(each for each in worked.held if each >= min(worked.answered, default=0))
        strength = usual.strength and ("all lengths" if worked.every_length else "proved")
        return SourcesScope(
            **vars(replace(usual, lengths=worked.held, vouched=vouched, strength=strength)),
            states=worked.states,
            stopped_at=worked.stopped_at,
            bounds=tuple(worked.bounds),
        )

    def narrowed(self, claim: Claim, flaw: Flaw) -> Claim:
        # Where too many outputs hid it at its own length, only the whole claim shows it again.
        return claim if flaw.reason == "biased-late" else claim.at(flaw.length)


def proofs(record: Record) -> Iterator[Unit]:
    """Yield the unit that works out all that it can."""
    yield Unit(OnSources(), 0, "stated", work_out)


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
        method = DrawnAgainstThreshold() if claim.thresholds else Drawn()
        yield Unit(method, length, f"n{length}-drawn", work, not named)
