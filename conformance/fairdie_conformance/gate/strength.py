"""How strong a pass is: the best that any way of judging reached at the required level."""

from dataclasses import replace
from typing import get_args

from fairdie_conformance.findings.facts import Fact
from fairdie_conformance.findings.runs import OfRun, Passed, Unproved
from fairdie_conformance.findings.scopes import Scope, Way
from fairdie_conformance.findings.sources import OfSources
from fairdie_conformance.gate.record import Record
from fairdie_conformance.reports.report import Strength


def _vouching(record: Record) -> list[Scope]:
    """Return the scopes of the ways that look at the required level."""
    return [each for method, each in record.scopes.items() if record.claim.require in method.levels]


def grounds_of(record: Record) -> Passed | None:
    """Return what a pass would rest on, or None if no output was seen."""
    found = [each for each in _vouching(record) if each.strength]
    if not found:
        return None
    best = min(found, key=lambda each: get_args(Strength).index(each.strength))
    sampled = {length for each in found if each.strength == "sampled" for length in each.vouched}
    if best.strength == "proved":
        proved = {length for each in found if each.strength == "proved" for length in each.vouched}
        best, sampled = replace(best, vouched=tuple(sorted(proved))), sampled - proved
    return Passed(
        level=record.claim.require,
        proof=None if best.strength == "sampled" else best,
        sampled=() if best.strength == "all lengths" else tuple(sorted(sampled)),
        vectors_ran=any(each.way == Way.VECTORS for each in record.scopes.values()),
    )


def strength_of(record: Record) -> Strength | None:
    grounds = grounds_of(record)
    return grounds.strength if grounds else None


def missing_proof(record: Record) -> Fact | None:
    """Return why a run that would pass falls short of --proved, or of a claim of all lengths."""
    claim, strength = record.claim, strength_of(record)
    if strength == "all lengths":
        return None
    # A stream whose states are not known rests on one block, and on a restart for each.
    is_by_a_block = any(each.way == Way.JOINS for each in record.scopes.values())
    if claim.every_length and not is_by_a_block:
        return OfRun.NOT_EVERY_LENGTH
    if claim.thresholds and strength == "sampled":
        return OfSources.ONLY_SAMPLED
    if not record.settings.proved:
        return None
    if strength != "proved":
        return OfRun.NOTHING_PROVED
    proofs = (each for each in _vouching(record) if each.strength == "proved")
    proved = {length for each in proofs for length in each.lengths}
    left = tuple(each for each in claim.named_lengths if each not in proved)
    return Unproved(left) if left else None
