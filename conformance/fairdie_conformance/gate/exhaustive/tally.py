"""Lemma 1's count: in each class, each value of a range must occur equally often.

There is a counter for each value of each range. An even class has a member for each of those, so
a class gets no more counters than it has members, and a range that finds no room shows it to be
uneven. A counter takes a byte, and what it carries over is kept apart.
"""

from dataclasses import dataclass

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array, chunks, run_starts
from fairdie_conformance.subjects.tables import Answers

_VALUE_BITS = 32
"""A draw is sorted as one 64-bit key, since no listing has more than 2^32 members."""


@dataclass(frozen=True)
class Groups:
    """For each class and each range that occurs in it, how many members have that range."""

    classes: Array
    ranges: Array
    totals: Array


class Tally:
    """The draws so far of some classes, whose members are numbered class after class.

    A group is told by its mark, the number start + range - 1, which lies within its class.
    """

    def __init__(self, sizes: Array) -> None:
        self._sizes, self._starts = sizes, np.cumsum(sizes) - sizes
        self._room = sizes.astype(np.int64)
        self._counters = np.zeros(int(sizes.sum()), np.uint8)
        self._carries = [np.zeros(0, np.int64)]
        # By group, in the order of the marks. A last one that no draw has ends every search.
        self._marks = np.array([len(self._counters)])
        self._first_counters, self._totals = np.zeros((2, 1), np.int64)

    def _keys(self, start: int, draws: Answers) -> Array:
        """Return the mark and the value of each draw whose range is no larger than its class."""
        stop = start + len(draws.values)
        classes = slice(*np.searchsorted(self._starts, [start + 1, stop]) - [1, 0])
        starts, sizes = self._starts[classes], self._sizes[classes]
        members = np.minimum(starts + sizes, stop) - np.maximum(starts, start)
        bases = starts.repeat(members)
        if not (fits := draws.ranges <= sizes.repeat(members)).all():
            bases, draws = bases[fits], draws.take(fits)
        keys: Array = (bases + draws.ranges - 1).astype(np.uint64) << _VALUE_BITS
        keys |= draws.values.astype(np.uint64)
        return keys

    def _open(self, marks: Array) -> None:
        """Give counters to new groups, for as long as their classes have room."""
        classes = np.searchsorted(self._starts, marks, "right") - 1
        ranges = marks - self._starts[classes] + 1
        before = np.cumsum(ranges) - ranges
        before -= before[np.searchsorted(classes, classes)]
        left = self._room[classes] - before - ranges
        fits = left >= 0
        np.subtract.at(self._room, classes[fits], ranges[fits])
        places = np.searchsorted(self._marks, marks[fits])
        firsts = (self._starts[classes] + left)[fits]
        self._marks = np.insert(self._marks, places, marks[fits])
        self._first_counters = np.insert(self._first_counters, places, firsts)
        self._totals = np.insert(self._totals, places, 0)

    def _count(self, keys: Array) -> None:
        keys.sort()
        firsts = run_starts(keys)
        keys, repeats = keys[firsts], np.diff(firsts, append=len(keys))
        runs = run_starts(keys >> _VALUE_BITS)
        marks = (keys[runs] >> _VALUE_BITS).astype(np.int64)
        if (is_new := self._marks[np.searchsorted(self._marks, marks)] != marks).any():
            self._open(marks[is_new])
        groups, distinct = np.searchsorted(self._marks, marks), np.diff(runs, append=len(keys))
        has_room = self._marks[groups] == marks
        self._totals[groups[has_room]] += np.add.reduceat(repeats, runs)[has_room]
        places = self._first_counters[groups].repeat(distinct) + keys.astype(np.uint32)
        if not has_room.all():
            counted = has_room.repeat(distinct)
            places, repeats = places[counted], repeats[counted]
        counts = self._counters[places] + repeats
        self._counters[places] = counts
        over = np.flatnonzero(counts > 255)
        self._carries.append(places[over].repeat(counts[over] >> 8))

    def add(self, start: int, draws: Answers) -> None:
        """Count the draws of the positions from `start`. Each value must be below its range."""
        for part in chunks(len(draws.values)):
            self._count(self._keys(start + part.start, draws.take(part)))

    def groups(self) -> Groups:
        """Return the groups that found room, class after class, each class's least range first."""
        marks = self._marks[:-1]
        classes = np.searchsorted(self._starts, marks, "right") - 1
        return Groups(classes, marks - self._starts[classes] + 1, self._totals[:-1])

    def _carried(self) -> tuple[Array, Array]:
        """Return the counters that have carried over, and their whole counts."""
        places, carries = np.unique(np.concatenate(self._carries), return_counts=True)
        return places, 256 * carries + self._counters[places]

    def are_even(self) -> Array:
        """Tell for each group whether its values occur equally often: none more than the mean."""
        groups, order = self.groups(), np.argsort(self._first_counters[:-1])
        # What lies between two groups' counters was never used, and is 0.
        firsts = self._first_counters[order]
        commonest = np.zeros(len(order), np.int64)
        commonest[order] = np.maximum.reduceat(self._counters, firsts)
        places, counts = self._carried()
        np.maximum.at(commonest, order[np.searchsorted(firsts, places, "right") - 1], counts)
        are_even: Array = commonest * groups.ranges == groups.totals
        return are_even

    def uneven_class(self) -> int | None:
        """Return the smallest class that is not wholly in even groups, once all members are in."""
        groups, in_even_groups = self.groups(), np.zeros(len(self._sizes), np.int64)
        np.add.at(in_even_groups, groups.classes, groups.totals * self.are_even())
        uneven = np.flatnonzero(in_even_groups != self._sizes)
        return int(uneven[self._sizes[uneven].argmin()]) if len(uneven) else None

    def counts(self, group: int) -> Array:
        """Return how often each value of a group occurs."""
        first, span = self._first_counters[group], self.groups().ranges[group]
        places, whole = self._carried()
        inside = (first <= places) & (places < first + span)
        wide_enough = np.min_scalar_type(whole[inside].max(initial=0))
        counts = self._counters[first : first + span].astype(wide_enough)
        counts[places[inside] - first] = whole[inside]
        return counts
