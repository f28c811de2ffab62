"""Finding where a biased machine first fails: a length, two outputs, a class, and exact counts.

One question is asked throughout: do two outputs 0..0 m v and 0..0 0 v differ in weight, on the
inputs of some length? Whatever is not yet chosen is summed over with random weights, under which
no difference is lost, and each choice is then made by halving. Only the last counts are relied on.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice

from fairdie_conformance.gate.machines.field import Allowance, Point, TooMuchWorkError
from fairdie_conformance.gate.machines.graph import Graph
from fairdie_conformance.gate.machines.paths import Paths, Weights
from fairdie_conformance.gate.machines.patterns import Pairs, Word
from fairdie_conformance.gate.machines.proof import Shape, largest_needed
from fairdie_conformance.subjects.machine import Digits
from fairdie_conformance.support.activity import tell

_FIRST_TRY_WORK = 2**14
_FIRST_TRY_WORK_PER_NODE = 32
_WORK = 2**26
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


def _first(choices: range, differs: Callable[[range], bool]) -> range:
    """Halve a range in which some choice shows a difference, down to the first that does."""
    if len(choices) > 2 and differs(choices[:1]):
        return choices[:1]
    while len(choices) > 1:
        lower, upper = choices[: len(choices) // 2], choices[len(choices) // 2 :]
        choices = lower if differs(lower) else upper
    return choices


def _random_weights(graph: Graph, point: Point, starts: Sequence[int]) -> Weights:
    variables = [point.value("variable", each) for each in range(graph.variables)]
    return Weights({each: point.value("start", each) for each in starts}, variables, point.prime)


def _nodes(graph: Graph) -> int:
    """Return a bound on the size of a graph's automaton, and so on any rank."""
    return len(graph.steps) + sum(len(marks) for row in graph.steps for _, _, marks, _ in row)


def _first_length(graph: Graph, point: Point, most: Shape | None, work: int) -> tuple[int, Pairs]:
    """Return the shortest length that is biased on outputs within a size, if one is given."""
    marks = range(len(graph.mark_values))
    size = most or Shape(0, _nodes(graph))
    tail = (marks[1:], *[marks] * (size.tail - 1))
    pairs = Pairs(range(size.zeros + 1), tail, point.value, any_zeros=most is None)
    weights = _random_weights(graph, point, graph.starts)
    for length, layer in enumerate(Paths(graph, pairs, weights, {}, Allowance(work)).layers()):
        tell(f"biased; no witness up to length {length:,}")
        totals: dict[int, int] = defaultdict(int)
        for (_, column), weight in layer[()].items():
            if column > 0:
                totals[column] += weight
        if tails := [column for column, total in totals.items() if total % point.prime]:
            longest = max(len(marks) for row in graph.steps for _, _, marks, _ in row)
            zeros = pairs.zeros if most else range(length * longest)
            return length, Pairs(zeros, tail[: min(tails)], point.value)
    raise TooMuchWorkError


def _shortest(graph: Graph, point: Point) -> tuple[int, Pairs]:
    """Bounding the outputs that matter may save most of the work, or be most of it. Try both."""
    work = _FIRST_TRY_WORK + _FIRST_TRY_WORK_PER_NODE * _nodes(graph)
    while work < _WORK:
        with suppress(TooMuchWorkError):
            return _first_length(graph, point, None, work)
        work *= 4
        try:
            most = largest_needed(graph, point, Allowance(work))
        except TooMuchWorkError:
            continue
        return _first_length(graph, point, most, _WORK)
    return _first_length(graph, point, None, _WORK)


@dataclass
class _Search:
    """What has been chosen so far. A difference always remains within it."""

    graph: Graph
    point: Point
    length: int
    pairs: Pairs
    starts: range
    caps: dict[int, int]
    allowance: Allowance

    def _differs(self) -> bool:
        starts = [self.graph.starts[each] for each in self.starts]
        weights = _random_weights(self.graph, self.point, starts)
        paths = Paths(self.graph, self.pairs, weights, self.caps, self.allowance)
        tell(f"biased at length {self.length:,}; choosing a class")
        return bool(paths.totals(self.length))

    def _differs_from(self, starts: range) -> bool:
        return replace(self, starts=starts)._differs()

    def _differs_after(self, zeros: range) -> bool:
        return replace(self, pairs=replace(self.pairs, zeros=zeros))._differs()

    def _with_marks(self, at: int, marks: range) -> Pairs:
        tail = self.pairs.tail
        return replace(self.pairs, tail=(*tail[:at], marks, *tail[at + 1 :]))

    def _differs_with(self, at: int, marks: range) -> bool:
        return replace(self, pairs=self._with_marks(at, marks))._differs()

    def choose_outputs(self) -> None:
        self.starts = _first(self.starts, self._differs_from)
        self.pairs = replace(self.pairs, zeros=_first(self.pairs.zeros, self._differs_after))
        for at, marks in enumerate(self.pairs.tail):
            self.pairs = self._with_marks(at, _first(marks, partial(self._differs_with, at)))

    def cap(self, variables: Sequence[int], most: int) -> None:
        """Cap as many of the variables as leave a difference. Lopsided classes are small."""
        caps = self.caps | dict.fromkeys(variables, most)
        if replace(self, caps=caps)._differs():
            self.caps = caps
        elif len(variables) > 1:
            self.cap(variables[len(variables) // 2 :], most)
            self.cap(variables[: len(variables) // 2], most)

    def uncapped(self) -> list[int]:
        return [each for each in range(self.graph.variables) if each not in self.caps]


def _counted(search: _Search) -> list[Tally]:
    """Count exactly, in integers, in a class where the two chosen outputs differ."""
    graph, length, allowance = search.graph, search.length, search.allowance
    ones = Weights({graph.starts[search.starts[0]]: 1}, [1] * graph.variables, None)
    caps = dict.fromkeys(search.uncapped(), length) | search.caps
    paths = Paths(graph, replace(search.pairs, weight=lambda *_: 1), ones, caps, allowance)
    counts = min(paths.totals(length), key=lambda each: (-max(each), each))
    caps |= zip(paths.counted, counts, strict=True)
    zeros, tail = (0,) * search.pairs.zeros[0], [marks[0] for marks in search.pairs.tail]
    tallies = []
    for marks in ((*zeros, 0, *tail[1:]), (*zeros, *tail)):
        members = Paths(graph, Word(marks), ones, caps, allowance)
        count, inputs = sum(members.totals(length).values()), members.inputs(length)
        tallies.append(Tally(graph.digits_of(marks), count, sorted(islice(inputs, _SHOWN_INPUTS))))
    return sorted(tallies, key=lambda each: -each.count)


def unevenness(graph: Graph, point: Point, biased_at: Shape) -> Unevenness:
    """Find a witness to a bias that the proof met, or raise TooMuchWorkError."""
    try:
        (length, pairs), is_shortest = _shortest(graph, point), True
    except TooMuchWorkError:
        (length, pairs), is_shortest = _first_length(graph, point, biased_at, _WORK), False
    search = _Search(
        graph, point, length, pairs, range(len(graph.starts)), {}, Allowance(2 * _WORK)
    )
    search.choose_outputs()
    most = 0
    while len(search.uncapped()) > 1 and most < length:
        search.cap(search.uncapped(), most)
        most = max(2 * most, 1)
    return Unevenness(length, is_shortest, search.starts[0], *_counted(search))
