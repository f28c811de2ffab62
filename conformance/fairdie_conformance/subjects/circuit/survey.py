"""Giving a bench its machine if it has one, and settling what its idle clocks hold."""

import re
from collections import Counter
from contextlib import suppress
from dataclasses import replace

from fairdie_conformance.findings.circuits import StrayDigit, TooManyFlipFlops, TooWideInput
from fairdie_conformance.findings.facts import Fact
from fairdie_conformance.subjects.circuit.bench import Bench
from fairdie_conformance.subjects.circuit.clock_graph import ClockGraph
from fairdie_conformance.subjects.circuit.coding import DigitError
from fairdie_conformance.subjects.circuit.draining import UnfitDrainError, with_drain
from fairdie_conformance.subjects.circuit.exploration import TooManyStatesError, explore
from fairdie_conformance.subjects.circuit.idle_data import (
    idle_data_may_be_unknown,
    prove_idle_data_ignored,
)
from fairdie_conformance.subjects.circuit.patterns import patterns_ignored, settling_gap
from fairdie_conformance.subjects.circuit.tabulation import machine_of
from fairdie_conformance.subjects.circuit.timing import Reader
from fairdie_conformance.support.seeded import Seeded

FEW_STATES = 2**15
"""Where no proof of every length is at stake, states are only explored if that is quick."""


def _graph(bench: Bench, most_states: int) -> ClockGraph:
    graph = explore(bench, most_states)
    prove_idle_data_ignored(graph)
    return with_drain(graph) if bench.drain else graph


def _obstacle(bench: Bench, error: TooManyStatesError | DigitError) -> Fact:
    """A machine's size is its states times the values of `in`, so blame the larger factor."""
    if isinstance(error, DigitError):
        return StrayDigit(error.value, error.base)
    circuit, device = bench.circuit, bench.device
    if device.coding.in_values > max(error.states, 2):
        return TooWideInput(device.roles.wires["in"].name, circuit.in_width)
    registers = Counter(re.sub(r"(\[\d+\])+$", "", each.name) for each in circuit.flip_flops)
    widest = tuple((name, bits) for name, bits in registers.most_common(3) if bits > 1)
    held_for_reader = bench.timing.reader in (Reader.PULSE, Reader.RANDOM)
    held_by_source = circuit.in_width if circuit.source_waits else 0
    return TooManyFlipFlops(len(circuit.flip_flops), widest, held_for_reader, held_by_source)


def _steadied(bench: Bench) -> Bench:
    timing = bench.timing
    return replace(bench, timing=timing.steady(), stands_for=replace(timing, at_random=True))


def _beyond_its_seed(bench: Bench) -> Bench:
    """Let one pattern stand for all if that can be proved. Otherwise find a gap that may tell."""
    with suppress(TooManyStatesError, DigitError, UnfitDrainError):
        graph = _graph(replace(bench, timing=replace(bench.timing, at_random=True)), FEW_STATES)
        if patterns_ignored(graph):
            return _steadied(bench)
        if bench.timing.gaps_vary:
            return replace(bench, telling_gap=settling_gap(graph))
    return bench


def surveyed(bench: Bench, most_states: int, random: Seeded) -> Bench:
    """Raise UnknownOutputError, IdleDataError or UndecidedError where it cannot be judged."""
    if bench.timing.is_seeded:
        bench = _beyond_its_seed(bench)
    # Without a machine, gaps and stalls at random are only the seeded ones.
    seeded = replace(bench, timing=replace(bench.timing, at_random=False))
    try:
        graph = _graph(bench, most_states)
    except (TooManyStatesError, DigitError) as error:
        in_doubt = not idle_data_may_be_unknown(bench, random)
        why = _obstacle(bench, error)
        return replace(seeded, obstacle=why, zero_when_idle=in_doubt, idle_data_sampled=in_doubt)
    # Letters would count the clocks for which slow words keep the source or the reader waiting.
    if bench.drain and bench.timing.at_random and patterns_ignored(graph):
        return surveyed(_steadied(bench), most_states, random)
    try:
        return replace(bench, machine=machine_of(graph), zero_when_idle=True)
    except TooManyStatesError as error:
        return replace(seeded, obstacle=_obstacle(bench, error), zero_when_idle=True)
