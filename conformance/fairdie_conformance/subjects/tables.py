"""Batches of inputs and answers as arrays."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fairdie_conformance.arithmetic.arrays import Array, first_true
from fairdie_conformance.subjects.lines import NO_WORD, Answer
from fairdie_conformance.support.seeded import Seeded

Rows = NDArray[Any]
"""Inputs of one length, one to a row."""


@dataclass(frozen=True)
class Answers:
    """The two numbers of each answer line. Integers too large for a machine word stay Python's.

    Read the second column by what it holds: `ranges` for (r, M), or `consumed` for a VFR's lines.
    """

    values: Array
    second_column: Array

    @property
    def ranges(self) -> Array:
        return self.second_column

    @property
    def consumed(self) -> Array:
        return self.second_column

    def __getitem__(self, index: int) -> Answer:
        return int(self.values[index]), int(self.second_column[index])

    def pairs(self) -> list[Answer]:
        return list(zip(self.values.tolist(), self.second_column.tolist(), strict=True))

    def take(self, which: Array | slice) -> "Answers":
        return Answers(self.values[which], self.second_column[which])

    def cut_off(self, length: int) -> "Answers":
        """Return what a VFR's answers imply for their lines' first `length` symbols."""
        late = self.consumed > length
        return Answers(np.where(late, NO_WORD[0], self.values), np.where(late, 0, self.consumed))

    def first_difference(self, other: "Answers") -> int | None:
        """Return the first index where the answers are not the same."""
        return first_true(
            (self.values != other.values) | (self.second_column != other.second_column)
        )


def as_column(numbers: Sequence[int] | Array) -> Array:
    largest = np.max(numbers) if isinstance(numbers, np.ndarray) else max(numbers)
    return np.asarray(numbers, np.int32 if largest < 2**31 else object)


def joined(parts: Sequence[Answers]) -> Answers:
    """Put the answers of several batches end to end."""
    values = np.concatenate([part.values for part in parts])
    return Answers(values, np.concatenate([part.second_column for part in parts]))


def symbol_type(alphabet: int) -> type[np.uint8 | np.uint16]:
    return np.uint8 if alphabet <= 256 else np.uint16


def as_rows(sequences: Iterable[Sequence[int]], alphabet: int) -> Rows:
    """Stack sequences of one length."""
    return np.array([np.array(each, symbol_type(alphabet)) for each in sequences])


def random_rows(random: Seeded, alphabet: int, count: int, length: int) -> Rows:
    """Return inputs whose symbols are about equally likely."""
    numbers = np.frombuffer(random.take(4 * count * length), ">u4")
    rows: Rows = (numbers % alphabet).astype(symbol_type(alphabet)).reshape(count, length)
    return rows


def overused(
    rows: Rows, draws: Sequence[Answer], most: Mapping[int, int]
) -> tuple[Answer, Rows] | None:
    """Return the first draw with more distinct inputs than `most` has for its range, and those."""
    places: defaultdict[Answer, list[int]] = defaultdict(list)
    for at, draw in enumerate(draws):
        places[draw].append(at)
    for draw, found in places.items():
        if len(found) > most[draw[1]]:
            distinct = list({rows[at].tobytes(): at for at in found}.values())
            if len(distinct) > most[draw[1]]:
                return draw, rows[distinct]
    return None
