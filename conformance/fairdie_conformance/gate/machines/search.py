"""Finding a witness in a biased machine: two outputs, a class, and exact counts.

The cheapest comes first. The inputs are thinned to as few kinds of step as leave a bias, which
often leaves one constant or periodic run. The proof names two outputs that differ on those, and
they are counted in ever larger classes. A shorter witness is then looked for with a small budget.
Only the counts are relied on.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from heapq import heappop, heappush
from itertools import islice

from fairdie_conformance.gate.machines.counting import Bounds, InputClass, Preimage
from fairdie_conformance.gate.machines.field import Allowance, Point, TooMuchWorkError
from fairdie_conformance.gate.machines.graph import Graph
from fairdie_conformance.gate.machines.proof import Pair, prove
from fairdie_conformance.gate.machines.shortest import Shortest, shortest
from fairdie_conformance.subjects.machine import Digits
from fairdie_conformance.support.activity import tell

# Work is in multiplications, of which a million take about half a second.
_THINNING_WORK = 2**23
"""Thinning is a help and not a need, so it stops after a few seconds."""
_COUNTING_WORK = 2**26
"""There is no witness without counting, so it may take as long as a user is likely to wait."""
_SHORTEST_WORK = 2**22
"""A few seconds, which are enough for a time-out of 2,000 symbols."""
_RARE_HANDICAP = 64
"""A deep bias needs a longer run far more often than more rare steps, so that is tried first."""
_SHOWN_INPUTS = 4


@dataclass(frozen=True)
class Tally:
    """An output, how many members of a class give it, and a few of them."""

    output: Digits
    count: int
    inputs: list[list[int]]


@dataclass(frozen=True)
class Unevenness:
    """Two outputs of one size that one class gives unequally often, from the start numbered."""

    length: int
    is_shortest: bool
    start: int
    common: Tally
    rare: Tally


def _thinned(
    graph: Graph, pair: Pair, bias_of: Callable[[Graph], Pair | None]
) -> tuple[Graph, Pair]:
    """Drop as many variables as leave a bias, by halving. Classes with few variables are small."""
    groups = [graph.used_variables]
    with suppress(TooMuchWorkError):
        while groups:
            group = groups.pop()
            thinner = graph.without(set(group))
            if thinner.gives_output and (found := bias_of(thinner)):
                graph, pair = thinner, found
            elif len(group) > 1:
                groups += [group[: len(group) // 2], group[len(group) // 2 :]]
    return graph, pair


def _growing_bounds(
    graph: Graph, sides: list[Preimage], length: int | None, allowance: Allowance
) -> Iterator[Bounds]:
    """Yield wider and wider bounds, each time widening those whose count took the least work."""
    fewest = min(side.fewest_steps() for side in sides)
    # Weighted automata that differ do so on an input shorter than their places are many.
    longest = length or sum(map(len, sides))
    waiting = [(0, free, 0, longest - fewest if length else 0) for free in graph.used_variables]
    tried = set()
    while waiting:
        _, free, more_rare, more_steps = heappop(waiting)
        steps = min(fewest + more_steps, longest)
        rare = min(min(side.fewest_steps(free) for side in sides) + more_rare, steps)
        if (free, more_rare, more_steps) in tried:
            continue
        tried.add((free, more_rare, more_steps))
        before = allowance.left
        yield Bounds(free, rare, steps)
        work = before - allowance.left
        if rare < steps:
            heappush(waiting, (_RARE_HANDICAP * work, free, 2 * more_rare + 1, more_steps))
        if steps < longest:
            heappush(waiting, (work, free, more_rare, 2 * more_steps + 4))


def _plainest(each: InputClass) -> tuple[object, ...]:
    return each.length, each.start, sum(each.counts), each.counts


def _counted(graph: Graph, pair: Pair, length: int | None, allowance: Allowance) -> Unevenness:
    """Find a class that gives two outputs unequally often, at a length if one is known."""
    sides = [Preimage(graph, marks, allowance) for marks in pair.outputs]
    for bounds in _growing_bounds(graph, sides, length, allowance):
        tell(f"biased; counting inputs of up to {bounds.length:,} symbols")
        first, second = (side.counted(bounds) for side in sides)
        if uneven := {each for each, _ in first.items() ^ second.items()}:
            found = min(uneven, key=_plainest)
            tallies = [
                Tally(
                    graph.digits_of(marks),
                    counts.get(found, 0),
                    sorted(islice(side.members(bounds.free, found), _SHOWN_INPUTS)),
                )
                for marks, side, counts in zip(pair.outputs, sides, (first, second), strict=True)
            ]
            common, rare = sorted(tallies, key=lambda each: -each.count)
            return Unevenness(found.length, False, found.start, common, rare)
    raise TooMuchWorkError


def _cheapest(graph: Graph, point: Point, pair: Pair) -> Unevenness:
    allowance = Allowance(_THINNING_WORK)
    graph, pair = _thinned(graph, pair, lambda each: prove(each, point, allowance).biased_at)
    return _counted(graph, pair, None, Allowance(_COUNTING_WORK))


def _at_length(first: Shortest) -> Unevenness:
    allowance = Allowance(2 * _SHORTEST_WORK)
    pair = first.pair(allowance)
    graph, _ = _thinned(
        first.graph, pair, lambda each: pair if first.shows(each, pair, allowance) else None
    )
    return _counted(graph, pair, first.length, Allowance(_SHORTEST_WORK))


def first_biased_length(graph: Graph, point: Point, end: int | None = None) -> Shortest:
    """Find where a biased machine first fails, or raise TooMuchWorkError if that is not quick."""
    return shortest(graph, point, Allowance(_SHORTEST_WORK), end)


def unevenness(graph: Graph, point: Point, biased_at: Pair) -> Unevenness:
    """Find a witness to a bias that the proof met, or raise TooMuchWorkError."""
    found = None
    with suppress(TooMuchWorkError):
        found = _cheapest(graph, point, biased_at)
    with suppress(TooMuchWorkError):
        first = first_biased_length(graph, point)
        if found is None or found.length > first.length:
            found = _at_length(first)
        found = replace(found, is_shortest=True)
    if found is None:
        raise TooMuchWorkError
    return found
