"""The check of a design, from its files to its result and its waveforms."""

from pathlib import Path

from msgspec.structs import replace

from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.claims.settings import Settings
from fairdie_conformance.gate.circuits.check import judge_design
from fairdie_conformance.gate.circuits.tie import Tie
from fairdie_conformance.gate.circuits.trials import Trial
from fairdie_conformance.gate.circuits.verdict import worst
from fairdie_conformance.reports import vcd
from fairdie_conformance.reports.progress import Progress
from fairdie_conformance.reports.report import Result
from fairdie_conformance.subjects.circuit.design import Design
from fairdie_conformance.subjects.circuit.device import device_of
from fairdie_conformance.subjects.circuit.netlist import read_netlist
from fairdie_conformance.subjects.circuit.waveform import waveform_of
from fairdie_conformance.support.files import check_writable, write_file
from fairdie_conformance.support.workers import Workers
from fairdie_conformance.wording.results import result_of
from fairdie_conformance.wording.wires import described


def _write_waveforms(path: Path, trial: Trial, tie: Tie) -> None:
    """A witness on gates that the simulator contradicts shows nothing."""
    inputs = [] if tie.is_broken else trial.witness_inputs
    waveforms = [tie.waveform] if tie.waveform else [waveform_of(trial.bench, at) for at in inputs]
    if waveforms:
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
    netlist = read_netlist(design)
    device = device_of(design, netlist, claim)
    judgement, done, tie = judge_design(claim, device, netlist, settings, workers, progress)
    if design.vcd_path:
        _write_waveforms(design.vcd_path, worst(done), tie)
    circuit = described(device, [each.bench for each in done])
    return replace(result_of(judgement, name), circuit=circuit)
