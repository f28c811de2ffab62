"""Getting a subject's behaviour from its states: its machines, or else one length at a time."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.findings.machines import HiddenState, OfMachine
from fairdie_conformance.gate.answer_checks import check_ranges
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.machines.exploring import Explored, Explorer
from fairdie_conformance.gate.machines.token_reader import BlockReader, StoppingReader, TokenReader
from fairdie_conformance.gate.machines.token_tests import (
    ask_predicted,
    check_tokens,
    check_tokens_at,
)
from fairdie_conformance.subjects.discard import discarded
from fairdie_conformance.subjects.machine import Digits, Machine, NoMachineError, OffersMachines
from fairdie_conformance.subjects.tables import Answers, as_rows

Replay = Callable[[int, Sequence[int]], tuple[str, Digits]]
"""Runs letters on the subject itself, from a start state. Gives their spelling and the output."""


@dataclass(frozen=True)
class Found:
    """A machine that discards nothing, with how many inputs found it and how many tested it."""

    machine: Machine
    replay: Replay
    inputs: int = 0
    predicted: int = 0


@dataclass(frozen=True)
class Layers:
    """What an FVR answers at one length, as the claim sees it."""

    successors: tuple[Array, ...]
    """One layer for each symbol. Axes: node, symbol. Each entry is a node of the next layer."""
    draws: Answers
    """The answer at each node after the last layer."""
    states: int


def _without_own_start(machine: Machine) -> Machine:
    """The empty input has no token. Start instead in a state that goes on alike, if one does."""
    successors, emissions = machine.successors[1:], machine.emissions[1:]
    alike = (successors == machine.successors[0]) & (emissions == machine.emissions[0])
    twins = np.flatnonzero(alike.all(axis=1))
    if not len(twins):
        return machine
    return replace(machine, successors=successors - 1, emissions=emissions, starts=(int(twins[0]),))


def _replay(
    reader: TokenReader, explored: Explored, start: int, letters: Sequence[int]
) -> tuple[str, Digits]:
    (seen,) = ask_predicted(reader, explored, [reader.input_of(letters)])
    return reader.spelled(letters), seen.output


def found_machines(examiner: Examiner) -> Iterator[Found]:
    """Yield each machine of the subject, or raise NoMachineError. Trust in tokens is noted."""
    claim, subject = examiner.claim, examiner.implementation
    if not claim.digit_base:
        raise NoMachineError(OfMachine.NO_DIGITS)
    if isinstance(subject, OffersMachines):
        for machine in subject.machines(claim):
            yield Found(machine, partial(subject.replay, claim, machine))
        return
    if not examiner.settings.adaptive:
        raise NoMachineError(OfMachine.CANNOT_EXPLORE)
    reader = (StoppingReader if claim.rate.stops else TokenReader)(examiner)
    explored = Explorer(reader).explore()
    predicted = check_tokens(reader, explored)
    examiner.assume(OfMachine.TOKEN_TRUSTED)
    machine = _without_own_start(explored.machine)
    yield Found(machine, partial(_replay, reader, explored), reader.inputs, predicted)


def _layers_at(explorer: Explorer, length: int) -> Layers:
    reader, examiner = explorer.reader, explorer.reader.examiner
    explored = explorer.explore(length)
    check_tokens_at(reader, explored, length)
    examiner.assume(OfMachine.TOKEN_TRUSTED)
    # The states were found level by level, so those of one length are numbered together.
    depths = [len(each.symbols) for each in explored.examples]
    starts = np.searchsorted(depths, np.arange(length + 2)).tolist()
    successors = explored.machine.successors.astype(np.int32)
    layers = tuple(successors[start:end] - end for start, end in pairwise(starts[:-1]))
    last = explored.examples[starts[-2] : starts[-1]]
    values, ranges = zip(*(each.answer for each in last), strict=True)
    kind = np.int64 if max(ranges) < 2**31 else object
    draws = Answers(np.array(values, kind), np.array(ranges, kind))
    check_ranges(
        examiner, lambda at: as_rows((last[i].symbols for i in at), reader.alphabet), draws
    )
    return Layers(layers, discarded(draws, examiner.claim), starts[-1] - 1)


def layers_of(examiner: Examiner, refusal: NoMachineError) -> Callable[[int], Layers]:
    """Return what gives the behaviour at a length, where `found_machines` raised `refusal`.

    That serves an FVR whose token counts without end, whose longer answer replaces a shorter one's,
    or whose target has no digits. This and what it returns may both raise NoMachineError.
    """
    can_ask = examiner.settings.adaptive and not isinstance(examiner.implementation, OffersMachines)
    # A token that was seen to hide state is not trusted for anything.
    hides_state = isinstance(refusal.fact, HiddenState) and not refusal.fact.end_alike
    if hides_state or examiner.refuted or not can_ask or examiner.claim.rate.stops:
        raise refusal
    return partial(_layers_at, Explorer(BlockReader(examiner)))
