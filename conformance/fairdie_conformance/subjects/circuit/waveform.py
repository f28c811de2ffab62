"""What a simulator would show of one input on a bench."""

from collections import defaultdict

from fairdie_conformance.reports.vcd import Waveform
from fairdie_conformance.subjects.circuit.bench import Bench
from fairdie_conformance.subjects.circuit.traces import flip_flop_bits, moments, wire_bits


def waveform_of(bench: Bench, spelled: str) -> Waveform:
    """Run a witness's input from power-up. Inputs change half a clock before the active edge."""
    circuit, run = bench.circuit, bench.finish(bench.run_of(spelled))
    own = 2 * len(circuit.flip_flops)
    signals: defaultdict[str, list[str]] = defaultdict(list)
    registers: defaultdict[str, list[str]] = defaultdict(list)
    for before, clock, resetting, after in moments(bench, run):
        for after_edge, state in enumerate((before, after[:own] + before[own:])):
            level = f"{after_edge != circuit.falling_edge:d}"
            wires = dict.fromkeys(bench.device.roles.named("clock"), level)
            wires |= wire_bits(run.simulator, state, clock, resetting)
            shown = {wire.name: bits for wire, bits in wires.items()}
            for name, bits in shown.items():
                signals[name].append(bits)
            for flip_flop, bit in zip(
                circuit.flip_flops, flip_flop_bits(bench, state), strict=True
            ):
                if flip_flop.name not in shown:
                    registers[flip_flop.name].append(bit)
    return Waveform(spelled, signals, registers)
