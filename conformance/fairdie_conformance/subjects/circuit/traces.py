"""A run of a bench as the values of the design's own wires, clock by clock from power-up."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from fairdie_conformance.subjects.circuit.bench import Bench
from fairdie_conformance.subjects.circuit.gates import rails_of
from fairdie_conformance.subjects.circuit.netlist import Wire
from fairdie_conformance.subjects.circuit.roles import DRIVEN_ROLES
from fairdie_conformance.subjects.circuit.runs import Run
from fairdie_conformance.subjects.circuit.simulation import Clock, Rails, Simulator, value_in
from fairdie_conformance.support.seeded import Seeded


@dataclass(frozen=True)
class Edge:
    """The wires as one active edge of the clock finds them, at their electrical levels.

    Bits in a string are 0, 1 or x, the most significant first.
    """

    resetting: bool
    driven: Mapping[Wire, int]
    """The reset, the held wires, each wire of `in`, in-valid and out-ready."""
    observed: Mapping[Wire, str]
    """`out`, out-valid and in-ready."""
    state: str
    """The flip-flops, in the order of the trace's `flip_flops`."""


@dataclass(frozen=True)
class Trace:
    """It ends with the clocks that the last output needs to get out."""

    flip_flops: tuple[str, ...]
    power_up: Mapping[str, int]
    """The flip-flops without an initial value that this bench sets at power-up, by name."""
    edges: Sequence[Edge]


def _bits(rails: Rails) -> str:
    pairs = zip(rails[::2], rails[1::2], strict=True)
    return "".join("1" if one else "0" if zero else "x" for one, zero in pairs)[::-1]


def wire_bits(simulator: Simulator, state: Rails, clock: Clock, resetting: bool) -> dict[Wire, str]:
    """Return the bits of each wire that has a role or is held."""
    true = simulator.settled(state, clock, resetting)
    wires = simulator.circuit.wires.items()
    return {wire: _bits([true[at] for at in rails_of(literals)]) for wire, literals in wires}


def moments(bench: Bench, run: Run) -> Iterator[tuple[Rails, Clock, bool, Rails]]:
    """Play a finished run again from power-up, with zeros for the data that it left unknown.

    Yield each clock with the state before it, whether it is of the reset, and the state after it.
    """
    simulator = run.simulator
    state, resets = simulator.powered_up(simulator.chosen(bench.power_up))
    for number, each in enumerate([*resets, *(clock for clock, _ in run.played)]):
        clock = simulator.clock(bool(each.valid[0]), value_in(each.data), bool(each.ready[0]))
        following = simulator.step(state, clock, number < len(resets))[1]
        yield state, clock, number < len(resets), following
        state = following


def flip_flop_bits(bench: Bench, state: Rails) -> str:
    """Return a bit for each of the design's own flip-flops."""
    return _bits(state)[::-1][: len(bench.circuit.flip_flops)]


def _traced(bench: Bench, run: Run) -> Trace:
    roles, edges = bench.device.roles, []
    watched = [wire for role in ("out", "out-valid", "in-ready") for wire in roles.named(role)]
    driven = [*roles.held, *(wire for role in DRIVEN_ROLES[1:] for wire in roles.named(role))]
    for state, clock, resetting, _ in moments(bench, run):
        bits = wire_bits(run.simulator, state, clock, resetting)
        inputs, seen = {at: int(bits[at], 2) for at in driven}, {at: bits[at] for at in watched}
        edges.append(Edge(resetting, inputs, seen, flip_flop_bits(bench, state)))
    names = tuple(each.name for each in bench.circuit.flip_flops)
    chosen = {names[number]: bit for number, bit in bench.power_up if number < len(names)}
    return Trace(names, chosen, edges)


def trace_of_input(bench: Bench, spelled: str) -> Trace:
    """Run an input, as a witness spells it."""
    return _traced(bench, bench.finish(bench.run_of(spelled)))


def trace_of_letters(bench: Bench, letters: Sequence[int]) -> Trace:
    """Run letters of the bench's machine, from its start."""
    return trace_of_input(bench, bench.spelled(letters))


def random_trace(bench: Bench, random: Seeded, clocks: int) -> Trace:
    """Run about so many clocks of the bench's timing, with seeded data on every one of them."""
    run, timing, phase, waited = bench.start(), bench.covered, 0, 0
    for _ in range(clocks):
        valid, ready = timing.valids[phase % len(timing.valids)], timing.is_ready(phase, waited)
        if timing.at_random:
            valid = bool(random.below(2)) if timing.gaps_vary else valid
            ready = bool(random.below(2)) or not timing.stalls_vary
        phase, waited = (phase, waited + 1) if run.waiting else (phase + 1, 0)
        word = random.below(bench.device.coding.in_values)
        if run.step(run.simulator.clock(valid, word, ready), run.lanes)[1]:
            # What is unknown may be whether the source waits, so the run cannot go on.
            return _traced(bench, run)
    return _traced(bench, bench.finish(run))
