"""Counts of events with known chances, and when one is too extreme to be chance.

If inputs are independent and uniform in their classes and the subject is uniform, then given the
ranges all values are uniform and independent, whatever the numbering. So every test is a count of
independent events, and counts from different classes and lengths add up to one more.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from math import log, sqrt

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.arithmetic.tails import surprises
from fairdie_conformance.findings.samples import Event, Excess

Numbers = Array | float
"""A number for each label, or one for all."""

_MISS_CHANCE = 0.01
"""A bias is called visible if it would show 99 times in 100."""


@dataclass(frozen=True)
class Counts:
    """A family of events. Each array has an entry for each label."""

    event: Event
    labels: Sequence[object]
    trials: Array
    hits: Array
    expected_hits: Array
    expected_misses: Array

    def __add__(self, other: "Counts") -> "Counts":
        return replace(
            self,
            trials=self.trials + other.trials,
            hits=self.hits + other.hits,
            expected_hits=self.expected_hits + other.expected_hits,
            expected_misses=self.expected_misses + other.expected_misses,
        )


def with_chances(
    event: Event, labels: Sequence[object], trials: Numbers, hits: Numbers, expected: Numbers
) -> Counts:
    """Count events none of which is nearly certain."""
    each = np.zeros(len(labels))
    return Counts(
        event, labels, each + trials, each + hits, each + expected, each + trials - expected
    )


def fair(event: Event, labels: Sequence[object], trials: Numbers, hits: Numbers) -> Counts:
    """Count events of chance one half."""
    return with_chances(event, labels, trials, hits, trials / 2)


def at_most(event: Event, trials: int, hits: float, chance: float, complement: float) -> Counts:
    """Count an event whose mean chance is only bounded above: too few hits is no surprise."""
    expected = (trials * chance, trials * complement)
    if hits <= trials * chance:
        expected = (hits, trials - hits)
    return Counts(event, [""], *(np.array([each], float) for each in (trials, hits, *expected)))


def pooled(families: Iterable[Counts]) -> list[Counts]:
    """Add up the families that count the same events."""
    sums: dict[Event, Counts] = {}
    for each in families:
        sums[each.event] = sums[each.event] + each if each.event in sums else each
    return list(sums.values())


@dataclass(frozen=True)
class Extreme:
    """The most surprising of `tests` counts. A count as far out has chance at most e^-surprise."""

    excess: Excess | None
    surprise: float
    tests: int

    def threshold(self, false_alarm: float) -> float:
        """Return the surprise that any of the tests reaches with at most that chance.

        Each has two tails; a further factor of two covers rounding many times over.
        """
        return log(4 * self.tests / false_alarm)

    def exceeds(self, false_alarm: float) -> Excess | None:
        """Return the count if it is too far out to be chance."""
        return self.excess if self.surprise > self.threshold(false_alarm) else None


def most_surprising(families: Sequence[Counts]) -> Extreme:
    if not families:
        return Extreme(None, 0.0, 1)
    trials = np.concatenate([each.trials for each in families])
    hits = np.concatenate([each.hits for each in families])
    expected = np.concatenate([each.expected_hits for each in families])
    misses = np.concatenate([each.expected_misses for each in families])
    # Rounded, so that which of two equal counts is named does not hang on the last bit of a log.
    found = np.round(surprises(trials, hits, expected, misses), 6)
    at = int(found.argmax())
    ends = np.cumsum([len(each.labels) for each in families])
    index = int(np.searchsorted(ends, at, "right"))
    event, label = families[index].event, families[index].labels[at - int(ends[index])]
    excess = Excess(event, label, float(hits[at]), float(trials[at]), float(expected[at]))
    return Extreme(excess, float(found[at]), len(found))


def visible_bias(trials: float, threshold: float) -> float:
    """Return an excess over one half that passes `threshold` 99 times in 100, in `trials` tosses.

    A share off by d has a surprise of at least 2 n d^2 (Pinsker), and by Hoeffding's bound it falls
    short of its mean by d with chance at most exp(-2 n d^2).
    """
    return (sqrt(threshold) + sqrt(-log(_MISS_CHANCE))) / sqrt(2 * trials)
