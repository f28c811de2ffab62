"""A run of a bench as the values of the design's own wires, clock by clock from power-up."""

from collections.abc import Iterator

from fairdie_conformance.subjects.circuit.bench import Bench
from fairdie_conformance.subjects.circuit.gates import rails_of
from fairdie_conformance.subjects.circuit.netlist import Wire
from fairdie_conformance.subjects.circuit.runs import Run
from fairdie_conformance.subjects.circuit.simulation import Clock, Rails, Simulator, value_in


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
