"""Proving the three levels on whole classes."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from math import gcd, log2, prod

import numpy as np

from fairdie import Target
from fairdie_conformance.arithmetic import targets
from fairdie_conformance.arithmetic.arrays import Array, chunks, run_starts
from fairdie_conformance.arithmetic.integers import power
from fairdie_conformance.findings.answers import PoorSplit
from fairdie_conformance.findings.flaws import Flaw
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.exhaustive.balance import check_balance, class_of
from fairdie_conformance.gate.exhaustive.census import Listing
from fairdie_conformance.gate.exhaustive.tally import Groups
from fairdie_conformance.gate.method import Coverage, YieldSums
from fairdie_conformance.subjects.lines import Answer
from fairdie_conformance.subjects.tables import Answers

Example = Callable[[int, int], tuple[int, Answer]]
"""Given a class's number and a range, gives the position and draw of its first member with it."""


def yields_less(actual: Mapping[int, int], best: Mapping[int, int]) -> bool:
    """Compare two sums of total * log(range) exactly; both map a range to its total."""
    excess = {span: actual.get(span, 0) - best.get(span, 0) for span in {*actual, *best} - {1}}
    # The bit length of span^k is k log2(span) to within 1, which settles all but near ties.
    for k in (64, 4096):
        estimate = sum(count * power(span, k).bit_length() for span, count in excess.items())
        if abs(estimate) >= sum(map(abs, excess.values())):
            return bool(estimate < 0)
    common = gcd(*excess.values())
    gained, lost = (
        prod(
            power(span, sign * count // common)
            for span, count in excess.items()
            if sign * count > 0
        )
        for sign in (1, -1)
    )
    return bool(gained < lost)


def greedy_groups(sizes: Array, target: Target) -> Groups:
    """Return E2's groups, class after class, each class's largest range first."""
    parts = [
        (classes, np.full(len(classes), term), np.full(len(classes), term * copies))
        for size in set(sizes.tolist())
        for classes in [np.flatnonzero(sizes == size)]
        for term, copies in targets.blocks(size, target)
    ]
    classes, ranges, totals = map(np.concatenate, zip(*parts, strict=True))
    order = np.lexsort((-ranges, classes))
    return Groups(classes[order], ranges[order], totals[order])


def _totals(groups: Groups, index: int) -> dict[int, int]:
    first, last = np.searchsorted(groups.classes, [index, index + 1])
    return dict(
        zip(groups.ranges[first:last].tolist(), groups.totals[first:last].tolist(), strict=True)
    )


def low_yield(
    examiner: Examiner, listing: Listing, groups: Groups, best: Groups, example: Example
) -> Flaw | None:
    """Return the smallest class whose even split into `groups` yields less than the `best`."""
    table = np.concatenate(
        [np.column_stack([each.classes, each.ranges, each.totals]) for each in (groups, best)]
    )
    table = table[np.lexsort(table.T)]
    matched = np.all(table[1:] == table[:-1], axis=1)
    suspects = table[~(np.append(matched, False) | np.append(False, matched)), 0]
    suspects = suspects[run_starts(suspects)]
    for index in suspects[np.argsort(listing.sizes[suspects], kind="stable")].tolist():
        actual, greedy = _totals(groups, index), _totals(best, index)
        if yields_less(actual, greedy):
            start, size = int(listing.starts[index]), int(listing.sizes[index])
            position, draw = example(index, min(actual))
            rows = listing.rows_at(np.array([position]))
            return Flaw(
                "low-yield",
                PoorSplit(actual, greedy),
                rows.shape[1],
                [examiner.shown_draw(draw, rows)],
                class_of(examiner, listing, start),
                size,
            )
    return None


def compare_ranks(
    examiner: Examiner, listing: Listing, draws: Answers, best: Groups, start: int = 0
) -> None:
    """Note the first draw that is not E2's. The draws are those of the positions from `start`."""
    firsts = np.cumsum(best.totals) - best.totals
    for part in chunks(len(draws.values)):
        positions = np.arange(start + part.start, start + part.stop)
        block = np.searchsorted(firsts, positions, "right") - 1
        expected = Answers((positions - firsts[block]) % best.ranges[block], best.ranges[block])
        if (at := draws.take(part).first_difference(expected)) is not None:
            row = listing.rows_at(positions[[at]])[0]
            examiner.note_difference(row, draws[part.start + at], expected[at])
            return


def output_bits(groups: Groups) -> float:
    spans, inverse = np.unique(groups.ranges, return_inverse=True)
    totals = np.bincount(inverse, groups.totals).tolist()
    return float(
        sum(total * log2(span) for span, total in zip(spans.tolist(), totals, strict=True))
    )


def judge_answers(examiner: Examiner, listing: Listing, answers: Answers, whole: bool) -> Coverage:
    """Judge each listed class by its members' answers. `whole` is as for `check_balance`."""
    claim, count = examiner.claim, listing.inputs
    draws, best = examiner.draws(answers), greedy_groups(listing.sizes, examiner.claim.ranges)
    coverage = Coverage(
        length=listing.length,
        inputs=count,
        classes=len(listing.sizes),
        outputs=int(np.count_nonzero(draws.ranges > 1)),
        output_possible=bool(best.ranges.max() > 1),
    )
    groups = check_balance(examiner, listing, draws, whole)
    if groups is None:
        return coverage

    def example(index: int, span: int) -> tuple[int, Answer]:
        start = int(listing.starts[index])
        position = start + int((draws.ranges[start:] == span).argmax())
        return position, draws[position]

    if not claim.estimates_order:
        examiner.note("optimal", low_yield(examiner, listing, groups, best, example))
    if claim.rate.stops:
        examiner.compare_with_reference(listing.rows_at(np.arange(count)), answers)
    else:
        compare_ranks(examiner, listing, draws, best)
    return replace(coverage, sums=YieldSums(count, output_bits(groups), output_bits(best)))


def ask_listing(examiner: Examiner, listing: Listing) -> Answers:
    """Ask every member of the listed classes, and some of them again."""
    answers = examiner.ask("", listing.inputs, listing.rows_at)
    examiner.ask_again("", answers, listing.rows_at)
    return answers


def judge_classes(examiner: Examiner, listing: Listing, whole: bool) -> Coverage:
    """Ask every member of the listed classes, and judge each class."""
    return judge_answers(examiner, listing, ask_listing(examiner, listing), whole)
