"""Figures of many type classes at once, in floating point, for lengths in the thousands."""

from dataclasses import dataclass
from functools import cache
from math import lgamma, log

import numpy as np
from numpy.typing import NDArray

from fairdie_conformance.proofs.tools import brute

Integers = NDArray[np.int64]
Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Types:
    """Classes that start from the all-zero state. A state is numbered as its digits read."""

    counts: Integers
    """Axes: class, state, symbol."""
    ends: Integers
    """The final state of each class."""

    def only(self, chosen: NDArray[np.bool_]) -> "Types":
        """Return the chosen classes."""
        return Types(self.counts[chosen], self.ends[chosen])


@cache
def _log_factorials(size: int) -> Floats:
    return np.array([lgamma(each + 1) / log(2) for each in range(size)])


def log_sizes(types: Types) -> Floats:
    """Return log2 of each class's size by Whittle's formula, or minus infinity if it is empty."""
    number, states, alphabet = types.counts.shape
    counts, every = types.counts.clip(min=0), np.arange(number)
    exits = counts.sum(axis=2)
    # I - F with each row times its state's exits. Axes: class, state left, state entered.
    matrices = np.zeros((number, states, states))
    for state, symbol in np.ndindex(states, alphabet):
        matrices[:, state, state] += counts[:, state, symbol]
        matrices[:, state, (state * alphabet + symbol) % states] -= counts[:, state, symbol]
    # A row of the identity strikes a state out: the final one, and those never left.
    struck = exits == 0
    struck[every, types.ends] = True
    cofactors = np.linalg.det(np.where(struck[:, :, None], np.eye(states), matrices))
    factorials = _log_factorials(1 << int(exits.max(initial=0)).bit_length())
    sizes = (
        factorials[exits].sum(axis=1)
        - factorials[counts].sum(axis=(1, 2))
        + np.log2(cofactors.clip(min=1))
        - np.log2(np.where(struck, 1, exits)).sum(axis=1)
    )
    possible = (cofactors > 1 / 2) & (types.counts >= 0).all(axis=(1, 2))
    return np.where(possible, sizes, -np.inf)


def _cut(types: Types, symbol: int) -> Types:
    """Return each class less the transition that is `symbol` followed by its final state."""
    number, states, alphabet = types.counts.shape
    left, emitted = np.divmod(symbol * states + types.ends, alphabet)
    counts = types.counts.copy()
    counts[np.arange(number), left, emitted] -= 1
    return Types(counts, left)


def log_smallest_cuts(types: Types, order: int) -> Floats:
    """Return log2 of the least size of S^-_u over all u of length `order` + 1, for each class."""
    smallest = np.full(len(types.ends), np.inf)
    for suffix in brute.sequences(types.counts.shape[2], order + 1):
        part = types
        for symbol in suffix:
            part = _cut(part, symbol)
        smallest = np.minimum(smallest, log_sizes(part))
    return smallest


def at_order(types: Types, order: int) -> Types:
    """Return the classes of the same sequences at a lower order."""
    number, _, alphabet = types.counts.shape
    states = alphabet**order
    counts = types.counts.reshape(number, -1, states, alphabet).sum(axis=1)
    return Types(counts, types.ends % states)


def fitted_lengths(types: Types) -> Floats:
    """Return the length times the empirical conditional entropy, for each class."""
    exits = types.counts.sum(axis=2, keepdims=True)
    surprises = np.log2(exits.clip(min=1) / types.counts.clip(min=1))
    return np.asarray((types.counts * surprises).sum(axis=(1, 2)))
