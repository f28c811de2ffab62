"""Uniformity of a machine on the stated sources at every length.

The proof for all sources gives each transition an independent random value. Here a transition gets
its probability, times a random value that marks each step and so keeps the lengths apart.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction

from gmpy2 import divm

from fairdie import Model
from fairdie_conformance.claims.source import Row, Sources, states
from fairdie_conformance.gate.entropy.diagram import initial_states
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.machines.deciding import point_for
from fairdie_conformance.gate.machines.field import Point
from fairdie_conformance.gate.machines.graph import Graph, with_source
from fairdie_conformance.gate.machines.proof import prove
from fairdie_conformance.gate.machines.reshaping import merged
from fairdie_conformance.subjects.machine import Machine


@dataclass
class _OnSources(Point):
    """A random point at which the variables of the source's transitions are not free."""

    fixed: dict[int, int] = field(default_factory=dict)

    def values(self, name: str, count: int) -> list[int]:
        found = super().values(name, count)
        if name != "variables":
            return found
        return [self.fixed.get(variable, each) for variable, each in enumerate(found)]


def _residues(row: Row, state: int, point: Point) -> list[int]:
    """Return a random point of the smallest flat that holds a row, which it fills in part."""

    def residue(value: Fraction) -> int:
        return int(divm(value.numerator, value.denominator, point.prime))

    found, free = list(map(residue, row.low)), row.free_symbols
    for symbol in free[1:]:
        found[symbol] = point.value("chance", state, symbol)
    if free:
        found[free[0]] += 1 - sum(found)
    return found


def _transitions(
    graph: Graph, alphabet: int, count: int, start: int
) -> Iterator[tuple[int, int, int]]:
    """Yield the variable, source state and symbol of each step that is not idle."""
    contexts, waiting = dict.fromkeys(graph.starts, start), list(graph.starts)
    for node in waiting:  # The list grows as new nodes are met.
        for letter, variable, _, successor in graph.steps[node]:
            after = contexts[node]
            if letter < alphabet:
                yield variable, after, letter
                after = (after * alphabet + letter) % count
            if successor not in contexts:
                contexts[successor] = after
                waiting.append(successor)


def _point(graph: Graph, sources: Sources, start: int, seed: str) -> Point:
    point = _OnSources(seed)
    rows = [_residues(row, state, point) for state, row in enumerate(sources.rows)]
    for variable, state, symbol in _transitions(graph, len(rows[0]), len(rows), start):
        point.fixed[variable] = point.value("step") * rows[state][symbol] % point.prime
    return point


def biased_digits(examiner: Examiner, machine: Machine) -> int | None:
    """Return a number of output digits that is biased at some length, or None if none ever is.

    Raises TooMuchWorkError or NoMachineError if the machine is too large to tell.
    """
    model, small = examiner.claim.model, merged(machine)
    seed = point_for(machine, f"{examiner.random.label}/{examiner.claim.sources}").seed
    for start in initial_states(model):
        graph = with_source(small, Model(model.alphabet, model.order, states(model)[start]))
        if shape := prove(graph, _point(graph, examiner.claim.sources, start, seed)).biased_at:
            return (shape.zeros + shape.tail) * graph.mark_digits
    return None
