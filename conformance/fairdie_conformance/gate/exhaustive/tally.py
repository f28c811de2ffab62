"""Lemma 1's count on one class whose answers are too many to keep.

There is an exact counter for each value of each range. An even class has a member for each of
those values, so ranges that add up to more than its size are uneven without further counting.
The counters thus number at most the class's size. Each takes a byte, or two for a range under
1/254 of that size; the few ranges that need more are tiny.
"""

from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array, run_starts
from fairdie_conformance.subjects.lines import Answer
from fairdie_conformance.subjects.tables import Answers


@dataclass
class RangeTally:
    """The members that have one range: how many, the first of them, and how many give each value.

    A count stops at the largest that its type holds, which is more than any even class has.
    """

    span: int
    first_position: int
    first_value: int
    counts: Array
    total: int = 0

    @property
    def first_draw(self) -> Answer:
        return self.first_value, self.span

    @property
    def is_short(self) -> bool:
        """Whether there are fewer members than values."""
        return self.total < self.span

    @property
    def is_even(self) -> bool:
        # No count is above the mean just if all are equal.
        counted = len(self.counts) == self.span
        return counted and int(self.counts.max()) * self.span == self.total

    def add(self, values: Array) -> None:
        """Count values, which are sorted."""
        starts = run_starts(values)
        distinct, repeats = values[starts], np.diff(starts, append=len(values))
        ceiling = np.iinfo(self.counts.dtype).max
        self.counts[distinct] = np.minimum(self.counts[distinct] + repeats, ceiling)
        self.total += len(values)


@dataclass
class ClassTally:
    """The answers so far of a class of `size` members, which is under 2^31.

    `surplus` is the first range for which there was no room. After it, new ranges are passed over.
    """

    size: int
    ranges: dict[int, RangeTally] = field(default_factory=dict)
    surplus: RangeTally | None = None
    counters: int = 0

    def _meet(self, span: int, start: int, draws: Answers) -> None:
        at = int((draws.ranges == span).argmax())
        tally = RangeTally(span, start + at, draws[at][0], np.zeros(0, np.uint8))
        if self.counters + span > self.size:
            self.surplus = tally
            return
        tally.counts = np.zeros(span, np.min_scalar_type(self.size // span + 1))
        self.ranges[span] = tally
        self.counters += span

    def add(self, start: int, draws: Answers) -> None:
        """Count the draws of the positions from `start`. Each value must be below its range."""
        fitting = draws
        if (too_wide := draws.ranges > self.size).any():
            fitting = draws.take(~too_wide)
            if not self.surplus:
                self._meet(draws[int(too_wide.argmax())][1], start, draws)
        keys = fitting.ranges.astype(np.int64) << 32 | fitting.values.astype(np.int64)
        keys.sort()
        spans, values = keys >> 32, keys & (2**32 - 1)
        for first, last in pairwise([*run_starts(spans).tolist(), len(keys)]):
            span = int(spans[first])
            if span not in self.ranges and not self.surplus:
                self._meet(span, start, draws)
            if span in self.ranges:
                self.ranges[span].add(values[first:last])
        if self.surplus:
            self.surplus.total += int(np.count_nonzero(draws.ranges == self.surplus.span))

    def uneven_range(self) -> RangeTally | None:
        """Return a range whose values do not occur equally often, once all members are in.

        If all counted ranges are even, they leave too few members for the surplus one.
        """
        uneven = (each for _, each in sorted(self.ranges.items()) if not each.is_even)
        return next(uneven, self.surplus)
