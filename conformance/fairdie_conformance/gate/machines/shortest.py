"""Finding the shortest length at which a machine is biased, and two outputs that show it there.

One question is asked throughout: do two outputs 0..0 m v and 0..0 0 v differ in weight, on the
inputs of some length? Whatever is not yet chosen is summed over with random weights, under which
no difference is lost, and each choice is then made by halving.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import islice

from fairdie.model import Symbols
from fairdie_conformance.gate.machines.field import Allowance, Point, TooMuchWorkError
from fairdie_conformance.gate.machines.graph import Graph
from fairdie_conformance.gate.machines.proof import Pair, Shape, largest_needed
from fairdie_conformance.support.activity import tell

_FIRST_TRY_WORK = 2**17
"""Enough for most machines that are biased within a few dozen symbols."""


@dataclass(frozen=True)
class _Pairs:
    """Outputs 0..0 m v, each less 0..0 0 v, with the number of zeros and each mark in a range.

    This is a small weighted automaton. Column -i has read i zeros, and column j has read j marks of
    the tail. With no range of zeros, column 0 stands for any number of them, and the powers of one
    random weight keep the numbers apart.
    """

    zeros: range | None
    tail: tuple[range, ...]

    def read(self, column: int, mark: int, point: Point) -> Iterator[tuple[int, int]]:
        """Yield the columns that a mark leads to, each with a weight."""
        if column > 0:
            if column < len(self.tail) and mark in self.tail[column]:
                yield column + 1, point.value("mark", column, mark)
            return
        if mark == 0 and self.zeros is None:
            yield 0, point.value("any zeros")
        elif mark == 0 and self.zeros and 1 - column < self.zeros.stop:
            yield column - 1, 1
        if self.zeros is None or -column in self.zeros:
            factor = point.value("zeros", -column)
            if mark == 0:
                yield 1, -factor * sum(point.value("mark", 0, each) for each in self.tail[0])
            elif mark in self.tail[0]:
                yield 1, factor * point.value("mark", 0, mark)


def _first(choices: range, differs: Callable[[range], bool]) -> range:
    """Halve a range in which some choice shows a difference, down to the first that does."""
    if len(choices) > 2 and differs(choices[:1]):
        return choices[:1]
    while len(choices) > 1:
        lower, upper = choices[: len(choices) // 2], choices[len(choices) // 2 :]
        choices = lower if differs(lower) else upper
    return choices


def _uneven_tails(
    graph: Graph, point: Point, pairs: _Pairs, allowance: Allowance
) -> Iterator[list[int]]:
    """Yield for each length, from 0 up, the sizes of the tails on which some pair differs."""

    @cache
    def read(column: int, marks: Symbols) -> list[tuple[int, int]]:
        weights = {column: 1}
        for mark in marks:
            before, weights = weights, defaultdict(int)
            for each, weight in before.items():
                for after, factor in pairs.read(each, mark, point):
                    weights[after] += weight * factor % point.prime
        return list(weights.items())

    values = [point.value("variable", each) for each in range(graph.variables)]
    layer = {(state, 0): point.value("start", state) for state in graph.starts}
    while layer:
        allowance.spend(2 * len(layer) * graph.letters)
        totals: dict[int, int] = defaultdict(int)
        following: dict[tuple[int, int], int] = defaultdict(int)
        for (state, column), weight in layer.items():
            totals[column] += weight
            for _, variable, marks, successor in graph.steps[state]:
                onward = weight * values[variable]
                if not marks:
                    following[successor, column] += onward
                    continue
                for after, factor in read(column, marks):
                    following[successor, after] += onward * factor
        yield [column for column, total in totals.items() if column > 0 and total % point.prime]
        # That the two outputs' paths mostly cancel is what keeps this quick.
        layer = {at: rest for at, weight in following.items() if (rest := weight % point.prime)}


@dataclass(frozen=True)
class Shortest:
    """The shortest biased length, and outputs among which some pair differs there."""

    graph: Graph
    point: Point
    length: int
    pairs: _Pairs

    def _differs(self, pairs: _Pairs, allowance: Allowance) -> bool:
        tails = _uneven_tails(self.graph, self.point, pairs, allowance)
        return len(pairs.tail) in next(islice(tails, self.length, None), ())

    def shows(self, graph: Graph, pair: Pair, allowance: Allowance) -> bool:
        """Tell whether a pair differs at this length in a part of the graph."""
        zeros, *tail = (range(each, each + 1) for each in (pair.zeros, *pair.marks))
        return replace(self, graph=graph)._differs(_Pairs(zeros, tuple(tail)), allowance)

    def pair(self, allowance: Allowance) -> Pair:
        """Choose one pair that differs at this length, or raise TooMuchWorkError."""
        tail = list(self.pairs.tail)
        zeros = _first(
            self.pairs.zeros or range(self.length * _longest_step(self.graph)),
            lambda some: self._differs(replace(self.pairs, zeros=some), allowance),
        )

        def differs_with(at: int, marks: range) -> bool:
            return self._differs(_Pairs(zeros, (*tail[:at], marks, *tail[at + 1 :])), allowance)

        for at, marks in enumerate(tail):
            tail[at] = _first(marks, partial(differs_with, at))
        return Pair(zeros[0], tuple(marks[0] for marks in tail))


def _longest_step(graph: Graph) -> int:
    return max(len(marks) for row in graph.steps for _, _, marks, _ in row)


def _within(
    graph: Graph, point: Point, most: Shape | None, allowance: Allowance, end: int | None
) -> Shortest:
    """Return the shortest length that is biased on outputs within a size, if one is given."""
    # No rank is above the number of the automaton's nodes, and so no tail need be longer.
    nodes = len(graph.steps) + sum(len(marks) for row in graph.steps for _, _, marks, _ in row)
    marks = range(len(graph.mark_values))
    tail = (marks[1:], *[marks] * ((most.tail if most else nodes) - 1))
    zeros = range(most.zeros + 1) if most else None
    for length, sizes in enumerate(_uneven_tails(graph, point, _Pairs(zeros, tail), allowance)):
        tell(f"biased; no witness up to length {length:,}")
        if sizes or length == end:
            return Shortest(graph, point, length, _Pairs(zeros, tail[: min(sizes, default=0)]))
    raise TooMuchWorkError


def shortest(graph: Graph, point: Point, allowance: Allowance, end: int | None = None) -> Shortest:
    """Find where a biased graph first fails, stopping at `end`, or raise TooMuchWorkError.

    Bounding the outputs that matter may save most of the work, or be most of it, so both are tried.
    """
    with suppress(TooMuchWorkError):
        return _within(graph, point, None, Allowance(_FIRST_TRY_WORK), end)
    most = None
    with suppress(TooMuchWorkError):
        most = largest_needed(graph, point, Allowance(allowance.left // 4))
    return _within(graph, point, most, allowance, end)
