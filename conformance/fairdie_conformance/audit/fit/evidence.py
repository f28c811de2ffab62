"""Evidence, the lengths of the codes that give it, and what a table shows in words.

A table's axes are a feature's value, the state, and the class of the sample.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from math import ceil, inf, lgamma, log, log2, log10
from operator import attrgetter

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.audit.fit.chain import Chain
from fairdie_conformance.audit.fit.views import View
from fairdie_conformance.claims.spelling import spell_symbols


@dataclass(frozen=True)
class Evidence:
    """A source of the order gives b `bits` or more with probability at most 2^-b.

    `lag` is how far back the sample lies that the rival needs, if it needs one. `place` is the
    stretch of the capture that the evidence comes from, and `period` the whole number of samples
    after which its pattern recurs. `unexplained` is what refuted a lower order and is still there;
    its bits have no such bound, so they may only withhold a pass.
    """

    bits: float = -inf
    describe: Callable[[], str] = str
    lag: int = 0
    place: tuple[int, int] | None = None
    period: int | None = None
    unexplained: "Evidence | None" = None

    def less(self, cost: float) -> "Evidence":
        """Pay for a choice."""
        left = self.unexplained and self.unexplained.less(cost)
        return replace(self, bits=self.bits - cost, unexplained=left)


def strongest(found: Iterable[Evidence]) -> Evidence:
    """Return the most evidence, with the most that any of it leaves unexplained."""
    found, bits = list(found), attrgetter("bits")
    left = max((each.unexplained for each in found if each.unexplained), key=bits, default=None)
    return replace(max(found, key=bits, default=Evidence()), unexplained=left)


def _weighted_logs(counts: Array) -> Array:
    logs: Array = counts * np.log2(np.maximum(counts, 1))
    return logs


def best_fit_lengths(table: Array) -> Array:
    """Return, for each row along the last axis, the bits that its own frequencies spend on it."""
    lengths: Array = _weighted_logs(table.sum(axis=-1)) - _weighted_logs(table).sum(axis=-1)
    return lengths


def mixture_length(table: Array) -> float:
    """Return the bits that a code spends which learns each row as it goes.

    It is a mixture of two Dirichlet priors: Jeffreys's, and one for skewed rows.
    """

    def log_rising(counts: Array, base: float) -> float:
        values, times = np.unique(counts[counts > 0], return_counts=True)
        logs = np.fromiter(map(lgamma, (values + base).tolist()), float, len(values))
        return float((logs - lgamma(base)) @ times)

    size, totals = table.shape[-1], table.sum(axis=-1)
    priors = {1 / 2, 1 / size}
    best = min(log_rising(totals, prior * size) - log_rising(table, prior) for prior in priors)
    return best / log(2) + log2(len(priors))


@dataclass(frozen=True)
class Contrast:
    """An event, such as P(1), with its frequency at each value of a feature."""

    event: str
    shares: Array
    lowest: int
    highest: int

    def share(self, at: int) -> str:
        """Write a frequency with enough decimals to show the gap between the extremes."""
        gap = self.shares[self.highest] - self.shares[self.lowest]
        return f"{self.shares[at]:.{max(2, ceil(log10(2 / gap))) if gap > 0 else 2}f}"


def _dependence(table: Array) -> Array:
    """Return, by state and class, the bits that the feature tells about that one event."""
    either = np.stack([table, table.sum(axis=-1, keepdims=True) - table], axis=-1)
    told: Array = best_fit_lengths(either.sum(axis=0)) - best_fit_lengths(either).sum(axis=0)
    return told


def contrast(table: Array, chain: Chain, view: View) -> Contrast:
    """Find the event that depends most on the feature; one that names no state, if that will do."""
    pooled, after = table.sum(axis=1, keepdims=True), ""
    by_state, overall = _dependence(table), _dependence(pooled)
    if overall.max() >= by_state.max():
        rows, told = pooled[:, 0], overall[0]
    else:
        state = int(by_state.max(axis=1).argmax())
        rows, told = table[:, state], by_state[state]
        symbols = chain.symbols_of(int(chain.states[state]))
        after = f" after {spell_symbols(symbols, chain.samples.alphabet)}"
    chosen, totals = 1 if view.size == 2 else int(told.argmax()), rows.sum(axis=1)
    # The extremes are those furthest from the mean for their number of samples.
    excess = rows[:, chosen] - totals * (rows[:, chosen].sum() / totals.sum())
    scores = excess / np.sqrt(np.maximum(totals, 1))
    shares = rows[:, chosen] / np.maximum(totals, 1)
    event = f"P({view.event(chosen)}{after})"
    return Contrast(event, shares, int(scores.argmin()), int(scores.argmax()))
