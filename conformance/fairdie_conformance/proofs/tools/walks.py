"""Many seeded inputs from one source, grown side by side and remembered by their types."""

from dataclasses import dataclass
from functools import lru_cache
from math import sqrt

import numpy as np
from numpy.typing import NDArray

from fairdie.model import Symbols
from fairdie_conformance.proofs.tools import brute
from fairdie_conformance.proofs.tools.many_types import Floats, Integers, Types
from fairdie_conformance.proofs.tools.ranges import Sample
from fairdie_conformance.support.seeded import Seeded

KEPT = 4
"""How many inputs are also remembered symbol by symbol, to be shown to the reference."""

_DRAWS = 2**16


@dataclass(frozen=True)
class Estimate:
    """A mean over sampled inputs, with its standard error."""

    mean: float
    error: float


def estimate(values: Floats) -> Estimate:
    """Estimate an expectation from one value for each input."""
    return Estimate(float(values.mean()), float(values.std(ddof=1)) / sqrt(len(values)))


def chances(sample: Sample, order: int) -> Floats:
    """Return the source's probabilities as a model of its order or more. Axes: state, symbol."""
    model = sample.source.model
    states = brute.sequences(model.alphabet, order)
    return np.array([sample.source.rows[each[order - model.order :]] for each in states], float)


class Walks:
    """Inputs that start empty, in the all-zero state. Arrays have an entry for each input.

    A transition's number is its state's times the alphabet size, plus its symbol.
    """

    def __init__(self, sample: Sample, order: int, number: int, size: int) -> None:
        rows = chances(sample, order)
        # Axes: state, draw. Rounding to 16 bits moves no figure by as much as its standard error.
        draws = (np.arange(_DRAWS) + 1 / 2) / _DRAWS
        self._symbols = np.array([np.searchsorted(row.cumsum(), draws) for row in rows], np.uint8)
        self._random = Seeded("walks", sample.name, order, size)
        self._places = np.arange(number) * rows.size
        self._kept: list[list[int]] = [[] for _ in range(KEPT)]
        self.types = Types(np.zeros((number, *rows.shape), np.int64), np.zeros(number, np.int64))
        self.costs = -np.log2(rows).ravel()
        """The self-information of each transition."""

    def step(self, moving: NDArray[np.bool_] | None = None) -> Integers:
        """Append a symbol to each input that is `moving`, or to all. Return the transitions."""
        counts, ends = self.types.counts, self.types.ends
        number, states, alphabet = counts.shape
        moving = np.ones(number, bool) if moving is None else moving
        symbols = self._symbols[ends, np.frombuffer(self._random.take(2 * number), "<u2")]
        transitions: Integers = ends * alphabet + symbols
        counts.reshape(-1)[self._places + transitions] += moving
        np.copyto(ends, transitions % states, where=moving)
        for at, kept in enumerate(self._kept):
            if moving[at]:
                kept.append(int(symbols[at]))
        return transitions

    def totals(self, values: Floats) -> Floats:
        """Return, for each input, the sum over its transitions of their `values`."""
        return self.types.counts.reshape(-1, len(values)) @ values

    def kept(self) -> list[Symbols]:
        """Return the first few inputs in full."""
        return [tuple(each) for each in self._kept]


@lru_cache(maxsize=64)
def of_length(sample: Sample, order: int, number: int, length: int) -> Walks:
    """Return inputs of one length. They are shared, so they must not be extended."""
    walks = Walks(sample, order, number, length)
    for _ in range(length):
        walks.step()
    return walks
