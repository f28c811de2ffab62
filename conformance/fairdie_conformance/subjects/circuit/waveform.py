"""What a simulator would show of one input on a bench."""

from collections import defaultdict

from fairdie_conformance.reports.vcd import Waveform
from fairdie_conformance.subjects.circuit.bench import Bench
from fairdie_conformance.subjects.circuit.simulation import Clock, Rails, Simulator, value_in


def _bits(rails: Rails) -> str:
    pairs = zip(rails[::2], rails[1::2], strict=True)
    return "".join("1" if one else "0" if zero else "x" for one, zero in pairs)[::-1]


def waveform_of(bench: Bench, spelled: str) -> Waveform:
    """Run a witness's input from power-up. Inputs change half a clock before the active edge."""
    circuit, roles = bench.device.circuit, bench.device.roles
    simulator = Simulator(circuit)
    state, resetting = simulator.powered_up(simulator.chosen(bench.power_up))
    clocks: list[Clock] = [*resetting, *bench.trace(spelled), *[simulator.idle] * circuit.latency]
    signals: defaultdict[str, list[str]] = defaultdict(list)
    registers: defaultdict[str, list[str]] = defaultdict(list)
    for number, (valid, data) in enumerate(clocks):
        reset = number < len(resetting)
        clock = (valid, simulator.constant(value_in(data), circuit.in_width))
        for after_edge in (False, True):
            outputs, following = simulator.step(state, clock, reset)
            by_role = {
                "clock": f"{after_edge != circuit.falling_edge:d}",
                "reset": f"{reset:d}",
                "reset-low": f"{not reset:d}",
                "in-valid": _bits(valid),
                "in": _bits(clock[1]),
                "out-valid": _bits(outputs[:2]),
                "out": _bits(outputs[2:]),
            }
            shown = {wire.name: f"{at:0{len(wire.nets)}b}" for wire, at in roles.held.items()}
            shown |= {roles.wires[at].name: by_role[at] for at in by_role if at in roles.wires}
            for name, value in shown.items():
                signals[name].append(value)
            for flip_flop, value in zip(circuit.flip_flops, _bits(state)[::-1], strict=True):
                if flip_flop.name not in shown:
                    registers[flip_flop.name].append(value)
            if not after_edge:
                state = following
    return Waveform(spelled, signals, registers)
