"""The check of a design from start to end."""

from collections.abc import Iterator
from pathlib import Path

from msgspec.structs import replace

from fairdie_conformance.claims.claim import Claim, as_flags
from fairdie_conformance.claims.settings import Settings
from fairdie_conformance.gate.circuits.trials import Trial, trials
from fairdie_conformance.gate.circuits.verdict import combined, worst
from fairdie_conformance.gate.plan import Stages
from fairdie_conformance.gate.run import check_claim
from fairdie_conformance.reports import vcd
from fairdie_conformance.reports.circuit import Circuit, Signal
from fairdie_conformance.reports.progress import Progress
from fairdie_conformance.reports.report import Result, not_checked
from fairdie_conformance.subjects.circuit.bench import Bench
from fairdie_conformance.subjects.circuit.design import ROLES, Design
from fairdie_conformance.subjects.circuit.device import Device, load_device
from fairdie_conformance.subjects.circuit.simulation import RESET_CLOCKS
from fairdie_conformance.subjects.circuit.waveform import waveform_of
from fairdie_conformance.support.files import check_writable, write_file
from fairdie_conformance.support.text import counted
from fairdie_conformance.support.workers import Workers


def _role_notes(device: Device, role: str) -> Iterator[str]:
    circuit, coding = device.circuit, device.coding
    if role in device.roles.cut:
        yield "cut from its driver"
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
    if role == "out" and circuit.latency:
        yield f"latency {counted(circuit.latency, 'clock')}"
    if role == "out" and "out-valid" not in device.roles.wires:
        yield "read on every clock"


def _described(device: Device, done: list[Trial]) -> Circuit:
    roles, signals = device.roles, []
    for role in filter(roles.wires.__contains__, ROLES):
        wire, note = roles.wires[role], "; ".join(_role_notes(device, role))
        signals.append(Signal(role, wire.name, len(wire.nets), role in roles.guessed, note))
    for wire, value in roles.held.items():
        signals.append(Signal("held", wire.name, len(wire.nets), False, f"at {value}"))
    return Circuit(
        top=device.top,
        top_guessed=not device.design.top,
        signals=signals,
        flip_flops=len(device.circuit.flip_flops),
        timings=list(dict.fromkeys(str(each.bench.timing) for each in done)),
    )


def _outside(device: Device) -> str:
    source, out = (device.roles.wires[role].name for role in ("in", "out"))
    return f"whatever comes before {source} or after {out}; delays, glitches and metastability"


def _write_waveforms(path: Path, trial: Trial) -> None:
    witnesses = (each.witness for each in trial.result.findings if each.required and each.witness)
    inputs = [line for each in witnesses for evidence in each.evidence for line in evidence.inputs]
    if inputs:
        waveforms = [waveform_of(trial.bench, each) for each in dict.fromkeys(inputs)]
        write_file(path, vcd.render(waveforms))


def check_design(
    claim: Claim,
    design: Design,
    settings: Settings,
    workers: Workers,
    name: str,
    progress: Progress,
) -> Result:
    """Judge a design under each of its timings, and write the witness as a waveform if asked."""
    if design.vcd_path:
        check_writable(design.vcd_path, *design.every_path)
    device, done = load_device(design, claim), []

    def judge(bench: Bench, share: Settings, stages: Stages) -> Result:
        def shown(ended: int, planned: int | None, doing: str) -> None:
            progress(ended, planned, f"{bench.timing}: {doing}")

        return check_claim(claim, bench, share, workers, name, shown, stages)

    for trial in trials(device, claim, settings, judge):
        done.append(trial)
        if trial.result.verdict == "refuted":
            break
    if design.vcd_path:
        _write_waveforms(design.vcd_path, worst(done))
    result = combined(done, settings.false_alarm)
    return replace(
        result,
        name=name,
        findings=[*result.findings, not_checked("other wires", _outside(device))],
        circuit=_described(device, done),
        reproduce=design.rerun(as_flags(claim.keys() | settings.keys())),
    )
