"""Bounds for any number of parameters, from limits on each outcome's chance over a box."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fairdie_conformance.claims.regions import centre, halved_row
from fairdie_conformance.claims.source import Sources
from fairdie_conformance.gate.entropy import taylor
from fairdie_conformance.gate.entropy.cells import Assessed
from fairdie_conformance.gate.entropy.diagram import ROUNDING, Diagram, as_floats
from fairdie_conformance.gate.entropy.enclosures import Enclosure, flaw_limits
from fairdie_conformance.gate.entropy.measures import FLOOR, Aim
from fairdie_conformance.gate.entropy.sharing import shared
from fairdie_conformance.gate.entropy.taylor import Box

# Terms multiply with their degree, and those of one layer must fit in 64 MB.
_DEGREE = 8
_COLUMN_ENTRIES = 2**23
_SIDES = np.array([-1.0, 1.0])


def _monotone(diagram: Diagram, box: Box) -> list[list[Enclosure]]:
    """Enclose loosely, at any number of outcomes: each chance grows with every probability."""
    low, high = as_floats(tuple(row.low for row in box)), as_floats(tuple(row.high for row in box))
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


@dataclass(frozen=True)
class Boxes:
    """With `best`, what is bounded is the negative of the flaw from the worst start."""

    diagram: Diagram
    sources: Sources
    best: bool
    degree: int | None
    """That of the terms kept; None where there are too many outcomes to follow each."""

    @cached_property
    def _terms(self) -> int:
        return taylor.term_count(self.sources.parameters, self.degree or 0)

    @cached_property
    def work(self) -> int:
        diagram, program = self.diagram, self.diagram.program
        starts, groups = len(diagram.starts), len(program.groups)
        rest = 1000 * len(self.sources.rows) * program.alphabet + 6000 * starts * groups
        if self.degree is None:
            return 2 * starts * diagram.work + rest
        entries = sum(layer.size for layer in diagram.successors) * (diagram.outcomes + groups)
        if whole := shared(diagram):
            entries = sum(layer.size for layer in whole.successors)
        return entries * (self._terms + 1) + 8000 * program.length * groups + rest

    def within(self, work: int) -> "Boxes":
        """Return the sharpest bound of this kind whose work on a cell is at most that."""
        degrees = range(min(_DEGREE, self.diagram.program.length) + 1)
        widest = max(layer.size for layer in (shared(self.diagram) or self.diagram).successors)
        widest = max(widest, self.diagram.outcomes)
        fitting = [
            each
            for each in (replace(self, degree=degree) for degree in degrees)
            if each.work <= work and each._terms * widest <= _COLUMN_ENTRIES
        ]
        return fitting[-1] if fitting else replace(self, degree=None)

    def roots(self) -> list[Box]:
        return [self.sources.rows]

    def _enclosed(self, cell: Box) -> list[list[Enclosure]]:
        if self.degree is None:
            return _monotone(self.diagram, cell)
        return taylor.enclosures(self.diagram, cell, self.degree)

    @cached_property
    def _whole(self) -> list[list[Enclosure]]:
        return self._enclosed(self.sources.rows)

    def _halves(self, cell: Box) -> list[Box]:
        """Cut the row that has the most width, weighed by how often it can be used."""
        extents = [
            visits * max(high - low for low, high in zip(row.low, row.high, strict=True))
            for visits, row in zip(self.diagram.visits.tolist(), cell, strict=True)
        ]
        at = extents.index(max(extents))
        halves = halved_row(cell[at]) if extents[at] else ()
        return [(*cell[:at], half, *cell[at + 1 :]) for half in halves]

    def assess(self, cell: Box, aim: Aim) -> Assessed[Box]:
        enclosed = self._whole if cell is self.sources.rows else self._enclosed(cell)
        least, most = np.array([flaw_limits(aim, parts) for parts in enclosed]).T
        bound = -least.max() if self.best else most.max()
        source = tuple(map(centre, cell))
        return Assessed(float(bound), source, int(most.argmax()), self._halves(cell))
