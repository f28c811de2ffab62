"""An FVR's program at a length, from its answers to all inputs."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from fairdie_conformance.arithmetic.digits import digit_rows
from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.claims.settings import Settings
from fairdie_conformance.gate.answer_checks import check_ranges
from fairdie_conformance.gate.entropy.judged_lengths import JudgedLengths, Worked
from fairdie_conformance.gate.entropy.program import from_table
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.exhaustive.census import list_shard
from fairdie_conformance.gate.exhaustive.extent import longest_within
from fairdie_conformance.gate.exhaustive.whole_classes import ask_listing, judge_answers
from fairdie_conformance.gate.method import Coverage

_QUICK_INPUTS = 2**16
"""Past this, following a subject's states is quicker than asking it."""
_TABLE_INPUTS = 2**24
"""A table is held whole, unlike the shards whose classes are counted."""


def longest_table(claim: Claim, settings: Settings, quick: bool = False) -> int:
    """Return the greatest length whose inputs can all be asked, or can quickly."""
    most = min(settings.max_inputs, _QUICK_INPUTS if quick else _TABLE_INPUTS)
    return longest_within(claim.model.alphabet, most)


def judge_table(judged: JudgedLengths, length: int) -> None:
    """Ask every input of a length, in counting order, and judge the answers."""
    examiner, alphabet = judged.examiner, judged.examiner.claim.model.alphabet
    rows_at = partial(digit_rows, base=alphabet, count=length)
    answers = examiner.ask(f"n{length}-", alphabet**length, rows_at)
    examiner.ask_again(f"n{length}-", answers, rows_at)
    check_ranges(examiner, rows_at, answers)
    judged.inputs += alphabet**length
    if not examiner.refuted:
        judged.judge([from_table(answers, alphabet, length)])


def judge_tables(examiner: Examiner, lengths: Sequence[int]) -> Worked:
    judged = JudgedLengths(examiner, optional=not examiner.claim.lengths)
    for length in lengths:
        # A challenge's questions are all asked, whatever can be bounded.
        if not (examiner.refuted or (judged.stopped_at and examiner.settings.adaptive)):
            judge_table(judged, length)
    return judged.worked()


def counted_with_figures(examiner: Examiner, length: int) -> Coverage:
    """Count the classes of a length that is one shard, and add its figures on the sources."""
    claim, judged = examiner.claim, JudgedLengths(examiner)
    listing = list_shard(claim.model, length, claim.ordering, 0)
    answers = ask_listing(examiner, listing)
    coverage = judge_answers(examiner, listing, answers, whole=True)
    if has_figures(examiner):
        order = np.lexsort(listing.rows_at(np.arange(coverage.inputs)).T[::-1])
        program = from_table(answers.take(order), claim.model.alphabet, length)
        judged.judge([program], is_even=not examiner.refuted)
    return replace(coverage, bounds=tuple(judged.bounds))


def has_figures(examiner: Examiner) -> bool:
    """Tell whether a length whose classes were just counted has figures to report."""
    if not examiner.refuted:
        return bool(examiner.claim.thresholds)
    return examiner.flaws[examiner.claim.levels[0]].reason == "unbalanced"
