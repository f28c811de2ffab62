"""Branch and bound: closing the gap between a certified bound and a source that attains it."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from heapq import heappop, heappush
from itertools import count
from typing import Any

from fairdie_conformance.claims.source import Sources
from fairdie_conformance.gate.entropy.bernstein import Bernstein
from fairdie_conformance.gate.entropy.cells import Assessed, Bounder
from fairdie_conformance.gate.entropy.climbing import Found, Objective, climbed, first_guess
from fairdie_conformance.gate.entropy.diagram import Diagram
from fairdie_conformance.gate.entropy.lifting import Lifting
from fairdie_conformance.gate.entropy.measures import WORST, Aim

PATIENT = 2**32
"""The work spent on a threshold that is still open. Work is counted, so time decides nothing."""
BRIEF = 2**27
_POLISH = 2**23
_CLOSE = 1e-8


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
            if gap < _CLOSE or spent > _POLISH * (1 if limit is None else 4):
                break
        elif spent > work or gap < 4 * objective.margin:
            break
    if found is not known.found:
        found = climbed(objective, found, _POLISH)
    return Bracket(found, ceiling)


@dataclass(frozen=True, eq=False)
class Search:
    """The extremes of the flaws of one diagram over the stated sources."""

    diagram: Diagram
    sources: Sources

    @cached_property
    def _sharp(self) -> Bernstein | None:
        bernstein = Bernstein(self.diagram, self.sources)
        return bernstein if bernstein.fits() and bernstein.first_work <= 2 * PATIENT else None

    @cached_property
    def _first(self) -> Bernstein | Lifting:
        lifting = Lifting(self.diagram, self.sources)
        if self._sharp and self._sharp.first_work <= max(2 * BRIEF, lifting.work):
            return self._sharp
        return lifting

    @property
    def is_easy(self) -> bool:
        """Whether there is a good bound that takes no more than a few seconds."""
        if isinstance(self._first, Bernstein):
            return self._first.first_work <= 2 * BRIEF
        return not self._first.is_loose and self._first.work <= BRIEF

    def guess(self, aim: Aim) -> Bracket:
        """Look for the worst source, and bound nothing."""
        return Bracket(first_guess(Objective(self.diagram, self.sources, aim), _POLISH), WORST[aim])

    def worst(self, aim: Aim, limit: Fraction | None = None, work: int = BRIEF) -> Bracket:
        """Bracket the greatest flaw, spending up to about `work` to set it against a limit."""
        objective = Objective(self.diagram, self.sources, aim)
        later = None if self._sharp is self._first or work <= BRIEF else self._sharp
        bracket = _narrowed(
            objective, self._first, self.guess(aim), limit, BRIEF if later else work
        )
        if not bracket.decides(limit):
            bracket = Bracket(climbed(objective, bracket.found, work // 8), bracket.bound)
        if later and not bracket.decides(limit):
            bracket = _narrowed(objective, later, bracket, limit, work)
        return bracket

    def best(self, aim: Aim, limit: Fraction, work: int) -> Bracket:
        """Bracket the negative of the least flaw that any source has from its worst start."""
        objective = Objective(self.diagram, self.sources, aim, best=True)
        known = Bracket(first_guess(objective, BRIEF // 2), 0)
        return _narrowed(
            objective, Lifting(self.diagram, self.sources, best=True), known, -limit, work
        )
