"""Lemma 1's count on whole classes: each value of a range must occur equally often."""

from collections import Counter
from collections.abc import Mapping

import numpy as np
from msgspec import Struct

from fairdie import TypeClass, type_of
from fairdie_conformance.arithmetic.arrays import Array, chunks
from fairdie_conformance.findings.answers import UnevenClass
from fairdie_conformance.findings.flaws import Flaw, Imbalance
from fairdie_conformance.gate.answer_checks import check_ranges
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.exhaustive.census import Listing
from fairdie_conformance.reports.report import Evidence
from fairdie_conformance.subjects.lines import Answer, decimal
from fairdie_conformance.subjects.tables import Answers
from fairdie_conformance.support.text import shortened

_POLYNOMIAL_TERMS = 2000

Pair = tuple[Answer, Answer]


class Groups(Struct, frozen=True):
    """For each class and each range that occurs in it, how many members have that range."""

    classes: Array
    ranges: Array
    totals: Array


class Unevenness(Struct, frozen=True):
    """Two draws of one range that the class `index` gives unequally often.

    `excess` tells, by class, how many more members give the first than the second.
    """

    index: int
    pair: Pair
    evidence: list[Evidence]
    excess: Mapping[int, int]


def class_starts(listing: Listing) -> Array:
    starts: Array = np.cumsum(listing.sizes) - listing.sizes
    return starts


def class_of(examiner: Examiner, listing: Listing, position: int) -> TypeClass:
    """Return the class of one input, at its estimated order for the kinds that estimate."""
    claim, symbols = examiner.claim, listing.rows_at(np.array([position]))[0].tolist()
    if claim.estimates_order:
        from fairdie_conformance.arithmetic import fast  # Most passes never need it.

        return fast.estimated_type(symbols, claim.model.alphabet, claim.beta)
    return type_of(symbols, claim.model)


def _tallied(slots: Array, size: int) -> Array:
    """Count each slot. Unlike `bincount`, this takes four bytes a slot and copies nothing."""
    counts = np.zeros(size, np.uint32)
    for part in chunks(len(slots)):
        np.add.at(counts, slots[part].astype(np.intp), np.uint32(1))
    return counts


def _oversize_groups(listing: Listing, draws: Answers) -> tuple[Array, Array]:
    """Return each class whose widest range has more values than it has members, and that range."""
    widest = np.maximum.reduceat(draws.ranges, class_starts(listing))
    classes = np.flatnonzero(widest > listing.sizes)
    return classes, widest[classes]


def _grouped(listing: Listing, draws: Answers) -> tuple[Groups, Array]:
    """Return the groups, and the number of each member's group. No range may be oversize."""
    starts = class_starts(listing)
    # The position start + range - 1 lies within the class, so it tells both class and range.
    marks = np.repeat(starts.astype(np.uint32), listing.sizes)
    np.add(marks, draws.ranges - 1, out=marks, casting="unsafe")
    members_by_mark = _tallied(marks, len(marks))
    used = np.flatnonzero(members_by_mark > 0)
    classes = np.searchsorted(starts, used, "right") - 1
    groups = Groups(classes, used - starts[classes] + 1, members_by_mark[used].astype(np.int64))
    del members_by_mark
    group_by_mark = np.zeros(len(marks), np.uint32)
    group_by_mark[used] = np.arange(len(used))
    return groups, group_by_mark.take(marks)


def _uneven(groups: Groups, group_of_member: Array, values: Array) -> Array:
    """Tell, for each group, whether some of its values occur more often than others."""
    indivisible: Array = groups.totals % groups.ranges > 0
    if indivisible.any():
        return indivisible
    # Each group has at least as many members as values, so a counter for each value fits.
    first_counters = np.cumsum(groups.ranges) - groups.ranges
    counters = np.zeros(int(groups.ranges.sum()), np.uint32)
    for part in chunks(len(values)):
        places = first_counters.take(group_of_member[part]) + values[part]
        np.add.at(counters, places.astype(np.intp, copy=False), np.uint32(1))
    commonest = np.maximum.reduceat(counters, first_counters)
    uneven: Array = commonest != groups.totals // groups.ranges
    return uneven


def positions_of(draws: Answers, draw: Answer) -> Array:
    return np.flatnonzero((draws.values == draw[0]) & (draws.ranges == draw[1]))


def _uneven_fact(
    examiner: Examiner, pair: Pair, members: int, length: int, whole_level: bool
) -> UnevenClass:
    (first, span), (second, _) = pair
    written = examiner.written(pair[0]), examiner.written(pair[1])
    digits = written if examiner.notation == "digits" else None
    depth = length if examiner.claim.rate.stops else None
    return UnevenClass(members, (first, second), span, digits, depth, whole_level)


def _short(number: int) -> str:
    return shortened(decimal(number), 30)


def uneven_flaw(
    examiner: Examiner, listing: Listing, uneven: Unevenness, whole_level: bool
) -> Flaw:
    """Show an uneven class. `whole_level` says that no class outside the listing adds to a bias."""
    starts, index = class_starts(listing), uneven.index
    type_class, size = class_of(examiner, listing, starts[index]), int(listing.sizes[index])
    fact = _uneven_fact(examiner, uneven.pair, size, listing.length, whole_level)
    imbalance = None
    if not examiner.claim.estimates_order:
        from fairdie_conformance.arithmetic import fast

        differing = [each for each, count in uneven.excess.items() if count]
        whole = whole_level and len(differing) <= _POLYNOMIAL_TERMS
        terms = {
            class_of(examiner, listing, starts[each]): uneven.excess[each]
            for each in (differing if whole else [index])
        }
        event = " - ".join(f"P({_short(value)}, {_short(span)})" for value, span in uneven.pair)
        imbalance, size = Imbalance(event, terms, whole), fast.class_size(type_class)
    return Flaw("unbalanced", fact, listing.length, uneven.evidence, type_class, size, imbalance)


def _unevenness(
    examiner: Examiner, listing: Listing, draws: Answers, index: int, span: int
) -> Unevenness:
    starts = class_starts(listing)
    start, size = int(starts[index]), int(listing.sizes[index])
    members = draws.take(slice(start, start + size))
    seen, counts = np.unique(members.values[members.ranges == span], return_counts=True)
    gaps = np.flatnonzero(seen != np.arange(len(seen)))
    missing = int(gaps[0]) if len(gaps) else len(seen)
    common = (int(seen[counts.argmax()]), span)
    rare = (missing if missing < span else int(counts.argmin()), span)
    evidence, excess = [], Counter[int]()
    for draw, sign in ((common, 1), (rare, -1)):
        found = start + positions_of(members, draw)
        evidence.append(examiner.shown_draw(draw, listing.rows_at(found[:8]), len(found)))
        everywhere = np.searchsorted(starts, positions_of(draws, draw), "right") - 1
        for each, count in zip(*np.unique(everywhere, return_counts=True), strict=True):
            excess[int(each)] += sign * int(count)
    return Unevenness(index, (common, rare), evidence, excess)


def check_balance(
    examiner: Examiner, listing: Listing, draws: Answers, whole: bool
) -> Groups | None:
    """Return the groups if all are even. `whole` says that no other class could add to a bias."""
    check_ranges(examiner, listing.rows_at, draws)
    if examiner.refuted:
        return None
    classes, ranges = _oversize_groups(listing, draws)
    if not len(classes):
        groups, group_of_member = _grouped(listing, draws)
        uneven = _uneven(groups, group_of_member, draws.values)
        if not uneven.any():
            return groups
        classes, ranges = groups.classes[uneven], groups.ranges[uneven]
    smallest = np.argmin(listing.sizes[classes])
    shown = _unevenness(examiner, listing, draws, int(classes[smallest]), int(ranges[smallest]))
    examiner.refute(uneven_flaw(examiner, listing, shown, whole))
    return None
