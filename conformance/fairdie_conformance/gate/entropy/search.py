"""Branch and bound: closing the gap between a certified bound and a source that attains it."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from heapq import heappop, heappush
from itertools import count
from typing import Any

from fairdie_conformance.claims.source import Sources
from fairdie_conformance.gate.entropy.bernstein import Bernstein
from fairdie_conformance.gate.entropy.boxes import Boxes
from fairdie_conformance.gate.entropy.cells import Assessed, Bounder
from fairdie_conformance.gate.entropy.diagram import Diagram
from fairdie_conformance.gate.entropy.local_search import Found, Objective, climbed, first_guess
from fairdie_conformance.gate.entropy.measures import WORST, Aim

PATIENT = 2**31
"""The work spent on a threshold that is still open. Work is counted, so time decides nothing."""
BRIEF = 2**27
"""About a second: the work spent on a figure that no threshold waits for."""
_POLISH = 2**23
"""About a tenth of a second, for improving figures that decide nothing any more."""
_CLOSE = 1e-8
"""A narrower gap does not show in the six places that are printed."""


@dataclass(frozen=True)
class Bracket:
    """The objective's greatest value is at least `found.value` and at most `bound`."""

    found: Found
    bound: float

    def decides(self, limit: Fraction | None) -> bool:
        """Tell whether the greatest value is known to be within a limit, or known to pass it."""
        return limit is None or self.bound <= limit or self.found.value > limit


def _narrowed(
    objective: Objective, bounder: Bounder[Any], known: Bracket, limit: Fraction | None, work: int
) -> Bracket:
    """Keep cutting the cell with the highest bound. The heap always covers every source."""
    heap: list[tuple[float, int, Assessed[Any]]] = []
    found, cells, ceiling = known.found, bounder.roots(), known.bound
    spent, arrivals = 0, count()
    polish = _POLISH if limit is None else 4 * _POLISH
    if isinstance(bounder, Bernstein):
        # These bounds close fast enough to repay more work.
        polish, work = 8 * polish, 4 * work
    while cells:
        for cell in cells:
            assessed = bounder.assess(cell, objective.aim)
            heappush(heap, (-assessed.bound, -next(arrivals), assessed))
            spent += bounder.work
        highest = heappop(heap)[2]
        found = objective.better(found, objective.at(highest.source, highest.start))
        spent += objective.work
        ceiling, cells = min(ceiling, highest.bound), highest.halves
        gap = ceiling - found.value
        if Bracket(found, ceiling).decides(limit):
            # A witness or a pass is in hand, and only the figures can still improve.
            if gap < _CLOSE or spent > polish:
                break
        elif spent > work or gap < 4 * objective.margin:
            break
    if found is not known.found:
        found = climbed(objective, found, _POLISH)
    return Bracket(found, ceiling)


def _escalated(
    objective: Objective,
    bounders: Iterable[Bounder[Any]],
    known: Bracket,
    limit: Fraction | None,
    work: int,
) -> Bracket:
    """Try ever sharper and dearer bounds until the limit is decided. The last gets all the work."""
    *earlier, last = dict.fromkeys(bounders)
    for bounder in earlier:
        known = _narrowed(objective, bounder, known, limit, 4 * _POLISH)
        if known.decides(limit):
            return known
        known = Bracket(climbed(objective, known.found, BRIEF), known.bound)
    return _narrowed(objective, last, known, limit, work)


@dataclass(frozen=True, eq=False)
class Search:
    """The extremes of the flaws of one diagram over the stated sources."""

    diagram: Diagram
    sources: Sources

    @cached_property
    def _bernstein(self) -> Bernstein | None:
        bernstein = Bernstein(self.diagram, self.sources)
        return bernstein if bernstein.fits() and bernstein.first_work <= 4 * PATIENT else None

    @cached_property
    def _boxes(self) -> Boxes:
        boxes = Boxes(self.diagram, self.sources, best=False, degree=0)
        return boxes.within(max(2 * _POLISH, min(boxes.work, 2 * BRIEF)))

    @property
    def _first(self) -> Bernstein | Boxes:
        """A bound that takes a few seconds at most."""
        if self._bernstein and self._bernstein.first_work <= 4 * BRIEF:
            return self._bernstein
        return self._boxes

    @property
    def is_easy(self) -> bool:
        """Whether the quick bound is a good one."""
        return isinstance(self._first, Bernstein) or bool(self._first.degree)

    def guess(self, aim: Aim) -> Bracket:
        """Look for the worst source, and bound nothing."""
        return Bracket(first_guess(Objective(self.diagram, self.sources, aim), _POLISH), WORST[aim])

    def worst(self, aim: Aim, limit: Fraction | None = None, work: int = BRIEF) -> Bracket:
        """Bracket the greatest flaw, spending up to a few times `work` on deciding a limit."""
        bounders: list[Bounder[Any]] = [self._first]
        if isinstance(self._first, Boxes) and work > BRIEF:
            sharper = [self._first.within(each) for each in (2 * BRIEF, work // 4)]
            bounders += [self._bernstein] if self._bernstein else sharper
        objective = Objective(self.diagram, self.sources, aim)
        return _escalated(objective, bounders, self.guess(aim), limit, work)

    def best(self, aim: Aim, limit: Fraction) -> Bracket:
        """Bracket the negative of the least flaw that any source has from its worst start."""
        objective = Objective(self.diagram, self.sources, aim, best=True)
        boxes = Boxes(self.diagram, self.sources, best=True, degree=0)
        bounders = [boxes.within(each) for each in (2 * _POLISH, BRIEF)]
        known = Bracket(first_guess(objective, BRIEF // 2), 0)
        return _escalated(objective, bounders, known, -limit, 8 * BRIEF)
