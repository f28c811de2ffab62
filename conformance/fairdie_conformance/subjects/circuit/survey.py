"""Giving a bench its machine if it has one, and settling what its idle clocks hold."""

from contextlib import suppress
from dataclasses import replace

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
from fairdie_conformance.support.seeded import Seeded
from fairdie_conformance.support.text import counted

FEW_STATES = 2**15
"""Where no proof of every length is at stake, states are only explored if that is quick."""


def _graph(bench: Bench, most_states: int) -> ClockGraph:
    graph = explore(bench, most_states)
    prove_idle_data_ignored(graph)
    return with_drain(graph) if bench.drain else graph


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
    too_many = (
        f"the {counted(len(bench.circuit.flip_flops), 'flip-flop')} that the outputs depend "
        "on have too many states to prove every length. Name the wires before the packer with "
        "--signal out=WIRE --signal out-valid=WIRE, shrink a width with --parameter, or name "
        f"{'a --depth' if bench.device.coding.is_vfr else '--lengths'}"
    )
    if bench.timing.is_seeded:
        bench = _beyond_its_seed(bench)
    # Without a machine, gaps and stalls at random are only the seeded ones.
    seeded = replace(bench, timing=replace(bench.timing, at_random=False))
    try:
        graph = _graph(bench, most_states)
    except (TooManyStatesError, DigitError) as error:
        in_doubt = not idle_data_may_be_unknown(bench, random)
        why = str(error) or too_many
        return replace(seeded, machine=why, zero_when_idle=in_doubt, idle_data_sampled=in_doubt)
    # Letters would count the clocks for which slow words keep the source or the reader waiting.
    if bench.drain and bench.timing.at_random and patterns_ignored(graph):
        return surveyed(_steadied(bench), most_states, random)
    try:
        return replace(bench, machine=machine_of(graph), zero_when_idle=True)
    except TooManyStatesError:
        return replace(seeded, machine=too_many, zero_when_idle=True)
