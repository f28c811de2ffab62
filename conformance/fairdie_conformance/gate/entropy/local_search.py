"""Looking for a bad source by trying some. What is found may refute, and proves no bound."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import permutations

from fairdie_conformance.claims.regions import landmarks
from fairdie_conformance.claims.source import Source, Sources
from fairdie_conformance.gate.entropy.diagram import Diagram, as_floats
from fairdie_conformance.gate.entropy.measures import WORST, Aim, flaws, margin

_SHORTEST_STEP = Fraction(1, 10**4)
"""Branch and bound finds what is finer."""


@dataclass(frozen=True)
class Found:
    """A source that, from `start`, is certain to reach `value`."""

    value: float
    source: Source
    start: int


@dataclass(frozen=True)
class Objective:
    """A flaw to be made large; or with `best`, the negative of the flaw from the worst start."""

    diagram: Diagram
    sources: Sources
    aim: Aim
    best: bool = False

    @property
    def margin(self) -> float:
        return margin(self.diagram.error, self.diagram.outcomes)

    @property
    def work(self) -> int:
        """The cost of one call of `at`."""
        passes = len(self.diagram.starts) if self.best else 1
        rows = 100 * len(self.sources.rows) * self.diagram.program.alphabet
        return passes * (self.diagram.work + 2000 * len(self.diagram.program.groups)) + rows

    def at(self, source: Source, start: int | None = None) -> Found:
        """Try a source from one start, or from each."""
        starts = self.diagram.starts if start is None or self.best else [start]
        rows, groups = as_floats(source), self.diagram.program.groups
        doubt = WORST[self.aim] if self.best else 0
        flaw, worst = max(
            (flaws(self.aim, self.diagram.chances(rows, at)[:, None], groups, doubt).item(), -at)
            for at in starts
        )
        return Found((-flaw if self.best else flaw) - self.margin, source, -worst)

    def better(self, found: Found, other: Found) -> Found:
        """Choose the higher; a gain that may be mere rounding does not displace the first."""
        return other if other.value > found.value + self.margin / 8 else found


def _moves(objective: Objective) -> Iterator[tuple[int, int, int]]:
    for state, row in enumerate(objective.sources.rows):
        if objective.diagram.visits[state]:
            yield from ((state, *pair) for pair in permutations(row.free_symbols, 2))


def climbed(objective: Objective, found: Found, work: int) -> Found:
    """Shift probability between two symbols of a state, in ever shorter steps, while that gains."""
    step, moves = Fraction(1), list(_moves(objective))
    while step >= _SHORTEST_STEP:
        before = found
        for state, giver, taker in moves:
            row, chances = objective.sources.rows[state], list(found.source[state])
            shift = min(step, chances[giver] - row.low[giver], row.high[taker] - chances[taker])
            if not shift:
                continue
            if (work := work - objective.work) < 0:
                return found
            chances[giver] -= shift
            chances[taker] += shift
            source = (*found.source[:state], tuple(chances), *found.source[state + 1 :])
            found = objective.better(found, objective.at(source, found.start))
        if found is before:
            step /= 10
    return found


def first_guess(objective: Objective, work: int) -> Found:
    """Climb from the highest of the centre and some corners."""
    found, *others = map(objective.at, landmarks(objective.sources))
    for other in others:
        found = objective.better(found, other)
    return climbed(objective, found, work)
