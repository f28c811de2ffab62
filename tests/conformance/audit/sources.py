"""Simulated sources, the same on every version of numpy."""

import numpy as np

from fairdie_conformance.audit.fit.verdicts import fit_of
from fairdie_conformance.audit.samples import stored
from fairdie_conformance.support.seeded import Seeded

SECOND_ORDER = [[1 - chance, chance] for chance in (0.1, 0.5, 0.7, 0.4)]


def coins(length, *seed):
    """Return independent numbers that are uniform between 0 and 1."""
    return (np.frombuffer(Seeded("source", *seed).take(4 * length), "<u4") + 0.5) / 2**32


def bits(chances, length=None, seed=0):
    """Draw independent bits, with one chance of a 1 or one for each position."""
    return (coins(length or len(chances), seed) < chances).astype(np.uint8)


def sticky(changes, length=None, seed=0):
    """Draw bits that differ from the one before with the given chances."""
    return (bits(changes, length, seed).cumsum() % 2).astype(np.uint8)


def uniform(alphabet, length, seed=0):
    return (coins(length, seed) * alphabet).astype(np.int64)


def normal(length, seed=0):
    radius = np.sqrt(-2 * np.log(coins(length, seed, "radius")))
    return radius * np.cos(2 * np.pi * coins(length, seed, "angle"))


def markov(rows, length, seed=0):
    """Draw from a distribution for each state, in counting order."""
    edges, state, samples = np.cumsum(rows, axis=1)[:, :-1].tolist(), 0, []
    for coin in coins(length, seed).tolist():
        samples.append(sum(coin >= edge for edge in edges[state]))
        state = (state * len(rows[0]) + samples[-1]) % len(rows)
    return np.array(samples)


def fitted(samples, order=0, alphabet=2, **options):
    with stored(np.array_split(np.asarray(samples), 3), alphabet) as kept:
        return fit_of(kept, order, **options)


def refuted(fit):
    """Return the detail of each refuted check."""
    return {each.check: each.detail for each in fit.findings if each.status == "refuted"}
