"""Deciding whether a machine is uniform at every length.

Let F(w) be the sum, over the inputs of any length whose output is w, of the product of their steps'
variables. Its coefficients are the counts of Lemmas 1 and 5 (Seroussi and Weinberger), so the
machine is uniform at every length just if F(w) depends only on the length of w.

The automaton has a vector x(w) after each output w, and F(w) is linear in it. Any w becomes all
zeros by changing its first other mark to 0, again and again. So it is enough that F vanishes on
x(0..0 m v) - x(0..0 0 v), for each mark m and word v, and so on a basis of those vectors' span.
The basis is found breadth first, as in Tzeng's test for the equivalence of weighted automata.
"""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass

from fairdie_conformance.gate.machines.automaton import Automaton, Vector, automaton_of
from fairdie_conformance.gate.machines.field import Allowance, Point, error_bits
from fairdie_conformance.gate.machines.graph import Graph
from fairdie_conformance.gate.machines.span import Span
from fairdie_conformance.support.activity import tell

_WORK = 2**27


@dataclass(frozen=True)
class Shape:
    """The size of an output 0..0 m v: how many zeros it begins with, and how many marks follow."""

    zeros: int
    tail: int


@dataclass(frozen=True)
class Proof:
    """A bias is certain. Its absence is wrong with a chance below 2^-error_bits."""

    biased_at: Shape | None
    error_bits: int

    @property
    def uniform(self) -> bool:
        return self.biased_at is None


def _difference(first: Vector, second: Vector, prime: int) -> Vector:
    return first | {node: (first.get(node, 0) - each) % prime for node, each in second.items()}


def _bases(automaton: Automaton, point: Point, allowance: Allowance) -> Iterator[tuple[Shape, int]]:
    """Yield F on a basis of the vectors x(0..0), whose tail is 0, and one of the differences."""
    factors = point.values("checksum", len(automaton.rows))
    plain, differences = (Span(point.prime, factors, allowance) for _ in range(2))
    plain.add(automaton.start)
    waiting = deque([(Shape(0, 0), automaton.start)])
    while waiting:
        tell(f"proving, in {len(plain) + len(differences):,} dimensions")
        shape, vector = waiting.popleft()
        total, after = automaton.read(vector, allowance)
        yield shape, total
        longer = Shape(shape.zeros, shape.tail + 1)
        if shape.tail:
            waiting += [
                (longer, after[mark]) for mark in sorted(after) if differences.add(after[mark])
            ]
            continue
        for mark in range(1, automaton.marks):
            difference = _difference(after[mark], after[0], automaton.prime)
            if differences.add(difference):
                waiting.append((longer, difference))
        if plain.add(after[0]):
            waiting.append((Shape(shape.zeros + 1, 0), after[0]))


def _forgets_its_output(automaton: Automaton, point: Point, allowance: Allowance) -> bool:
    """Tell whether all marks lead to one vector, from wherever a mark or the start can lead.

    Then every difference is 0. That spares a basis, which a free-running counter makes large.
    """
    entries = sorted({*automaton.start, *(node for _, node in automaton.exits.values())})
    anywhere = dict(zip(entries, point.values("entries", len(entries)), strict=True))
    after = automaton.read(anywhere, allowance)[1]
    return all(after[mark] == after[0] for mark in range(1, automaton.marks))


def prove(graph: Graph, point: Point) -> Proof:
    """Decide a graph, or raise TooMuchWorkError."""
    allowance = Allowance(_WORK)
    automaton = automaton_of(graph, point, allowance)
    bits = error_bits(len(automaton.rows), graph.letters, automaton.marks)
    if _forgets_its_output(automaton, point, allowance):
        return Proof(None, bits)
    biased = (shape for shape, total in _bases(automaton, point, allowance) if shape.tail and total)
    return Proof(next(biased, None), bits)


def largest_needed(graph: Graph, point: Point, allowance: Allowance) -> Shape:
    """Return a size of output within which the shortest biased input length is sure to show.

    Mark each step with a factor t, so that the length in question is the lowest power of t in any
    difference. Over the power series in t, a module of rank d that is spanned by the images of
    some vectors under words is spanned by those under words shorter than d (Nakayama's lemma).
    """
    automaton = automaton_of(graph, point, allowance)
    tails = [shape.tail for shape, _ in _bases(automaton, point, allowance)]
    return Shape(zeros=tails.count(0) - 1, tail=len(tails) - tails.count(0))
