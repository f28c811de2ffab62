"""Counting exactly, class by class, the inputs that give one output.

A deep bias shows in a class that is cheap to count for one of two reasons. Its members may be
hardly longer than the output needs. Or all but a few of their steps may use one variable, as in a
long run of zeros. So one variable is *free*, the others are *rare*, and both the length and the
number of rare steps are bounded. The counts for all lengths travel together, as one long integer.
"""

from collections import defaultdict, deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from heapq import heappop, heappush
from operator import add, or_
from typing import NamedTuple

from gmpy2 import f_mod_2exp, mpz, unpack

from fairdie.model import Symbols
from fairdie_conformance.gate.machines.field import Allowance
from fairdie_conformance.gate.machines.graph import Graph, numbering

_NEVER = 2**62
_STEP_COST = 8
"""A step with a short integer takes about as long as so many multiplications of the proof."""
_BITS_PER_COST = 2**13
"""Shifting and adding so many more bits takes about as long as one more."""


@dataclass(frozen=True)
class Bounds:
    """The inputs of up to `length` steps, of which up to `rare` do not use the free variable."""

    free: int
    rare: int
    length: int


class InputClass(NamedTuple):
    """`counts` is of each variable's steps, but has 0 for the free one, which the length gives."""

    length: int
    start: int
    counts: Symbols


_Node = tuple[int, int, Symbols]
"""A place, and the start and counts of the inputs that have come to it."""

_Series = tuple[int, int]
"""A least length, and an integer that has a field for it and for each greater length."""

_Combine = Callable[[int, int], int]


def _both(first: _Series | None, second: _Series, width: int, combine: _Combine) -> _Series:
    """Combine two series, field by field."""
    if first is None:
        return second
    (least, fields), (later, more) = (first, second) if first[0] <= second[0] else (second, first)
    return least, combine(fields, more << (later - least) * width)


def _changed(counts: Symbols, variable: int, change: int) -> Symbols:
    return (*counts[:variable], counts[variable] + change, *counts[variable + 1 :])


class Preimage:
    """The inputs that give one output. A place is a state and how many marks have been given."""

    def __init__(self, graph: Graph, marks: Symbols, allowance: Allowance) -> None:
        self._graph = graph
        places: list[tuple[int, int]] = []
        place_of = numbering(places)
        self._starts = [place_of((start, 0)) for start in graph.starts]
        self._leaving: list[dict[int, int]] = []
        self._entering: dict[int, list[tuple[int, int, int]]] = defaultdict(list)
        for place, (state, given) in enumerate(places):  # The list grows as new places are met.
            allowance.spend(_STEP_COST * len(graph.steps[state]))
            self._leaving.append({})
            for letter, variable, emitted, successor in graph.steps[state]:
                if marks[given : given + len(emitted)] == emitted:
                    after = place_of((successor, given + len(emitted)))
                    self._leaving[place][variable] = after
                    self._entering[after].append((letter, variable, place))
        self._ends = {place for place, (_, given) in enumerate(places) if given == len(marks)}
        self._allowance = allowance
        self._to_end, self._ranks = cache(self._distances), cache(self._order)

    def __len__(self) -> int:
        return len(self._leaving)

    def _distances(self, free: int | None) -> list[int]:
        """Return for each place the fewest steps to the output's end, not counting free ones."""
        self._allowance.spend(_STEP_COST * len(self))
        distances = [_NEVER] * len(self)
        waiting = deque((0, place) for place in self._ends)
        while waiting:
            distance, place = waiting.popleft()
            if distances[place] == _NEVER:
                distances[place] = distance
                for _, variable, before in self._entering[place]:
                    if variable == free:
                        waiting.appendleft((distance, before))
                    else:
                        waiting.append((distance + 1, before))
        return distances

    def fewest_steps(self, free: int | None = None) -> int:
        """Return how many steps the output needs, not counting those of a free variable."""
        return min(self._to_end(free)[start] for start in self._starts)

    def _order(self, free: int) -> dict[int, int]:
        """Number the places so that a free step leads to a higher one, unless it closes a cycle."""
        ranks: dict[int, int] = {}
        for first in range(len(self)):
            run: dict[int, None] = {}
            place = first
            while place >= 0 and place not in ranks and place not in run:
                run[place] = None
                place = self._leaving[place].get(free, -1)
            for place in reversed(run):
                ranks[place] = -len(ranks)
        return ranks

    def _flow(
        self, bounds: Bounds, width: int, combine: _Combine, allowance: Allowance
    ) -> Iterator[tuple[_Node, _Series]]:
        """Yield the inputs that come to each node. One on a cycle comes up once for each lap."""
        steps_left, rare_left = self._to_end(None), self._to_end(bounds.free)
        ranks = self._ranks(bounds.free)
        waiting: list[tuple[int, int, _Node]] = []
        pending: dict[_Node, _Series] = {}

        def arrive(node: _Node, rare: int, least: int, fields: int) -> None:
            room = bounds.length - steps_left[node[0]] - least + 1
            if room <= 0 or rare + rare_left[node[0]] > bounds.rare:
                return
            allowance.spend(_STEP_COST + fields.bit_length() // _BITS_PER_COST)
            if fields.bit_length() > room * width:
                fields = f_mod_2exp(fields, room * width)
            if node not in pending:
                heappush(waiting, (rare, ranks[node[0]], node))
            pending[node] = _both(pending.get(node), (least, fields), width, combine)

        for number, place in enumerate(self._starts):
            arrive((place, number, (0,) * self._graph.variables), 0, 0, mpz(1))
        while waiting:
            rare, _, node = heappop(waiting)
            (place, start, counts), (least, fields) = node, pending.pop(node)
            yield node, (least, fields)
            for variable, after in self._leaving[place].items():
                if variable == bounds.free:
                    arrive((after, start, counts), rare, least + 1, fields)
                else:
                    more = _changed(counts, variable, 1)
                    arrive((after, start, more), rare + 1, least + 1, fields)

    def counted(self, bounds: Bounds) -> dict[InputClass, int]:
        """Return how many of the inputs each class within the bounds has, if it has any."""
        # An input is told by the places and letters of its rare steps, so no field overflows.
        letters = self._graph.letters
        width = 1 + min(
            bounds.rare * (bounds.length * letters).bit_length(),
            bounds.length * letters.bit_length(),
        )
        ended: dict[tuple[int, Symbols], _Series] = {}
        for (place, start, counts), series in self._flow(bounds, width, add, self._allowance):
            if place in self._ends:
                ended[start, counts] = _both(ended.get((start, counts)), series, width, add)
        return {
            InputClass(length, start, counts): int(count)
            for (start, counts), (least, fields) in ended.items()
            for length, count in enumerate(unpack(fields, width), least)
            if count
        }

    def members(self, free: int, wanted: InputClass) -> Iterator[list[int]]:
        """Yield the letters of the inputs in a class that has been counted."""
        bounds = Bounds(free, sum(wanted.counts), wanted.length)
        lengths: dict[_Node, _Series] = {}
        for node, series in self._flow(bounds, 1, or_, Allowance(_NEVER)):
            lengths[node] = _both(lengths.get(node), series, 1, or_)

        @cache
        def steps_into(node: _Node) -> list[tuple[int, _Node]]:
            place, start, counts = node
            steps = (
                (letter, (before, start, counts if each == free else _changed(counts, each, -1)))
                for letter, each, before in self._entering[place]
            )
            return [(letter, before) for letter, before in steps if before in lengths]

        # Walk back from the end, through the nodes that some input reaches at the right length.
        letters, ends = [0] * (wanted.length + 1), sorted(self._ends)
        waiting = [(wanted.length, 0, (end, wanted.start, wanted.counts)) for end in ends]
        while waiting:
            length, letter, node = waiting.pop()
            least, bits = lengths.get(node, (0, 0))
            if length >= least and bits >> (length - least) & 1:
                letters[length] = letter
                if not length:
                    yield letters[:-1]
                waiting += [(length - 1, *step) for step in steps_into(node)]
