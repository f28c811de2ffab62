"""What the search needs of a way of bounding flaws over a part of the stated sources."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar

from fairdie_conformance.claims.source import Source
from fairdie_conformance.gate.entropy.measures import Aim

Cell = TypeVar("Cell")


@dataclass(frozen=True)
class Assessed(Generic[Cell]):
    """No source of a cell does worse than `bound`. `source`, from `start`, is worth trying."""

    bound: float
    source: Source
    start: int
    halves: Sequence[Cell]
    """Cells that cover this one, or none if cutting it cannot lower the bound."""


class Bounder(Protocol[Cell]):
    @property
    def work(self) -> int:
        """The cost of one call of `assess`."""

    def roots(self) -> Sequence[Cell]:
        """Return cells that cover every stated source and every start."""

    def assess(self, cell: Cell, aim: Aim) -> Assessed[Cell]:
        """Bound the flaw over a cell, with rounding accounted for."""
