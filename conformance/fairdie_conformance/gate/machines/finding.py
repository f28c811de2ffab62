"""Getting a subject's machines: those that it offers, or the one that its tokens describe."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.machines.asking import Asker
from fairdie_conformance.gate.machines.exploring import Explored, explore
from fairdie_conformance.gate.machines.foretelling import check_tokens, departure, is_foretold
from fairdie_conformance.gate.machines.reshaping import discarding
from fairdie_conformance.subjects.machine import Digits, Machine, OffersMachines

Replay = Callable[[int, Sequence[int]], tuple[str, Digits]]
"""Runs letters on the subject itself, from a start state. Gives their spelling and the output."""


@dataclass(frozen=True)
class Found:
    """A machine that discards nothing, with how many inputs found it and how many tested it."""

    machine: Machine
    replay: Replay
    inputs: int = 0
    foretold: int = 0


def _without_own_start(machine: Machine) -> Machine:
    """The empty input has no token. Start instead in a state that goes on alike, if one does."""
    successors, emissions = machine.successors[1:], machine.emissions[1:]
    alike = (successors == machine.successors[0]) & (emissions == machine.emissions[0])
    twins = np.flatnonzero(alike.all(axis=1))
    if not len(twins):
        return machine
    return replace(machine, successors=successors - 1, emissions=emissions, starts=(int(twins[0]),))


def _replay(
    asker: Asker, explored: Explored, start: int, letters: Sequence[int]
) -> tuple[str, Digits]:
    (seen,) = asker.ask([asker.input_of(letters)])
    if not is_foretold(asker, explored, seen):
        raise departure(asker, explored, seen)
    return asker.spelled(letters), seen.output


def found_machines(examiner: Examiner) -> Iterator[Found]:
    """Yield each machine of the subject, or raise NoMachineError."""
    claim, subject = examiner.claim, examiner.implementation
    if isinstance(subject, OffersMachines):
        for machine in subject.machines(claim):
            yield Found(machine, partial(subject.replay, claim, machine))
        return
    asker = Asker(examiner)
    explored = explore(asker)
    foretold = check_tokens(asker, explored)
    machine = _without_own_start(explored.machine)
    yield Found(machine, partial(_replay, asker, explored), asker.inputs, foretold)


def machines_of(examiner: Examiner) -> Iterator[Machine]:
    """Yield each machine of the subject as the claim sees it, or raise NoMachineError."""
    return (discarding(each.machine, examiner.claim.discard) for each in found_machines(examiner))
