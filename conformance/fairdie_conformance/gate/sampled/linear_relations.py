"""Finding output bits whose sum modulo 2 never changes within a class, as an XOR's or a CRC's."""

from collections.abc import Iterator
from math import ceil, log2

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.findings.samples import ConstantSum
from fairdie_conformance.gate.sampled.bit_counts import Bits

_WIDEST = 1100
"""Just more bits than the longest usual input, of 1,024, can give."""


def constant_sum(table: Array) -> list[int]:
    """Return some columns of bits whose sum is the same in every row; none if there are none."""
    packed = np.packbits((table ^ table[0]).T, axis=1)
    pivots: dict[int, tuple[int, int]] = {}
    for place, column in enumerate(packed):
        vector, summed = int.from_bytes(column.tobytes()), 1 << place
        while pivot := pivots.get(vector.bit_length()):
            vector, summed = vector ^ pivot[0], summed ^ pivot[1]
        if not vector:
            return [at for at in range(place + 1) if summed >> at & 1]
        pivots[vector.bit_length()] = vector, summed
    return []


def _tables(bits: Bits, spare: int) -> Iterator[tuple[Array, bool, int | None]]:
    """Yield tables of bits with `spare` more rows than columns. Only lengths decide which.

    Each comes with whether it counts from the end, and the length of its outputs if they share one.
    """
    lengths = bits.lengths
    commonest = int(np.bincount(lengths).argmax())
    shared = int(np.sort(lengths)[len(lengths) // 2])
    for from_end, only in ((False, commonest), (False, None), (True, None)):
        table = bits.from_end if from_end else bits.from_start
        rows = np.flatnonzero(lengths >= shared if only is None else lengths == only)
        width = min(shared if only is None else only, table.shape[1], len(rows) - spare, _WIDEST)
        if width > 0:
            yield table[rows[: width + spare], :width], from_end, only


def linear_relation(bits: Bits, false_alarm: float) -> ConstantSum | None:
    """Find a relation among the outputs of one class that chance cannot explain.

    Among w columns there are under 2^w sums, and each is constant over w + s rows of fair bits with
    chance 2^(1 - w - s). So three tables show one with chance under 2^(3 - s).
    """
    for table, from_end, only in _tables(bits, ceil(3 - log2(false_alarm))):
        if places := constant_sum(table):
            total = int(table[0, places].sum()) % 2
            return ConstantSum(tuple(places), total, len(table), from_end, only)
    return None
