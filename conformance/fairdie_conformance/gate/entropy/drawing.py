"""Drawing inputs from one stated source, with exactly its probabilities."""

from itertools import accumulate
from math import lcm

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.arithmetic.class_draws import uniform_below
from fairdie_conformance.claims.source import Source
from fairdie_conformance.subjects.tables import Rows, symbol_type
from fairdie_conformance.support.seeded import Seeded

_SMALL = 2**32  # The largest bound that `uniform_below` takes.


def _below(bound: int, count: int, random: Seeded) -> Array:
    if bound < _SMALL:
        return uniform_below(np.array([bound]), (count,), random)
    return np.array([random.below(bound) for _ in range(count)], object)


def drawn(source: Source, state: int, count: int, length: int, random: Seeded) -> Rows:
    """Draw inputs, each from the source's state with that place in counting order."""
    alphabet = len(source[0])
    scale = lcm(*{each.denominator for row in source for each in row})
    # The rows lie end to end, each `scale` long, and a draw falls within that of its state.
    ends = list(accumulate(int(each * scale) for row in source for each in row))
    kind = np.int64 if scale < _SMALL else object
    marks, rows = np.array(ends, kind), np.empty((count, length), symbol_type(alphabet))
    states = np.full(count, state)
    for place in range(length):
        falls = states.astype(kind) * scale + _below(scale, count, random)
        transitions = np.searchsorted(marks, falls, side="right")
        rows[:, place], states = transitions % alphabet, transitions % len(source)
    return rows
