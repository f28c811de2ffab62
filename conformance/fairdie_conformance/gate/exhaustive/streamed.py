"""Proving the three levels on classes too large to keep their answers, one batch at a time."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.gate.answer_checks import check_ranges
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.exhaustive.balance import judge_tally
from fairdie_conformance.gate.exhaustive.census import Listing
from fairdie_conformance.gate.exhaustive.tally import Tally
from fairdie_conformance.gate.exhaustive.whole_classes import (
    compare_ranks,
    greedy_groups,
    low_yield,
    output_bits,
)
from fairdie_conformance.gate.method import Coverage, YieldSums
from fairdie_conformance.subjects.lines import Answer
from fairdie_conformance.subjects.tables import Answers, Rows, joined
from fairdie_conformance.support.activity import tell


def _batches(
    examiner: Examiner, label: str, listing: Listing, start: int, count: int
) -> Iterator[tuple[int, Answers]]:
    """Ask `count` members from the position `start`; yield each batch after its own start."""
    at = start
    for answers in examiner.batches(label, count, lambda which: listing.rows_at(start + which)):
        yield at, answers
        at += len(answers.values)
        tell(share=(at - start) / count)


def _first_members(
    listing: Listing, start: int, draws: Answers
) -> dict[tuple[int, int], tuple[int, Answer]]:
    """Return the position and draw of a batch's first member for each class and range."""
    positions = start + np.arange(len(draws.values))
    classes = np.searchsorted(listing.starts, positions, "right") - 1
    # A range that is too large for this key is larger than its class, which is then uneven.
    _, firsts = np.unique(classes * 2**32 + draws.ranges, return_index=True)
    return {(int(classes[at]), draws[at][1]): (start + at, draws[at]) for at in firsts.tolist()}


def judge_streamed(examiner: Examiner, listing: Listing) -> Coverage:
    """Ask an FVR what `judge_classes` would, and judge it alike, in about a byte per member."""
    inputs, best = listing.inputs, greedy_groups(listing.sizes, examiner.claim.ranges)
    repeats = examiner.to_repeat("", inputs, listing.length)
    in_order, first_answers = np.sort(repeats), []
    tally, outputs = Tally(listing.sizes), 0
    examples: dict[tuple[int, int], tuple[int, Answer]] = {}
    for start, draws in _batches(examiner, "", listing, 0, inputs):

        def batch_rows(which: Array, start: int = start) -> Rows:
            return listing.rows_at(start + which)

        check_ranges(examiner, batch_rows, draws)
        if examiner.refuted:
            break
        first, last = np.searchsorted(in_order, [start, start + len(draws.values)])
        if first < last:
            first_answers.append(draws.take(in_order[first:last] - start))
        outputs += int(np.count_nonzero(draws.ranges > 1))
        if "exact" not in examiner.flaws:
            compare_ranks(examiner, listing, draws, best, start)
        known = len(tally.groups().ranges)
        tally.add(start, draws)
        if len(tally.groups().ranges) > known:
            examples = _first_members(listing, start, draws) | examples
    if first_answers:
        answered = joined(first_answers)
        repeats = repeats[repeats <= in_order[len(answered.values) - 1]]
        examiner.repeat(
            "", listing.rows_at(repeats), answered.take(np.searchsorted(in_order, repeats))
        )
    coverage = Coverage(
        length=listing.length,
        inputs=inputs,
        classes=len(listing.sizes),
        outputs=outputs,
        output_possible=bool(best.ranges.max() > 1),
    )
    again = partial(_batches, examiner, "recount", listing)
    groups = None if examiner.refuted else judge_tally(examiner, listing, tally, again, whole=False)
    if groups is None:
        return coverage
    flaw = low_yield(examiner, listing, groups, best, lambda *key: examples[key])
    examiner.note("optimal", flaw)
    return replace(coverage, sums=YieldSums(inputs, output_bits(groups), output_bits(best)))
