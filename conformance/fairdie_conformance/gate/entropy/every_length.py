"""Uniformity of a machine on the stated sources at every length.

The proof for all sources gives each transition an independent random value. Here a transition gets
its probability, times a random value that marks each step and so keeps the lengths apart.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import islice

from gmpy2 import divm

from fairdie import Model
from fairdie_conformance.arithmetic.integers import number_of
from fairdie_conformance.claims.source import Row, Sources, initial_states, states
from fairdie_conformance.findings.flaws import Flaw
from fairdie_conformance.findings.machines import TooTangled
from fairdie_conformance.findings.sources import OfSources
from fairdie_conformance.gate.entropy.diagram import with_source as diagram_of
from fairdie_conformance.gate.entropy.exactness import generic_bias, most_biased
from fairdie_conformance.gate.entropy.program import TooLargeError
from fairdie_conformance.gate.entropy.search import Search
from fairdie_conformance.gate.entropy.unrolling import unrolled
from fairdie_conformance.gate.entropy.witnesses import biased_flaw, replay_witness
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.machines.behaviour import Found
from fairdie_conformance.gate.machines.deciding import point_for
from fairdie_conformance.gate.machines.field import Point, TooMuchWorkError
from fairdie_conformance.gate.machines.graph import Graph, with_source
from fairdie_conformance.gate.machines.proof import prove
from fairdie_conformance.gate.machines.reshaping import discarding, merged
from fairdie_conformance.reports.report import MachineProof
from fairdie_conformance.subjects.machine import Machine, NoMachineError

_ERROR_BITS = 100
"""The proof for all sources errs below 2^-140, and fixed probabilities cost far fewer bits."""
_LONGEST_WITNESS = 1024
_WITNESS_WORK = 2**27
"""Each length is tested afresh, so a few seconds reach about that far on a small machine."""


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


def _point(graph: Graph, sources: Sources, seed: str) -> Point:
    """An idle letter's chance is not stated, so its variable stays free."""
    point, alphabet = _OnSources(seed), len(sources.rows[0].low)
    rows = [_residues(row, state, point) for state, row in enumerate(sources.rows)]
    for variable, (*state, letter) in enumerate(graph.transitions):
        if letter < alphabet:
            chance = rows[number_of(state, alphabet)][letter]
            point.fixed[variable] = point.value("step") * chance % point.prime
    return point


def _graphs(examiner: Examiner, machine: Machine) -> Iterator[tuple[Graph, Point]]:
    claim, model, small = examiner.claim, examiner.claim.model, merged(machine)
    if not claim.narrowed:
        yield with_source(small, model), point_for(machine, examiner.random.label)
        return
    seed = point_for(machine, f"{examiner.random.label}/{claim.sources}").seed
    for start in initial_states(model):
        graph = with_source(small, Model(model.alphabet, model.order, states(model)[start]))
        yield graph, _point(graph, claim.sources, seed)


def biased_digits(examiner: Examiner, machine: Machine) -> int | None:
    """Return a number of output digits that is biased at some length, or None if none ever is.

    Raises NoMachineError if the machine is too large to tell.
    """
    try:
        for graph, point in _graphs(examiner, machine):
            if shape := prove(graph, point).biased_at:
                return (shape.zeros + shape.tail) * graph.mark_digits
    except TooMuchWorkError:
        raise NoMachineError(TooTangled(machine.name, is_biased=False)) from None
    return None


def _first_bias(examiner: Examiner, machine: Machine, digits: int) -> Flaw | None:
    """Look for the first length at which outputs of up to so many digits are biased."""
    claim, work = examiner.claim, 0
    for start in machine.starts:
        for step in islice(unrolled(machine, start, digits), _LONGEST_WITNESS):
            diagram = diagram_of(step.program(), claim.model)
            some = diagram.program.groups and generic_bias(diagram, claim.sources, examiner.random)
            if some:
                worst = most_biased(Search(diagram, claim.sources), examiner.random) or some
                return replace(biased_flaw(examiner, diagram, *worst), reason="biased-late")
            if (work := work + diagram.work * len(diagram.starts)) > _WITNESS_WORK:
                return None
    return None


def judge_machine(examiner: Examiner, found: Found) -> MachineProof | None:
    """Prove one machine for a narrowed claim, or else refute the claim or leave it open."""
    claim = examiner.claim
    machine = discarding(found.machine, claim.discard)
    if (digits := biased_digits(examiner, machine)) is None:
        graph = with_source(machine, claim.model)
        return MachineProof(machine.name, len(graph.steps), _ERROR_BITS, graph.gives_output)
    if claim.is_exact:
        with suppress(TooLargeError):
            examiner.note("uniform", _first_bias(examiner, machine, digits))
        replay_witness(examiner)
    examiner.leave_open(OfSources.BIASED_SOMEWHERE)
    return None
