"""Bounds for a few parameters, which close with the square of a cell's width.

Over a product of simplices, the outcomes' chances are always a mixture of their Bernstein
coefficients, taken together as distributions. So no source is worse than the worst of those.
"""

from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations, product
from math import comb, log, log2, prod

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.claims.regions import Simplex, halved_simplex, mixture, simplices
from fairdie_conformance.claims.source import Sources
from fairdie_conformance.gate.entropy import polynomials
from fairdie_conformance.gate.entropy.cells import Assessed
from fairdie_conformance.gate.entropy.diagram import ROUNDING, Diagram, as_floats
from fairdie_conformance.gate.entropy.measures import FLOOR, WORST, Aim, flaws, margin

Cell = tuple[int, tuple[Simplex, ...]]
"""A start, and a simplex for each free state."""

# Coefficients and simplices multiply with each parameter. These keep them within half a gigabyte.
_PARAMETERS = 8
_ROW_PARAMETERS = 5
_WAYS = 1300
_COEFFICIENTS = 2**24
_STORED = 2**26
# Counts stay below 2^300, so what underflow loses stays far below FLOOR when multiplied by them.
_INPUT_BITS = 300


@dataclass(frozen=True, eq=False)
class Bernstein:
    diagram: Diagram
    sources: Sources
    _by_start: dict[int, tuple[Array, float]] = field(default_factory=dict)

    @cached_property
    def _free(self) -> list[int]:
        rows = enumerate(self.sources.rows)
        return [at for at, row in rows if self.diagram.visits[at] and row.low != row.high]

    @cached_property
    def _degrees(self) -> list[int]:
        return [polynomials.degree(self.diagram, state) for state in self._free]

    @cached_property
    def _ways(self) -> list[int]:
        alphabet = self.diagram.program.alphabet
        return [comb(degree + alphabet - 1, degree) for degree in self._degrees]

    @cached_property
    def _fixed(self) -> Array:
        rows = as_floats(tuple(row.low for row in self.sources.rows))
        rows[self._free] = 1
        return rows

    @cached_property
    def _entries(self) -> list[int]:
        """Estimate how many pairs of a term and a node each layer has."""
        alphabet, found = self.diagram.program.alphabet, [1]
        for depth, width in enumerate(self.diagram.widths, 1):
            ways = (comb(min(depth, each) + alphabet - 1, alphabet - 1) for each in self._degrees)
            terms = prod(ways) // len(self._free) ** 2 + 1 if self._free else 1
            found.append(min(found[-1] * alphabet, terms * width))
        return found

    def fits(self) -> bool:
        """Tell whether the coefficients are few enough. Nothing else may be asked if not."""
        program, counts = (
            self.diagram.program,
            [self.sources.rows[at].parameters for at in self._free],
        )
        if counts and program.length * log2(program.alphabet) > _INPUT_BITS:
            return False
        if sum(counts) > _PARAMETERS or max(counts, default=0) > _ROW_PARAMETERS:
            return False
        size = prod(self._ways) * self.diagram.outcomes
        return (
            max(self._ways, default=0) <= _WAYS
            and max(size, *self._entries) <= _COEFFICIENTS
            and size * len(self.diagram.starts) <= _STORED
            and self._root_count <= 2**16
        )

    @property
    def _root_count(self) -> int:
        pieces = (len(simplices(self.sources.rows[at])) for at in self._free)
        return len(self.diagram.starts) * prod(pieces)

    @cached_property
    def work(self) -> int:
        size = prod(self._ways) * self.diagram.outcomes
        restricting = sum(
            degree * (2000 + ways**2 // 4)
            for degree, ways in zip(self._degrees, self._ways, strict=True)
        )
        return (
            size * (2 + sum(self._ways) // 100)
            + restricting
            + 3000 * len(self.diagram.program.groups)
            + 30_000
        )

    @property
    def first_work(self) -> int:
        """The cost of the coefficients not yet worked out, and of one bound over everything."""
        gathering = 4 * self.diagram.program.alphabet * sum(self._entries) + 10 * self.diagram.work
        return (
            len(self.diagram.starts) - len(self._by_start)
        ) * gathering + self._root_count * self.work

    def roots(self) -> list[Cell]:
        pieces = [simplices(self.sources.rows[at]) for at in self._free]
        return list(product(self.diagram.starts, product(*pieces)))

    def _coefficients(self, start: int) -> tuple[Array, float]:
        """Return them over all distributions, and the relative error of those on any cell."""
        if start not in self._by_start:
            found = polynomials.terms(self.diagram, self._free, self._fixed, start)
            per_draw = self.diagram.program.alphabet + 2
            operations = found.operations + sum(
                len(found.powers) + ways + (degree + 3) * per_draw
                for degree, ways in zip(self._degrees, self._ways, strict=True)
            )
            values = polynomials.coefficients(found, self._degrees)
            self._by_start[start] = values, operations * ROUNDING
        return self._by_start[start]

    def _doubt(self, parts: tuple[Simplex, ...], aim: Aim) -> float:
        """Return the flaw of a range below FLOOR: none, if only a chance of 0 can be so small."""
        program = self.diagram.program
        least = program.length * log(max(self._fixed[self.diagram.visits > 0].min(), 1e-300))
        for simplex, degree in zip(parts, self._degrees, strict=True):
            smallest = min(each for corner in simplex for each in corner if each)
            least += degree * log(max(float(smallest) / (program.alphabet + 1), 1e-300))
        return 0 if least > log(2 * FLOOR) else WORST[aim]

    def _halves(self, cell: Cell, found: Array, worst: tuple[int, ...]) -> list[Cell]:
        """Cut where the worst coefficient stands furthest above those at its simplex's corners."""
        start, parts = cell
        cuts = []
        for axis, (simplex, degree) in enumerate(zip(parts, self._degrees, strict=True)):
            ways = polynomials.compositions(degree, len(simplex))
            along = np.moveaxis(found, axis, -1)[worst[:axis] + worst[axis + 1 :]]
            height = found[worst] - along[ways.max(axis=1) == degree].max()
            corners, draws = as_floats(simplex), ways[worst[axis]]
            for one, other in combinations(np.flatnonzero(draws).tolist(), 2):
                extent = ((corners[one] - corners[other]) ** 2).sum() * draws[one] * draws[other]
                cuts.append((height, extent, axis, one, other))
        if not cuts:
            return []
        *_, axis, one, other = max(cuts)
        halves = halved_simplex(parts[axis], one, other)
        return [(start, (*parts[:axis], half, *parts[axis + 1 :])) for half in halves]

    def assess(self, cell: Cell, aim: Aim) -> Assessed[Cell]:
        start, parts = cell
        values, error = self._coefficients(start)
        shape, source = [], [row.low for row in self.sources.rows]
        for simplex, degree in zip(parts, self._degrees, strict=True):
            # Each product moves the first axis to the end, so the outcomes end up first.
            restriction = polynomials.restriction(simplex, degree)
            values = values.reshape(restriction.shape[1], -1).T @ restriction.T
            shape.append(len(restriction))
        chances = values.reshape(self.diagram.outcomes, -1)
        found = flaws(aim, chances, self.diagram.program.groups, self._doubt(parts, aim))
        worst = tuple(map(int, np.unravel_index(found.argmax(), shape)))
        for state, simplex, degree, way in zip(
            self._free, parts, self._degrees, worst, strict=True
        ):
            draws = polynomials.compositions(degree, len(simplex))[way]
            source[state] = mixture(simplex, draws.tolist())
        bound = float(found.max()) + margin(error, self.diagram.outcomes)
        return Assessed(
            bound, tuple(source), start, self._halves(cell, found.reshape(shape), worst)
        )
