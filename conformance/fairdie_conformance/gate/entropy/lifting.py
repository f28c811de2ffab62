"""Bounds for any number of parameters, from letting the source change at every node.

A source that may pick another distribution of its row at each node can do whatever a fixed one can,
and the most that it can do is found in one pass. The bound closes in step with the cell's width.
"""

from dataclasses import dataclass

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.claims.source import Row, Sources
from fairdie_conformance.gate.entropy.cells import Assessed
from fairdie_conformance.gate.entropy.diagram import ROUNDING, Diagram, as_floats
from fairdie_conformance.gate.entropy.enclosures import Enclosure, flaw_limits
from fairdie_conformance.gate.entropy.measures import FLOOR, Aim
from fairdie_conformance.gate.entropy.program import Group
from fairdie_conformance.gate.entropy.regions import centre, halved_row

Box = tuple[Row, ...]

_BACKWARD_WORK = 2**30
_PIECE = 2**18
_SIDES = np.array([-1.0, 1.0])


def _greatest_mean(values: Array, low: Array, high: Array) -> Array:
    """Axes: node, symbol, and for `values` also column. Return the most, by node and column."""
    if values.shape[1] == 2:
        rise = values[:, 1] - values[:, 0]
        return np.asarray(values[:, 0] + np.maximum(rise * low[:, 1:], rise * high[:, 1:]))
    order = np.argsort(-values, axis=1)
    room = np.take_along_axis((high - low)[:, :, None], order, axis=1)
    spare = 1 - low.sum(axis=1)[:, None, None]
    added = (spare - (room.cumsum(axis=1) - room)).clip(0, room)
    terms = added * np.take_along_axis(values, order, axis=1) + low[:, :, None] * values
    return np.asarray(terms.sum(axis=1))


def _scores(diagram: Diagram, group: Group, columns: Array) -> Array:
    """Axes: outcome, column. Column 0 has the range's chance as its mean; the others, excesses."""
    scores = np.zeros((diagram.outcomes, len(columns)))
    scores[group.members] = np.where(columns, -1 / group.size, 1)
    places = np.flatnonzero(columns)
    scores[group.members.start + columns[places] - 1, places] += 1
    return scores


def _backward(diagram: Diagram, low: Array, high: Array) -> list[list[Enclosure]]:
    """Enclose each range from each start, by the greatest mean of each score and its negative."""
    # Scores lie within 1 of 0, and taking a mean does not enlarge an earlier error.
    error = 4 * diagram.program.length * (diagram.program.alphabet + 2) ** 2 * ROUNDING
    step = max(_PIECE // max(diagram.widths) // diagram.program.alphabet, 4)
    found: list[list[Enclosure]] = [[] for _ in diagram.starts]
    for group in diagram.program.groups:
        columns, pieces = np.arange(group.size - group.absent + 1), []
        for at in range(0, len(columns), step):
            scores = _scores(diagram, group, columns[at : at + step])
            values = np.hstack([-scores, scores])
            for layer, contexts in zip(
                diagram.successors[::-1], diagram.contexts[::-1], strict=True
            ):
                values = _greatest_mean(values[layer], low[contexts], high[contexts])
            pieces.append((values.reshape(len(values), 2, -1) + error) * _SIDES[:, None])
        for parts, limits in zip(found, np.concatenate(pieces, axis=2), strict=True):
            parts.append(Enclosure(group, limits[:, 0].clip(0, 1), limits[:, 1:]))
    return found


def _forward(diagram: Diagram, low: Array, high: Array) -> list[list[Enclosure]]:
    """Enclose more loosely, at any number of outcomes: chances grow with every probability."""
    error = diagram.error + (diagram.outcomes + 8) * ROUNDING
    found = []
    for start in diagram.starts:
        # The cap keeps the upper limits from overflowing on long inputs; they then say nothing.
        with np.errstate(over="ignore", invalid="ignore"):
            most = np.fmin(diagram.chances(high, start) * (1 + error) + FLOOR**1.5, 1)
        least = (diagram.chances(low, start) * (1 - error) - FLOOR**1.5).clip(0)
        parts = []
        for group in diagram.program.groups:
            limits = np.array([least[group.members], most[group.members]])
            whole = limits.shape[1] == diagram.outcomes
            mass = np.ones(2) if whole else limits.sum(axis=1).clip(0, 1)
            excess = limits - (mass[::-1] * (1 / group.size) * (1 - _SIDES * error))[:, None]
            excess += _SIDES[:, None] * np.abs(excess) * ROUNDING
            parts.append(Enclosure(group, mass, excess))
        found.append(parts)
    return found


@dataclass(frozen=True, eq=False)
class Lifting:
    """With `best`, what is bounded is the negative of the flaw from the worst start."""

    diagram: Diagram
    sources: Sources
    best: bool = False

    @property
    def _backward_work(self) -> int:
        program = self.diagram.program
        columns = 2 * (self.diagram.outcomes + len(program.groups))
        edges = sum(layer.size for layer in self.diagram.successors)
        per_edge = 0.5 if program.alphabet == 2 else 6
        return int(edges * columns * per_edge) + 2000 * program.length * len(program.groups)

    @property
    def is_loose(self) -> bool:
        """Whether there are too many outcomes to bound each by a pass of its own."""
        return self._backward_work > _BACKWARD_WORK

    @property
    def work(self) -> int:
        starts, groups = len(self.diagram.starts), len(self.diagram.program.groups)
        passes = 2 * starts * self.diagram.work if self.is_loose else self._backward_work
        rows = 500 * len(self.sources.rows) * self.diagram.program.alphabet
        return passes + rows + 6000 * starts * groups

    def roots(self) -> list[Box]:
        return [self.sources.rows]

    def _halves(self, cell: Box, low: Array, high: Array) -> list[Box]:
        """Cut the row that has the most width, weighed by how often it can be used."""
        uses = self.diagram.visits
        loose = [at for at, row in enumerate(cell) if uses[at] and row.low != row.high]
        if not loose:
            return []
        at = max(loose, key=((high - low).max(axis=1) * uses).__getitem__)
        return [(*cell[:at], half, *cell[at + 1 :]) for half in halved_row(cell[at])]

    def assess(self, cell: Box, aim: Aim) -> Assessed[Box]:
        low = as_floats(tuple(row.low for row in cell))
        high = as_floats(tuple(row.high for row in cell))
        enclosed = (_forward if self.is_loose else _backward)(self.diagram, low, high)
        least, most = np.array([flaw_limits(aim, parts) for parts in enclosed]).T
        bound = -least.max() if self.best else most.max()
        source, halves = tuple(map(centre, cell)), self._halves(cell, low, high)
        return Assessed(float(bound), source, int(most.argmax()), halves)
