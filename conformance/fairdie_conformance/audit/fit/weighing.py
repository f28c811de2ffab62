"""Weighing a feature against the sources of an order, with the rivals of every lower order too.

A rival that keeps the whole state learns the feature's effect anew in each state, so at a high
order it pays more for learning than a weak effect saves. The rival of a lower order keeps only the
last samples of the state, and learns once what they share.

The bound is the same for both. It asks only that the rival be a code, fixed beforehand, and that it
be set against the best source of the *claimed* order, which is at least as short as the true one.
The choice among the orders is paid for like any other.

That best source also fits noise, by about 0.7 bits for each free probability, so with many states
it outruns every rival although it explains nothing. What a lower order found is therefore measured
again, against the counts that the fitted source predicts. If it is still there, the order does not
pass. That takes the fit for the truth, so it refutes nothing, and needs no share of the risk.
"""

from collections.abc import Iterator
from dataclasses import replace
from math import inf, log, log2

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.audit.fit.chain import Chain
from fairdie_conformance.audit.fit.evidence import Evidence, best_fit_lengths, mixture_length
from fairdie_conformance.audit.fit.views import View

# An audit at the lower order counts a few more samples and pays for other choices, so it may see
# this many more bits than its table here shows.
_LOWER_ORDER_SLACK = 3


def at_each_order(table: Array, chain: Chain) -> Iterator[Array]:
    """Yield a table as it is, and then with one sample fewer in its states, down to none."""
    yield table
    for by_suffix, starts in chain.shortenings:
        yield (table := np.add.reduceat(table[:, by_suffix], starts, axis=1))


def _predicted(table: Array) -> Array:
    """Return the counts to expect if the state alone decides the sample."""
    by_state = table.sum(axis=0)
    chances = by_state / np.maximum(by_state.sum(axis=-1, keepdims=True), 1)
    expected: Array = table.sum(axis=-1, keepdims=True) * chances
    return expected


def _remaining(seen: Array, expected: Array, length: float) -> float:
    """Measure what a fit leaves of a feature's effect, on the scale of evidence.

    The measure reaches a threshold when the effect is halfway from what chance leaves to what would
    refute. So one that barely refuted a lower order is not lost. `length` is that order's rival's.
    """
    some = seen > 0
    gain = float(seen[some] @ np.log2(seen[some] / expected[some]))
    features = np.count_nonzero(seen.any(axis=2), axis=0)
    classes = np.count_nonzero(seen.any(axis=0), axis=1)
    by_chance = float((features - 1) @ (classes - 1)) / (2 * log(2))
    learning = length - float(best_fit_lengths(seen).sum())
    return 2 * gain - by_chance - learning


def weighed(table: Array, chain: Chain, view: View, cost: float, about: Evidence) -> Evidence:
    """Return the evidence in a feature's table, in the words of `about`, less `cost` bits."""
    cost += view.cost
    tables = list(at_each_order(table, chain))
    lengths = [mixture_length(each) for each in tables]
    fits = [float(best_fit_lengths(each.sum(axis=0)).sum()) for each in tables]
    if not chain.order:
        return replace(about, bits=fits[0] - lengths[0] - cost)
    # The order's own rival takes half of the risk, and those of the lower orders share the rest.
    shortest = min(lengths[0], min(lengths[1:]) + log2(chain.order)) + 1
    found = [fit - length + _LOWER_ORDER_SLACK for fit, length in zip(fits, lengths, strict=True)]
    left = -inf
    if max(found[1:]) > cost:
        for lower, expected in enumerate(at_each_order(_predicted(table), chain)):
            if lower and found[lower] > cost:
                remaining = _remaining(tables[lower], expected, lengths[lower])
                left = max(left, min(found[lower], remaining))
    return replace(
        about, bits=fits[0] - shortest - cost, unexplained=replace(about, bits=left - cost)
    )
