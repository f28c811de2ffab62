"""A run of a bench as the values of the design's own wires, clock by clock from power-up."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from fairdie_conformance.subjects.circuit.bench import Bench
from fairdie_conformance.subjects.circuit.netlist import Wire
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


def _traced(bench: Bench, clocks: Sequence[Clock]) -> Trace:
    circuit, roles = bench.device.circuit, bench.device.roles
    simulator, edges = Simulator(circuit), []
    state, reset_clocks = simulator.powered_up(simulator.chosen(bench.power_up))
    run = [*reset_clocks, *clocks, *[simulator.idle] * circuit.latency]
    for number, (valid, data) in enumerate(run):
        resetting, word = number < len(reset_clocks), value_in(data)
        clock = (valid, simulator.constant(word, circuit.in_width))
        outputs, following = simulator.step(state, clock, resetting)
        inputs = {"reset": resetting, "reset-low": not resetting, "in-valid": valid[0], "in": word}
        seen = {"out-valid": outputs[:2], "out": outputs[2:]}
        driven = {wire: int(inputs[role]) for role, wire in roles.wires.items() if role in inputs}
        observed = {
            wire: _bits(seen[role])
            for role, wire in roles.wires.items()
            if role in seen and wire.name != "1"
        }
        edges.append(Edge(resetting, {**roles.held, **driven}, observed, _bits(state)[::-1]))
        state = following
    names = tuple(each.name for each in circuit.flip_flops)
    chosen = {names[number]: bit for number, bit in bench.power_up if number < len(names)}
    return Trace(names, chosen, edges)


def trace_of_input(bench: Bench, spelled: str) -> Trace:
    """Run an input, as a witness spells it."""
    return _traced(bench, bench.trace(spelled))


def trace_of_letters(bench: Bench, letters: Sequence[int]) -> Trace:
    """Run letters of the bench's machine, from its start."""
    return trace_of_input(bench, bench.spelled(letters))


def random_trace(bench: Bench, random: Seeded, clocks: int) -> Trace:
    """Run about so many clocks of the bench's timing, with seeded data on every one of them."""
    simulator, coding = Simulator(bench.device.circuit), bench.device.coding
    valids, run = bench.timing.valids, []
    for number in range(clocks):
        valid = random.below(2) if bench.timing.at_random else valids[number % len(valids)]
        word = simulator.constant(random.below(coding.in_values), simulator.circuit.in_width)
        run.append((simulator.constant(valid), word))
    return _traced(bench, run)
