"""What a simulator would show of one input on a bench."""

from collections import defaultdict

from fairdie_conformance.reports.vcd import Waveform
from fairdie_conformance.subjects.circuit.bench import Bench
from fairdie_conformance.subjects.circuit.gates import rails_of
from fairdie_conformance.subjects.circuit.simulation import Rails, value_in


def _bits(rails: Rails) -> str:
    pairs = zip(rails[::2], rails[1::2], strict=True)
    return "".join("1" if one else "0" if zero else "x" for one, zero in pairs)[::-1]


def waveform_of(bench: Bench, spelled: str) -> Waveform:
    """Run a witness's input from power-up. Inputs change half a clock before the active edge."""
    circuit, run = bench.circuit, bench.finish(bench.run_of(spelled))
    simulator, own = run.simulator, 2 * len(circuit.flip_flops)
    before, resets = simulator.powered_up(simulator.chosen(bench.power_up))
    signals: defaultdict[str, list[str]] = defaultdict(list)
    registers: defaultdict[str, list[str]] = defaultdict(list)
    for number, each in enumerate([*resets, *(clock for clock, _ in run.played)]):
        clock = simulator.clock(bool(each.valid[0]), value_in(each.data), bool(each.ready[0]))
        after = simulator.step(before, clock, number < len(resets))[1]
        for after_edge, state in enumerate((before, after[:own] + before[own:])):
            true = simulator.settled(state, clock, number < len(resets))
            level = f"{after_edge != circuit.falling_edge:d}"
            shown = {wire.name: level for wire in bench.device.roles.named("clock")}
            for wire, literals in circuit.wires.items():
                shown[wire.name] = _bits([true[at] for at in rails_of(literals)])
            for name, bits in shown.items():
                signals[name].append(bits)
            for flip_flop, bit in zip(circuit.flip_flops, _bits(state[:own])[::-1], strict=True):
                if flip_flop.name not in shown:
                    registers[flip_flop.name].append(bit)
        before = after
    return Waveform(spelled, signals, registers)
