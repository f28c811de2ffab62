"""Judging a design under each of its timings and power-ups."""

from dataclasses import replace

from fairdie_conformance.claims.claim import Claim, as_flags
from fairdie_conformance.claims.settings import Settings
from fairdie_conformance.findings.circuits import OtherWires, SilentWhileWaiting
from fairdie_conformance.findings.judgement import Check, Judgement, left_out
from fairdie_conformance.gate.circuits.assumptions import assumptions_of
from fairdie_conformance.gate.circuits.schedule import trials
from fairdie_conformance.gate.circuits.tie import Tie, tie_of
from fairdie_conformance.gate.circuits.trials import Trial
from fairdie_conformance.gate.circuits.verdict import combined
from fairdie_conformance.gate.plan import Stages
from fairdie_conformance.gate.run import judge_claim
from fairdie_conformance.reports.progress import Progress
from fairdie_conformance.subjects.circuit.bench import Bench
from fairdie_conformance.subjects.circuit.device import Device
from fairdie_conformance.subjects.circuit.netlist import Netlist
from fairdie_conformance.support.workers import Workers


def _doubted_guess(device: Device, done: list[Trial]) -> list[Check]:
    """A status flag that is taken for in-ready can silence a design, but so can a real fault."""
    if "in-ready" in device.roles.guessed and all(each.is_silent for each in done):
        ready = device.roles.wires["in-ready"]
        return [Check("answers", "undecided", SilentWhileWaiting(ready.name))]
    return []


def judge_design(
    claim: Claim,
    device: Device,
    netlist: Netlist,
    settings: Settings,
    workers: Workers,
    progress: Progress,
) -> tuple[Judgement, list[Trial], Tie]:
    """Return the judgement on the whole, the trials up to the first refuted, and their tie."""

    def judge(bench: Bench, share: Settings, stages: Stages) -> Judgement:
        def shown(ended: int, planned: int | None, doing: str) -> None:
            progress(ended, planned, f"{bench.timing_name}: {doing}".removeprefix(": "))

        return judge_claim(claim, bench, share, workers, shown, stages)

    done = []
    for trial in trials(device, claim, settings, judge):
        done.append(trial)
        if trial.judgement.verdict == "refuted":
            break
    whole, wires = combined(done, settings.false_alarm), device.roles.wires
    outside = left_out("other wires", OtherWires(wires["in"].name, wires["out"].name))
    judgement = replace(
        whole,
        checks=(*_doubted_guess(device, done), *whole.checks, outside),
        assumptions=(*whole.assumptions, *assumptions_of(device, done)),
        reproduce=device.design.rerun(as_flags(claim.keys() | settings.keys())),
    )
    tie = Tie()
    if judgement.verdict != "undecided":
        progress(0, None, "running the source in a simulator")
        tie = tie_of(netlist, done, settings.seed)
    return tie.applied_to(judgement), done, tie
