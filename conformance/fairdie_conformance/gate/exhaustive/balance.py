"""Lemma 1's count on whole classes: each value of a range must occur equally often."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from fairdie import TypeClass, type_of
from fairdie_conformance.arithmetic import fast
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.exhaustive.census import Listing, run_starts
from fairdie_conformance.gate.outcome import Flaw, Imbalance
from fairdie_conformance.subjects.lines import Answer, decimal
from fairdie_conformance.subjects.tables import Answers, Array, Rows
from fairdie_conformance.support.text import counted, shortened

_CHUNK = 2**15
_POLYNOMIAL_TERMS = 2000


@dataclass(frozen=True)
class Groups:
    """For each class and each range that occurs in it, how many members have that range."""

    classes: Array
    ranges: Array
    totals: Array


def chunks(count: int) -> Iterator[slice]:
    """Cut the positions below `count` into pieces, which bounds the temporary arrays."""
    return (slice(start, min(start + _CHUNK, count)) for start in range(0, count, _CHUNK))


def class_starts(listing: Listing) -> Array:
    starts: Array = np.cumsum(listing.sizes) - listing.sizes
    return starts


def class_of(examiner: Examiner, listing: Listing, position: int) -> TypeClass:
    """Return the class of one input, at its estimated order for the kinds that estimate."""
    claim, symbols = examiner.claim, listing.rows_at(np.array([position]))[0].tolist()
    if claim.estimates_order:
        return fast.estimated_type(symbols, claim.model.alphabet, claim.beta)
    return type_of(symbols, claim.model)


def _tallied(slots: Array, size: int) -> Array:
    """Count each slot. Unlike `bincount`, this takes four bytes a slot and copies nothing."""
    counts = np.zeros(size, np.uint32)
    for part in chunks(len(slots)):
        np.add.at(counts, slots[part].astype(np.intp), np.uint32(1))
    return counts


def _count(listing: Listing, draws: Answers) -> Groups | tuple[int, int]:
    """Return the groups, or the class and range of an uneven one, from a small class."""

    def smallest(classes: Array, ranges: Array) -> tuple[int, int]:
        at = np.argmin(listing.sizes[classes])
        return int(classes[at]), int(ranges[at])

    starts = class_starts(listing)
    widest = np.maximum.reduceat(draws.seconds, starts)
    if len(oversize := np.flatnonzero(widest > listing.sizes)):
        return smallest(oversize, widest[oversize])
    # No range exceeds its class's size, so start + range - 1 tells both the class and the range.
    slots = np.repeat(starts.astype(np.uint32), listing.sizes)
    np.add(slots, draws.seconds - 1, out=slots, casting="unsafe")
    table = _tallied(slots, len(slots))
    heads = np.flatnonzero(table)
    classes = np.searchsorted(starts, heads, "right") - 1
    groups = Groups(classes, heads - starts[classes] + 1, table[heads].astype(np.int64))
    uneven = groups.totals % groups.ranges > 0
    if not uneven.any():
        # Each group now has at least as many members as values, so a slot per value fits.
        table[heads] = firsts = np.cumsum(groups.ranges) - groups.ranges
        for part in chunks(len(slots)):
            slots[part] = table[slots[part]] + draws.values[part]
        most = np.maximum.reduceat(_tallied(slots, int(groups.ranges.sum())), firsts)
        uneven = most != groups.totals // groups.ranges
    return smallest(classes[uneven], groups.ranges[uneven]) if uneven.any() else groups


def _positions(draws: Answers, draw: Answer) -> Array:
    return np.flatnonzero((draws.values == draw[0]) & (draws.seconds == draw[1]))


def _uneven_flaw(
    examiner: Examiner, listing: Listing, draws: Answers, uneven: tuple[int, int], whole: bool
) -> Flaw:
    index, span = uneven
    starts = class_starts(listing)
    start, size = int(starts[index]), int(listing.sizes[index])
    members = draws.take(slice(start, start + size))
    seen, counts = np.unique(members.values[members.seconds == span], return_counts=True)
    gaps = np.flatnonzero(seen != np.arange(len(seen)))
    missing = int(gaps[0]) if len(gaps) else len(seen)
    common = (int(seen[counts.argmax()]), span)
    rare = (missing if missing < span else int(counts.argmin()), span)
    evidence, excess = [], Counter[int]()
    for draw, sign in ((common, 1), (rare, -1)):
        found = start + _positions(members, draw)
        evidence.append(examiner.shown_draw(draw, listing.rows_at(found[:8]), len(found)))
        everywhere = np.searchsorted(starts, _positions(draws, draw), "right") - 1
        for each, count in zip(*np.unique(everywhere, return_counts=True), strict=True):
            excess[int(each)] += sign * int(count)
    differing = [each for each, count in excess.items() if count]
    whole = whole and len(differing) <= _POLYNOMIAL_TERMS
    terms = {
        class_of(examiner, listing, starts[each]): excess[each]
        for each in (differing if whole else [index])
    }
    first, second, of = (shortened(decimal(each), 30) for each in (common[0], rare[0], span))
    type_class, among = class_of(examiner, listing, start), counted(size, "equally likely input")
    imbalance = None
    if not examiner.claim.estimates_order:
        imbalance = Imbalance(f"P({first}, {of}) - P({second}, {of})", terms, whole)
        size = fast.class_size(type_class)
    among += " not decided earlier" * (examiner.outcome.scope == "tree")
    message = (
        f"in a class of {among}, the values {first} and {second} of range {of} "
        "do not occur equally often"
    )
    length = listing.rows_at(np.arange(1)).shape[1]
    return Flaw("unbalanced", message, length, evidence, type_class, size, imbalance)


def check_ranges(examiner: Examiner, rows_at: Callable[[Array], Rows], draws: Answers) -> None:
    """Refute a value past a VFR's range, or a range outside an FVR's target set."""
    pieces = (np.sort(draws.seconds[part]) for part in chunks(len(draws.seconds)))
    ranges = sorted({span for each in pieces for span in each[run_starts(each)].tolist()})
    foreign = [each for each in ranges if not fast.in_target(each, examiner.target)]
    stray = draws.seconds == foreign[0] if foreign else draws.values >= draws.seconds
    for at in np.flatnonzero(stray)[:1]:
        rows = rows_at(np.array([at]))
        message = (
            f"an answer's range is not in the target set {examiner.target}"
            if foreign
            else "an answer's value is not below the claimed range"
        )
        evidence = [examiner.shown_draw(draws[at], rows)]
        examiner.refute(Flaw("out-of-range", message, rows.shape[1], evidence))


def check_balance(
    examiner: Examiner, listing: Listing, draws: Answers, whole: bool
) -> Groups | None:
    """Return the groups if all are even. `whole` says that no other class could add to a bias."""
    check_ranges(examiner, listing.rows_at, draws)
    if examiner.refuted:
        return None
    result = _count(listing, draws)
    if isinstance(result, Groups):
        return result
    examiner.refute(_uneven_flaw(examiner, listing, draws, result, whole))
    return None
