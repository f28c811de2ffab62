"""Deciding the stream claim for a subject's machines."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.claims.thresholds import Measure
from fairdie_conformance.findings.facts import Fact
from fairdie_conformance.findings.streams import Doubt, OfStream, OnlyStartUp, Uncertified
from fairdie_conformance.gate.entropy.every_length import biased_digits
from fairdie_conformance.gate.entropy.program import TooLargeError
from fairdie_conformance.gate.entropy.search import BRIEF, PATIENT
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.machines.behaviour import Found
from fairdie_conformance.gate.machines.graph import check_size
from fairdie_conformance.gate.machines.reshaping import discarding, merged
from fairdie_conformance.gate.streams import bounding, figures
from fairdie_conformance.gate.streams.blocks import from_any_state
from fairdie_conformance.gate.streams.bounding import Worst
from fairdie_conformance.gate.streams.next_word import NO_WORD, spoken
from fairdie_conformance.gate.streams.pairs import pairs_of
from fairdie_conformance.gate.streams.refuting import Miss, first_miss, leads
from fairdie_conformance.gate.streams.timing import TimingMattersError, settled
from fairdie_conformance.gate.streams.witness import flaw_of
from fairdie_conformance.reports.bounds import Bounds
from fairdie_conformance.subjects.machine import BARRED, Machine, NoMachineError


@dataclass(frozen=True)
class Judged:
    """Unless the stream `holds`, the examiner has noted what refutes it or leaves it open."""

    holds: bool
    bounds: Bounds | None = None
    is_uniform: bool = False


def _giving_up(machine: Machine, depth: int) -> Machine:
    """Return the VFR that counts its samples, and starts again when it has had `depth`."""
    check_size(machine.states * depth, machine.letters)
    counts = np.arange(depth)[:, None, None] + (np.arange(machine.letters) < machine.alphabet)
    successors = machine.successors + counts * machine.states
    successors = np.where(counts < depth, successors, machine.starts[0])
    successors = np.where(machine.successors == BARRED, BARRED, successors)
    emissions = np.tile(machine.emissions, (depth, 1))
    return replace(machine, successors=successors.reshape(emissions.shape), emissions=emissions)


def _running(machine: Machine, claim: Claim) -> Machine:
    """Return the machine as the device runs it: a VFR starts again after each word."""
    if claim.gives_up_at:
        machine = _giving_up(machine, claim.gives_up_at)
    if claim.rate.stops:
        restarted = np.where(spoken(machine) != NO_WORD, machine.starts[0], machine.successors)
        machine = replace(machine, successors=restarted)
    return merged(discarding(machine, claim.discard))


def _is_uniform(examiner: Examiner, machine: Machine) -> bool:
    if examiner.claim.rate.stops:
        examiner = replace(examiner, claim=from_any_state(examiner.claim))
    with suppress(NoMachineError):
        return not biased_digits(examiner, discarding(machine, examiner.claim.discard))
    return False


def _is_certified(machine: Machine, claim: Claim) -> bool:
    with suppress(TooLargeError, TimingMattersError, NoMachineError):
        parts = bounding.parts_of(settled(_running(machine, claim)), claim)
        found = bounding.bounded(parts, claim, BRIEF)
        return bool(found) and bounding.meets(bounding.worst_of(found), claim)
    return False


def _start_up_notes(machine: Machine, miss: Miss, claim: Claim) -> tuple[Fact, ...]:
    """Find the fewest first digits without which the stream is certified, if there are such."""
    if claim.rate.stops:
        return ()
    if miss.last_word is None:
        return (OfStream.GOES_ON,)
    digits = [claim.discard + each + 1 for each in miss.last_word]

    def is_certified(discard: int) -> bool:
        return _is_certified(machine, replace(claim, discard=discard))

    if not is_certified(digits[-1]):
        return ()
    return (OnlyStartUp(digits[bisect_left(digits[:-1], True, key=is_certified)]),)


def _doubt(worst: Mapping[Measure, Worst], bounds: Bounds, claim: Claim) -> Uncertified:
    unmet = next(at for at in claim.thresholds if worst[at.measure].bracket.bound > at.flaw)
    case = worst[unmet.measure]
    if case.bracket.found.value > unmet.flaw:
        best = case.part.search.best(unmet.measure, unmet.flaw) if claim.fitted else None
        others_meet = best and -best.found.value <= unmet.flaw
        doubt = Doubt.SOME_SOURCES_MISS if others_meet else Doubt.HIDDEN_STATE
    elif case.part.horizon.slack > bounding.USEFUL_SLACK:
        doubt = Doubt.MAY_WAIT_TOO_LONG
    else:
        doubt = Doubt.TOO_CLOSE_TO_TELL
    return Uncertified(doubt, next(at for at in bounds.figures if at.measure == unmet.measure))


def _unmet(found: Sequence[Mapping[Measure, Worst]], claim: Claim) -> list[Worst]:
    cases = ((each[at.measure], at.flaw) for each in found for at in claim.thresholds)
    return [case for case, limit in cases if case.bracket.bound > limit]


def judge_stream(examiner: Examiner, found: Found, may_be_uniform: bool) -> Judged:
    """Judge a machine that has one start, or raise TooLargeError or NoMachineError."""
    claim, running = examiner.claim, _running(found.machine, examiner.claim)
    pairs = pairs_of(running, claim.model)
    if (pairs.words == NO_WORD).all():
        return Judged(holds=True)
    if may_be_uniform and _is_uniform(examiner, found.machine):
        return Judged(True, figures.even_bounds(pairs, claim, certified=True), is_uniform=True)

    cases: list[dict[Measure, Worst]] = []
    doubt: Fact = OfStream.TIMING_MATTERS
    too_large = None
    try:
        cases = bounding.bounded(bounding.parts_of(settled(running), claim), claim, PATIENT)
    except TimingMattersError:
        pass
    except TooLargeError as error:
        too_large = error
    if cases:
        worst = bounding.worst_of(cases)
        bounds = figures.bounds_of(examiner, found, pairs, worst)
        if bounding.meets(worst, claim):
            return Judged(True, bounds)
        doubt = _doubt(worst, bounds, claim)
    else:
        bounds = figures.even_bounds(pairs, claim, certified=False)

    miss = first_miss(pairs, leads(_unmet(cases, claim), claim), claim)
    if miss and (miss.on_every_source or not claim.fitted):
        if not cases:
            bounds = figures.with_miss(bounds, miss, claim)
        notes = _start_up_notes(found.machine, miss, claim)
        examiner.refute(replace(flaw_of(examiner, found, miss), notes=notes))
    elif miss and not (isinstance(doubt, Uncertified) and doubt.doubt == Doubt.SOME_SOURCES_MISS):
        examiner.leave_open(Uncertified(Doubt.CENTRE_MISSES, figures.figure_of_miss(miss, claim)))
    elif too_large:
        raise too_large
    else:
        examiner.leave_open(doubt)
    return Judged(False, bounds)
