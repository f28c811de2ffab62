"""The least and the greatest flaw of any distribution that lies within limits."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.gate.entropy.diagram import ROUNDING
from fairdie_conformance.gate.entropy.measures import FLOOR, Aim, margin, spread, times_log
from fairdie_conformance.gate.entropy.program import Group


@dataclass(frozen=True)
class Enclosure:
    """Limits on one range's chances. In every array here, the first axis is the lower and upper."""

    group: Group
    mass: Array
    """The chance of the range."""
    excess: Array
    """Second axis: outcome. Its chance, less an even share of the mass."""

    def shares(self) -> Array:
        """Return limits on the chance of each outcome, given the range."""
        least, most = self.mass
        if least < FLOOR:
            return np.outer([0.0, 1.0], np.ones(self.excess.shape[1]))
        ratios = np.concatenate([self.excess / least, self.excess / most])
        limits = np.array([ratios.min(axis=0), ratios.max(axis=0)])
        even = 1 / self.group.size
        # The sum may cancel, so its error is not relative to itself.
        error = 2 * ROUNDING * (np.abs(limits) + even) + 1e-300
        shares: Array = (even + limits + error * [[-1], [1]]).clip(0, 1)
        return shares

    def heights(self) -> Array:
        """Return limits on the chances, less any one amount if every value occurs."""
        if not self.group.absent:
            return self.excess
        heights: Array = (self.excess + self.mass[:, None] * (1 / self.group.size)).clip(0)
        return heights


def _min_entropy(parts: Sequence[Enclosure]) -> Array:
    limits = [
        1 + np.log(each.shares().max(axis=1).clip(1e-300)) / each.group.nats for each in parts
    ]
    worst: Array = np.max(limits, axis=0)
    return worst


def _divergence(part: Enclosure) -> Array:
    """Limit the divergence from uniform, term by term: each is convex, and 0 at an even share."""
    even, shares = 1 / part.group.size, part.shares()
    low, high = times_log(shares) + shares * (part.group.nats - 1) + even
    least = np.where(shares[0] > even, low, np.where(shares[1] < even, high, 0)).sum()
    absent = part.group.absent / part.group.size
    limits: Array = (np.array([least, np.maximum(low, high).sum()]) + absent).clip(
        0, part.group.nats
    )
    return limits


def _shannon(parts: Sequence[Enclosure]) -> Array:
    divergences = np.array([_divergence(each) for each in parts])
    masses = np.array([each.mass for each in parts])
    nats = np.array([[each.group.nats] for each in parts])
    # The flaw is a mean of those of the ranges, so it also lies between them.
    least, most = (divergences / nats)[:, 0].min(), (divergences / nats)[:, 1].max()
    lost, size = (masses * divergences).sum(axis=0), (masses * nats).sum(axis=0)
    if size[0] < FLOOR:
        return np.array([0, most])
    return np.array([max(least, lost[0] / size[1]), min(most, lost[1] / size[0])])


def _distance(parts: Sequence[Enclosure]) -> Array:
    limits = np.zeros(2)
    for each in parts:
        low, high = each.heights()
        # One chance moves M - 1 differences, each counted twice, over M.
        reach = (high - low).sum() * (1 - 1 / each.group.size)
        limits += spread((low + high) / 2, each.group.size) + np.array([-reach, reach])
    return limits


def _gap(parts: Sequence[Enclosure]) -> Array:
    limits = np.zeros(2)
    for each in parts:
        heights = each.heights()
        rarest = 0 if each.group.absent else heights.min(axis=1)[::-1]
        limits = np.maximum(limits, heights.max(axis=1) - rarest)
    return limits


_LIMITS: dict[Aim, Callable[[Sequence[Enclosure]], Array]] = {
    "min-entropy": _min_entropy,
    "shannon": _shannon,
    "distance": _distance,
    "gap": _gap,
}


def flaw_limits(aim: Aim, parts: Sequence[Enclosure]) -> tuple[float, float]:
    """Return the least and the greatest flaw, widened by the error of working them out."""
    least, most = _LIMITS[aim](parts).tolist()
    error = margin(0, sum(each.excess.shape[1] for each in parts)) * max(most, 1)
    return least - error, most + error
