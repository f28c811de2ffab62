"""Confidence intervals for transition probabilities, which all hold at once.

The exits from one state are independent draws, but their number is itself random. So an interval
must hold at every number of draws. It is the set of probabilities that the Krichevsky-Trofimov code
does not beat by more than chance allows; that code is at most log(2 sqrt(n)) longer than the best
fit to n draws, and Ville's inequality covers every n.
"""

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.audit.fit.chain import Chain

_HALVINGS = 40


def _upper(hits: Array, trials: Array, risk: float) -> Array:
    misses, trials = trials - hits, np.maximum(trials, 1)
    allowed = np.log(2 * np.sqrt(trials) / risk)
    best = hits * np.log(np.maximum(hits, 1) / trials)
    best += misses * np.log(np.maximum(misses, 1) / trials)
    # `outside` is only ever moved to a probability that is ruled out, so it errs on the safe side.
    inside, outside = np.where(misses > 0, hits / trials, 0), np.ones(len(hits))
    for _ in range(_HALVINGS):
        middle = np.minimum((inside + outside) / 2, 1 - 2.0**-_HALVINGS)
        loss = best - hits * np.log(middle) - misses * np.log1p(-middle)
        ruled_out = (loss > allowed) & (misses > 0)
        inside, outside = np.where(ruled_out, inside, middle), np.where(ruled_out, middle, outside)
    return outside


def interval(hits: Array, trials: Array, risk: float) -> tuple[Array, Array]:
    """Return the ends of intervals, each of which misses with probability at most `risk`."""
    # Sparse tables have few different pairs.
    pairs, place = np.unique(hits + 1j * trials, return_inverse=True)
    hits, trials = pairs.real, pairs.imag
    return 1 - _upper(trials - hits, trials, risk)[place], _upper(hits, trials, risk)[place]


def risk_of_each(chain: Chain, risk: float) -> float:
    """Share a risk among all transitions that a source could make, seen or not."""
    alphabet = chain.samples.alphabet
    # For bits, the interval of a 0 is that of a 1, mirrored.
    return float(risk / alphabet ** (chain.order + (alphabet > 2)))


def transition_intervals(chain: Chain, risk: float) -> tuple[Array, Array]:
    """Return the ends for each transition that occurs. Any misses with probability `risk`."""
    return interval(chain.counts, chain.visits[chain.origins], risk_of_each(chain, risk))
