"""Drawing inputs from one stated source, with exactly its probabilities."""

from itertools import accumulate
from math import lcm

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.claims.source import Source
from fairdie_conformance.subjects.tables import Rows, symbol_type
from fairdie_conformance.support.seeded import Seeded


def _below(bound: int, count: int, random: Seeded) -> Array:
    """Return exactly uniform integers."""
    if bound >= 2**46:
        return np.array([random.below(bound) for _ in range(count)], object)
    found = np.zeros(0, np.int64)
    while len(found) < count:
        words = (np.frombuffer(random.take(8 * count), "<u8") >> 2).astype(np.int64)
        found = np.concatenate([found, words[words < 2**62 - 2**62 % bound] % bound])
    return found[:count]


def drawn(source: Source, state: int, count: int, length: int, random: Seeded) -> Rows:
    """Draw inputs, each from the source's state with that place in counting order."""
    alphabet = len(source[0])
    scale = lcm(*{each.denominator for row in source for each in row})
    # The rows lie end to end, each `scale` long, and a draw falls within that of its state.
    ends = list(accumulate(int(each * scale) for row in source for each in row))
    kind = np.int64 if scale < 2**46 else object
    marks, rows = np.array(ends, kind), np.empty((count, length), symbol_type(alphabet))
    states = np.full(count, state)
    for place in range(length):
        falls = states.astype(kind) * scale + _below(scale, count, random)
        transitions = np.searchsorted(marks, falls, side="right")
        rows[:, place], states = transitions % alphabet, transitions % len(source)
    return rows
