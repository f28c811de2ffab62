"""The account of which wires of a design were judged, and how they were read."""

from collections.abc import Iterator, Sequence

from fairdie_conformance.reports.circuit import Circuit, Setting, Signal
from fairdie_conformance.subjects.circuit.bench import Bench
from fairdie_conformance.subjects.circuit.design import ROLES
from fairdie_conformance.subjects.circuit.device import Device
from fairdie_conformance.subjects.circuit.names import looks_active_low
from fairdie_conformance.subjects.circuit.reading.pragmas import left_out
from fairdie_conformance.subjects.circuit.simulation import RESET_CLOCKS
from fairdie_conformance.support.text import counted


def _role_notes(device: Device, role: str, latency: int) -> Iterator[str]:
    circuit, coding = device.circuit, device.coding
    if role in device.roles.cut:
        yield "cut from its driver"
    if role in device.roles.active_low:
        yield "active low"
    elif role != "reset-low" and any(map(looks_active_low, device.roles.named(role))):
        yield "read as active high, though the name suggests active low"
    if role == "clock" and circuit.falling_edge:
        yield "falling edge"
    if role in ("reset", "reset-low"):
        yield f"active for {RESET_CLOCKS} clocks at the start"
    if role == "in" and coding.symbols_per_word > 1:
        yield f"{coding.symbols_per_word} samples at once, most significant first"
    if role == "in" and "in-valid" not in device.roles.wires:
        yield "a sample on every clock"
    if role == "out" and coding.digits_per_word > 1:
        yield f"{coding.digits_per_word} digits at once, most significant first"
    if role == "out" and latency:
        yield f"latency {counted(latency, 'clock')}"
    if role == "out" and "out-valid" not in device.roles.wires:
        yield "read on every clock"


def described(device: Device, benches: Sequence[Bench]) -> Circuit:
    roles, signals = device.roles, []
    latency = max(each.circuit.latency + each.drain for each in benches)
    for role in filter(roles.wires.__contains__, ROLES):
        wire, note = roles.wires[role], "; ".join(_role_notes(device, role, latency))
        signals.append(Signal(role, wire.name, len(wire.nets), role in roles.guessed, note))
    for wire, value in roles.held.items():
        note = f"at {value}" + "; the name suggests active low" * looks_active_low(wire)
        signals.append(Signal("held", wire.name, len(wire.nets), wire in roles.enables, note))
    return Circuit(
        top=device.top,
        top_guessed=not device.design.top,
        signals=signals,
        flip_flops=len(device.circuit.flip_flops),
        timings=list(dict.fromkeys(each.covered.name(has_gaps=True) for each in benches)),
        parameters=[
            Setting(each.name, each.text, each.used or each.verilog)
            for each in device.design.parameters
        ],
        left_out=left_out(device.design),
    )
