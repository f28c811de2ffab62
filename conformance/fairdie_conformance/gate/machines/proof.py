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
from contextlib import suppress
from dataclasses import dataclass

from fairdie.model import Symbols
from fairdie_conformance.gate.machines.automaton import Automaton, Vector, automaton_of
from fairdie_conformance.gate.machines.field import Allowance, Point, TooMuchWorkError, error_bits
from fairdie_conformance.gate.machines.graph import Graph
from fairdie_conformance.gate.machines.lumping import lumped
from fairdie_conformance.gate.machines.span import Span
from fairdie_conformance.support.activity import tell

_WORK = 2**27
"""About two minutes, and ten times what the largest known extractors need."""
_VECTORS_FOR_LUMPING = 20
"""These must reach every node, in each way that matters. Peres's tree of 7 cells needs 18."""


@dataclass(frozen=True)
class Shape:
    """The size of an output 0..0 m v: how many zeros it begins with, and how many marks follow."""

    zeros: int
    tail: int


@dataclass(frozen=True)
class Pair:
    """The outputs 0..0 m v and 0..0 0 v: how many zeros they begin with, and the marks m v."""

    zeros: int
    marks: Symbols

    @property
    def tail(self) -> int:
        return len(self.marks)

    @property
    def outputs(self) -> tuple[Symbols, Symbols]:
        zeros = (0,) * self.zeros
        return (*zeros, 0, *self.marks[1:]), (*zeros, *self.marks)


@dataclass(frozen=True)
class Proof:
    """A bias is certain. Its absence is wrong with a chance below 2^-error_bits."""

    biased_at: Pair | None
    error_bits: int

    @property
    def uniform(self) -> bool:
        return self.biased_at is None


@dataclass(frozen=True)
class _Member:
    """A vector of a basis, the outputs that it comes from, and F on it."""

    pair: Pair
    vector: Vector
    total: int

    @property
    def shows_bias(self) -> bool:
        return bool(self.pair.marks and self.total)


def _difference(first: Vector, second: Vector, prime: int) -> Vector:
    if first == second:
        return {}
    return first | {node: (first.get(node, 0) - each) % prime for node, each in second.items()}


def _bases(automaton: Automaton, point: Point, allowance: Allowance) -> Iterator[_Member]:
    """Yield a basis of the vectors x(0..0), whose tail is 0, and one of the differences."""
    factors = point.values("checksum", len(automaton.rows))
    plain, differences = (Span(point.prime, factors, allowance) for _ in range(2))
    plain.add(automaton.start)
    waiting = deque([(Pair(0, ()), automaton.start)])
    while waiting:
        tell(f"proving, in {len(plain) + len(differences):,} dimensions")
        pair, vector = waiting.popleft()
        total, after = automaton.read(vector, allowance)
        yield _Member(pair, vector, total)
        for mark in sorted(after) if pair.marks else range(1, automaton.marks):
            longer = after[mark] if pair.marks else _difference(after[mark], after[0], point.prime)
            if longer and differences.add(longer):
                waiting.append((Pair(pair.zeros, (*pair.marks, mark)), longer))
        if not pair.marks and plain.add(after[0]):
            waiting.append((Pair(pair.zeros + 1, ()), after[0]))


def _forgets_its_output(automaton: Automaton, point: Point, allowance: Allowance) -> bool:
    """Tell whether all marks lead to one vector, from wherever a mark or the start can lead.

    Then every difference is 0. That spares a basis, which a free-running counter makes large.
    """
    entries = sorted({*automaton.start, *(node for _, node in automaton.exits)})
    anywhere = dict(zip(entries, point.values("entries", len(entries)), strict=True))
    after = automaton.read(anywhere, allowance)[1]
    return all(after[mark] == after[0] for mark in range(1, automaton.marks))


def _is_uniform_when_lumped(
    automaton: Automaton, vectors: list[Vector], point: Point, allowance: Allowance
) -> bool:
    """Try for a proof on a smaller automaton. False decides nothing."""
    lumping, span = lumped(automaton, vectors, point, allowance), []
    for member in _bases(lumping.small, point, allowance):
        if member.shows_bias:
            return False
        span.append(member.vector)
    return lumping.stands_for(span, allowance)


def prove(graph: Graph, point: Point, allowance: Allowance | None = None) -> Proof:
    """Decide a graph, or raise TooMuchWorkError."""
    allowance = allowance or Allowance(_WORK)
    automaton = automaton_of(graph, point, allowance)
    bits = error_bits(len(automaton.rows), graph.letters, automaton.marks)
    if _forgets_its_output(automaton, point, allowance):
        return Proof(None, bits)
    vectors = []
    for member in _bases(automaton, point, allowance):
        if member.shows_bias:
            return Proof(member.pair, bits)
        vectors.append(member.vector)
        if len(vectors) == _VECTORS_FOR_LUMPING:
            with suppress(TooMuchWorkError):
                if _is_uniform_when_lumped(
                    automaton, vectors, point, Allowance(allowance.left // 4)
                ):
                    break
    return Proof(None, bits)


def largest_needed(graph: Graph, point: Point, allowance: Allowance) -> Shape:
    """Return a size of output within which the shortest biased input length is sure to show.

    Mark each step with a factor t, so that the length in question is the lowest power of t in any
    difference. Over the power series in t, a module of rank d that is spanned by the images of
    some vectors under words is spanned by those under words shorter than d (Nakayama's lemma).
    """
    automaton = automaton_of(graph, point, allowance)
    tails = [each.pair.tail for each in _bases(automaton, point, allowance)]
    return Shape(zeros=tails.count(0) - 1, tail=len(tails) - tails.count(0))
