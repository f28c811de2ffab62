"""How far the chances of the outcomes are from uniform.

Each measure is turned into a flaw, which is 0 for uniform output and grows as it gets worse: 1 less
an entropy per bit, the distance, or the gap between the likeliest and the rarest value of a range.
Every flaw is quasi-convex: no mixture of some distributions is worse than the worst of them.
"""

from collections.abc import Callable, Sequence
from typing import Literal

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.claims.thresholds import Measure
from fairdie_conformance.gate.entropy.diagram import ROUNDING
from fairdie_conformance.gate.entropy.program import Group

Aim = Measure | Literal["gap"]

FLOOR = 1e-150
"""A chance below this may have lost digits to underflow, so nothing is divided by it."""

WORST: dict[Aim, float] = {"min-entropy": 1, "shannon": 1, "distance": 2, "gap": 1}


def margin(error: float, outcomes: int) -> float:
    """Bound the error of a flaw that is computed from chances with a relative `error`.

    A relative error e in each chance moves a share of a range by 2e of itself, its logarithm by
    2e, and so no flaw by more than 4e. Sums over the outcomes add their own. The rest of the factor
    allows the library's logarithm to be some units off in its last place.
    """
    return 8 * (error + (outcomes + 16) * ROUNDING)


def times_log(shares: Array) -> Array:
    """Return x ln x, which is 0 at 0."""
    terms: Array = np.log(np.maximum(shares, 1e-300))
    terms *= shares
    return terms


def spread(chances: Array, size: int) -> Array:
    """Return the sum of |P(r) - P(r')| over all ordered pairs of one range, over its size.

    In falling order, the chance at place i exceeds M - 1 - i others and is exceeded by i.
    """
    places = np.arange(len(chances))[::-1]
    total: Array = np.sort(chances.T) @ (2 - (2 + 4 * places) * (1 / size))
    return total


def _min_entropy(chances: Array, groups: Sequence[Group], doubt: float) -> Array:
    worst = np.zeros(chances.shape[1])
    for group in groups:
        own = chances[group.members]
        mass = own.sum(axis=0)
        likeliest = np.maximum(own.max(axis=0), 1e-300) / np.maximum(mass, FLOOR)
        flaw = 1 + np.log(likeliest) / group.nats
        worst = np.maximum(worst, np.where(mass < FLOOR, doubt, flaw))
    return worst


def _shannon(chances: Array, groups: Sequence[Group], doubt: float) -> Array:
    entropy, size = np.zeros((2, chances.shape[1]))
    for group in groups:
        own = chances[group.members]
        mass = own.sum(axis=0)
        entropy -= mass * times_log(own / np.maximum(mass, 1e-300)).sum(axis=0)
        size += mass * group.nats
    return np.where(size < FLOOR / 2, doubt, 1 - entropy / np.maximum(size, FLOOR / 2))


def _distance(chances: Array, groups: Sequence[Group], doubt: float) -> Array:
    total: Array = np.sum([spread(chances[each.members], each.size) for each in groups], axis=0)
    return total


def _gap(chances: Array, groups: Sequence[Group], doubt: float) -> Array:
    widest = np.zeros(chances.shape[1])
    for group in groups:
        own = chances[group.members]
        rarest = 0 if group.absent else own.min(axis=0)
        widest = np.maximum(widest, own.max(axis=0) - rarest)
    return widest


_FLAWS: dict[Aim, Callable[[Array, Sequence[Group], float], Array]] = {
    "min-entropy": _min_entropy,
    "shannon": _shannon,
    "distance": _distance,
    "gap": _gap,
}


def flaws(aim: Aim, chances: Array, groups: Sequence[Group], doubt: float = 0) -> Array:
    """Return the flaw of each distribution. Axes of `chances`: outcome, distribution.

    Where a range is too unlikely for its entropy to be computed, its flaw is taken to be `doubt`.
    """
    return _FLAWS[aim](chances, groups, doubt)
