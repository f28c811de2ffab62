"""How strong a pass is: the best that any way of judging reached at the required level."""

from typing import get_args

from fairdie_conformance.gate.method import Reach
from fairdie_conformance.gate.record import Record
from fairdie_conformance.reports import phrases
from fairdie_conformance.reports.report import Finding, Strength, undecided


def reaches(record: Record) -> list[Reach]:
    """Return how far the required level was seen to hold, on output, strongest first."""
    found = [
        method.reach(parts)
        for method, parts in record.by_method().items()
        if method.vouches_for(record.claim.require) and not method.is_silent(parts)
    ]
    return sorted(filter(None, found), key=lambda each: get_args(Strength).index(each.strength))


def missing_proof(record: Record) -> Finding | None:
    """Return why a run that would pass falls short of --proved, or of a claim of all lengths."""
    claim = record.claim
    strengths = {each.strength for each in reaches(record)}
    if "all lengths" in strengths:
        return None
    if claim.every_length:
        return undecided("proved", phrases.not_all_lengths_text(claim))
    if not record.settings.proved:
        return None
    if "proved" not in strengths:
        return undecided("proved", phrases.NOTHING_PROVED)
    proved = {
        length
        for method, parts in record.by_method().items()
        if method.covers_whole_lengths and method.vouches_for(claim.require)
        for length in method.lengths(parts)
    }
    named = claim.lengths or ([claim.depth] if claim.depth else [])
    if left := [each for each in named if each not in proved]:
        return undecided("proved", phrases.unproved_text(claim, left))
    return None


def passed_summary(record: Record, vectors_ran: bool) -> str:
    """Say what a pass rests on."""
    found = reaches(record)
    proved = next((each.text for each in found if each.strength != "sampled"), None)
    partly = {
        length
        for method, parts in record.by_method().items()
        if not method.covers_whole_lengths and not method.is_silent(parts) and method.reach(parts)
        for length in method.answered_lengths(parts)
    }
    sampled = [] if found[0].strength == "all lengths" else sorted(partly)
    return phrases.passed_text(record.claim.require, proved, sampled, vectors_ran)
