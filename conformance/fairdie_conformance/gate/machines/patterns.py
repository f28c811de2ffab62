"""Sets of outputs, with weights, in a form that can be read beside a machine."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

from fairdie.model import Symbols


class Pattern(Protocol):
    """A small weighted automaton that reads output. It starts in column 0."""

    def read(self, column: int, mark: int) -> list[tuple[int, int]]:
        """Return the columns that a mark leads to, each with a weight."""

    @property
    def end(self) -> int:
        """The column in which a whole output ends."""


@dataclass(frozen=True)
class Pairs:
    """Outputs 0..0 m v, each less 0..0 0 v, with the number of zeros and each mark in a range.

    Column -i has read i zeros, and column j has read j marks of the tail. With `any_zeros`, column
    0 stands for any number of them, and the powers of one random weight keep the numbers apart.
    """

    zeros: range
    tail: tuple[range, ...]
    weight: Callable[[str, int, int], int]
    any_zeros: bool = False

    @property
    def end(self) -> int:
        return len(self.tail)

    @cached_property
    def _first_marks_weight(self) -> int:
        return sum(self.weight("mark", 0, mark) for mark in self.tail[0])

    def read(self, column: int, mark: int) -> list[tuple[int, int]]:
        if column > 0:
            fits = column < self.end and mark in self.tail[column]
            return [(column + 1, self.weight("mark", column, mark))] if fits else []
        moves = []
        if mark == 0 and self.any_zeros:
            moves.append((0, self.weight("any zeros", 0, 0)))
        elif mark == 0 and 1 - column < self.zeros.stop:
            moves.append((column - 1, 1))
        if -column in self.zeros:
            factor = self.weight("zeros", -column, 0)
            if mark == 0:
                moves.append((1, -factor * self._first_marks_weight))
            elif mark in self.tail[0]:
                moves.append((1, factor * self.weight("mark", 0, mark)))
        return moves


@dataclass(frozen=True)
class Word:
    """One output. Column j has read j marks of it."""

    marks: Symbols

    @property
    def end(self) -> int:
        return len(self.marks)

    def read(self, column: int, mark: int) -> list[tuple[int, int]]:
        return [(column + 1, 1)] if column < self.end and self.marks[column] == mark else []
