"""Repeatable random choices, the same on every Python and numpy.

Published vectors and stored challenges are regenerated from their seeds, so what these methods
return for a given seed must never change.
"""

import struct
from collections.abc import Sequence
from hashlib import shake_256
from typing import TypeVar

T = TypeVar("T")


class Seeded:
    """A stream of SHAKE-256 output. Different labels give independent streams."""

    def __init__(self, *label: int | str) -> None:
        self.label = "/".join(map(str, label))
        self._calls = 0

    def take(self, count: int) -> bytes:
        """Return `count` uniform bytes."""
        self._calls += 1
        return shake_256(f"{self._calls}:{self.label}".encode()).digest(count)

    def below(self, bound: int) -> int:
        """Return an exactly uniform integer from 0 to `bound` - 1."""
        bits = (bound - 1).bit_length()
        while True:
            value = int.from_bytes(self.take((bits + 7) // 8)) >> (-bits % 8)
            if value < bound:
                return value

    def pick(self, choices: Sequence[T]) -> T:
        """Return one of `choices`."""
        return choices[self.below(len(choices))]

    def symbols(self, alphabet: int, length: int) -> tuple[int, ...]:
        """Return independent symbols, uniform to within 2^-16 of their probability."""
        data = self.take(4 * length)
        return tuple(word % alphabet for word in struct.unpack(f">{length}I", data))
