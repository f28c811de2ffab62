"""Judging whole classes by their tally, and showing one that is uneven."""

from collections.abc import Callable, Iterable

import numpy as np

from fairdie import TypeClass, type_of
from fairdie_conformance.arithmetic.arrays import Array, first_true
from fairdie_conformance.findings.answers import UnevenClass
from fairdie_conformance.findings.flaws import Flaw, Imbalance
from fairdie_conformance.gate.answer_checks import check_ranges
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.exhaustive.census import Listing
from fairdie_conformance.gate.exhaustive.tally import Groups, Tally
from fairdie_conformance.subjects.lines import Answer, decimal
from fairdie_conformance.subjects.tables import Answers
from fairdie_conformance.support.errors import UndecidedError
from fairdie_conformance.support.text import shortened

_POLYNOMIAL_TERMS = 2000
"""A longer bias is slow to factor and too long to read, so one class's term is shown instead."""
_KEPT_INPUTS = 8
"""More than a witness shows of each draw."""
_CHANGED = (
    "a class was uneven, but gave other answers when asked again for a witness; "
    "answers must depend on the input alone"
)

Pair = tuple[Answer, Answer]

Draws = Callable[[int, int], Iterable[tuple[int, Answers]]]
"""Takes a first position and a count. Gives their draws in batches, each after its start."""


def class_of(examiner: Examiner, listing: Listing, position: int) -> TypeClass:
    """Return the class of one input, at its estimated order for the kinds that estimate."""
    claim, symbols = examiner.claim, listing.rows_at(np.array([position]))[0].tolist()
    if claim.estimates_order:
        from fairdie_conformance.arithmetic import fast  # Most passes do without gmpy2.

        return fast.estimated_type(symbols, claim.model.alphabet, claim.beta)
    return type_of(symbols, claim.model)


def _positions_of(draws: Answers, draw: Answer) -> Array:
    return np.flatnonzero((draws.values == draw[0]) & (draws.ranges == draw[1]))


def _short_range(batches: Iterable[tuple[int, Answers]], counted: Array, size: int) -> Pair:
    """Return a draw of the first range that is not among those counted, and one that is missing."""
    first, seen = None, np.zeros(size + 1, bool)  # So few members cannot give so many values.
    for _, draws in batches:
        if first is None and (at := first_true(~np.isin(draws.ranges, counted))) is not None:
            first = draws[at]
        if first:
            values = draws.values[draws.ranges == first[1]]
            seen[values[values <= size].astype(np.intp)] = True
    if first is None or seen[: first[1]].all():
        raise UndecidedError(_CHANGED)
    return first, (int(seen.argmin()), first[1])


def _uneven_pair(
    tally: Tally, index: int, batches: Iterable[tuple[int, Answers]], size: int
) -> Pair:
    """Return two draws of one range, of which an uneven class gives the first more often."""
    groups = tally.groups()
    in_class = groups.classes == index
    group = first_true(in_class & ~tally.are_even())
    if group is None:
        # The even groups leave too few members for any range that found no room.
        return _short_range(batches, groups.ranges[in_class], size)
    counts, span = tally.counts(group), int(groups.ranges[group])
    return (int(counts.argmax()), span), (int(counts.argmin()), span)


def _uneven_fact(
    examiner: Examiner, pair: Pair, members: int, length: int, whole_level: bool
) -> UnevenClass:
    (first, span), (second, _) = pair
    written = examiner.written(pair[0]), examiner.written(pair[1])
    digits = written if examiner.notation == "digits" else None
    return UnevenClass(members, (first, second), span, digits, length, whole_level)


def _short(number: int) -> str:
    return shortened(decimal(number), 30)


def _flaw(
    examiner: Examiner, listing: Listing, tally: Tally, index: int, again: Draws, whole: bool
) -> Flaw:
    """Show an uneven class, by going over its draws again, or over all if they are the `whole`."""
    from fairdie_conformance.arithmetic import fast  # Most passes do without gmpy2.

    starts, size = listing.starts, int(listing.sizes[index])
    start = int(starts[index])
    pair = _uneven_pair(tally, index, again(start, size), size)
    counts = np.zeros((2, len(starts)), np.int64)
    found: tuple[list[int], list[int]] = [], []
    for at, draws in again(0, listing.inputs) if whole else again(start, size):
        for draw, by_class, kept in zip(pair, counts, found, strict=True):
            positions = at + _positions_of(draws, draw)
            classes = np.searchsorted(starts, positions, "right") - 1
            by_class += np.bincount(classes, minlength=len(starts))
            kept += positions[classes == index][: _KEPT_INPUTS - len(kept)].tolist()
    excess = counts[0] - counts[1]
    if excess[index] <= 0:
        raise UndecidedError(_CHANGED)
    evidence = [
        examiner.shown_draw(draw, listing.rows_at(np.array(kept, np.intp)), int(by_class[index]))
        for draw, by_class, kept in zip(pair, counts, found, strict=True)
    ]
    type_class = class_of(examiner, listing, start)
    fact = _uneven_fact(examiner, pair, size, listing.length, whole)
    if examiner.claim.estimates_order:
        return Flaw("unbalanced", fact, listing.length, evidence, type_class, size)
    whole = whole and bool(np.count_nonzero(excess) <= _POLYNOMIAL_TERMS)
    terms = {
        class_of(examiner, listing, starts[each]): int(excess[each])
        for each in (np.flatnonzero(excess).tolist() if whole else [index])
    }
    event = " - ".join(f"P({_short(value)}, {_short(span)})" for value, span in pair)
    imbalance, size = Imbalance(event, terms, whole), fast.class_size(type_class)
    return Flaw("unbalanced", fact, listing.length, evidence, type_class, size, imbalance)


def judge_tally(
    examiner: Examiner, listing: Listing, tally: Tally, again: Draws, whole: bool
) -> Groups | None:
    """Return the groups if all are even. `whole` says that no other class could add to a bias."""
    index = tally.uneven_class()
    if index is None:
        return tally.groups()
    examiner.refute(_flaw(examiner, listing, tally, index, again, whole))
    return None


def check_balance(
    examiner: Examiner, listing: Listing, draws: Answers, whole: bool
) -> Groups | None:
    """Judge the tally of draws that are all at hand."""
    check_ranges(examiner, listing.rows_at, draws)
    if examiner.refuted:
        return None
    tally = Tally(listing.sizes)
    tally.add(0, draws)

    def again(start: int, count: int) -> list[tuple[int, Answers]]:
        return [(start, draws.take(slice(start, start + count)))]

    return judge_tally(examiner, listing, tally, again, whole)
