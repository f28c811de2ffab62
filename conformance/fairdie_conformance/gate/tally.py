"""Lemma 1's count on whole classes: each value of a range must occur equally often."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fairdie import TypeClass, type_of
from fairdie_conformance import fast
from fairdie_conformance.filters.lines import Answer, decimal
from fairdie_conformance.filters.tables import Answers, Array
from fairdie_conformance.gate.census import Listing
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.outcome import Flaw, Imbalance
from fairdie_conformance.text import counted, shortened

_CHUNK = 2**18
_POLYNOMIAL_TERMS = 2000


@dataclass(frozen=True)
class Groups:
    """For each class and each range that occurs in it, how many members have that range."""

    classes: Array
    ranges: Array
    totals: Array


def chunks(count: int) -> Iterator[tuple[slice, Array]]:
    """Cut the positions below `count` into pieces, which bounds the temporary arrays."""
    for start in range(0, count, _CHUNK):
        stop = min(start + _CHUNK, count)
        yield slice(start, stop), np.arange(start, stop)


def class_starts(listing: Listing) -> Array:
    starts: Array = np.cumsum(listing.sizes) - listing.sizes
    return starts


def class_of(examiner: Examiner, listing: Listing, position: int) -> TypeClass:
    """Return the class of one input, at its estimated order for the kinds that estimate."""
    claim, symbols = examiner.claim, listing.rows_at(np.array([position]))[0].tolist()
    if claim.estimates_order:
        return fast.estimated_type(symbols, claim.model.alphabet, claim.beta)
    return type_of(symbols, claim.model)


def _count(listing: Listing, draws: Answers) -> Groups | tuple[int, int]:
    """Return the groups, or the class and range of an uneven one, from a small class."""
    starts, count = class_starts(listing), len(draws.values)
    codes = np.empty(count, np.uint64)
    for part, positions in chunks(count):
        classes = np.searchsorted(starts, positions, "right") - 1
        oversize = np.flatnonzero(draws.seconds[part] > listing.sizes[classes])
        if len(oversize):
            at = oversize[np.argmin(listing.sizes[classes[oversize]])]
            return int(classes[at]), int(draws.seconds[part][at])
        # No range exceeds its class's size, so start + range - 1 tells both class and range.
        high = (starts[classes] + draws.seconds[part] - 1).astype(np.uint64)
        codes[part] = high << np.uint64(32) | draws.values[part].astype(np.uint64)
    codes.sort()
    heads = np.unique(
        np.concatenate([np.unique(codes[part] >> np.uint64(32)) for part, _ in chunks(count)])
    )
    firsts = np.searchsorted(codes, heads << np.uint64(32))
    classes = np.searchsorted(starts, heads.astype(np.int64), "right") - 1
    groups = Groups(
        classes, heads.astype(np.int64) - starts[classes] + 1, np.diff(firsts, append=count)
    )
    copies, spare = np.divmod(groups.totals, groups.ranges)
    uneven, copies = spare > 0, np.maximum(copies, 1)
    for part, positions in chunks(count):
        # Sorted, an even group's values are 0, 0, ..., 1, 1, ..., each `copies` times.
        group = np.searchsorted(firsts, positions, "right") - 1
        values = (codes[part] & np.uint64(2**32 - 1)).astype(np.int64)
        uneven[group[values != (positions - firsts[group]) // copies[group]]] = True
    if not uneven.any():
        return groups
    worst = np.flatnonzero(uneven)[np.argmin(listing.sizes[classes[uneven]])]
    return int(classes[worst]), int(groups.ranges[worst])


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


def check_ranges(examiner: Examiner, listing: Listing, draws: Answers) -> None:
    """Refute a value past a VFR's range, or a range outside an FVR's target set."""
    ranges = np.unique(draws.seconds).tolist()
    foreign = [each for each in ranges if not fast.in_target(each, examiner.target)]
    stray = draws.seconds == foreign[0] if foreign else draws.values >= draws.seconds
    for at in np.flatnonzero(stray)[:1]:
        rows = listing.rows_at(np.array([at]))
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
    check_ranges(examiner, listing, draws)
    if examiner.refuted:
        return None
    result = _count(listing, draws)
    if isinstance(result, Groups):
        return result
    examiner.refute(_uneven_flaw(examiner, listing, draws, result, whole))
    return None
