"""Judging a design under each of its timings and power-ups."""

from collections.abc import Iterator
from dataclasses import replace

from fairdie_conformance.claims.claim import Claim, as_flags
from fairdie_conformance.claims.settings import Settings
from fairdie_conformance.findings.circuits import GuessedRoles, HeldWire, OnePattern, OtherWires
from fairdie_conformance.findings.facts import Fact
from fairdie_conformance.findings.judgement import Judgement, left_out
from fairdie_conformance.gate.circuits.trials import Trial, trials
from fairdie_conformance.gate.circuits.verdict import combined
from fairdie_conformance.gate.plan import Stages
from fairdie_conformance.gate.run import judge_claim
from fairdie_conformance.reports.progress import Progress
from fairdie_conformance.subjects.circuit.bench import Bench
from fairdie_conformance.subjects.circuit.design import ROLES
from fairdie_conformance.subjects.circuit.device import Device
from fairdie_conformance.support.workers import Workers


def _assumptions(device: Device, done: list[Trial]) -> Iterator[Fact]:
    roles = device.roles
    for timing in dict.fromkeys(each.bench.timing for each in done):
        if timing.gaps[1:] and not timing.at_random:
            yield OnePattern(timing.gaps)
    yield from (HeldWire(wire.name, value) for wire, value in roles.held.items())
    if guessed := [each for each in ROLES if each in roles.guessed]:
        yield GuessedRoles(tuple((each, roles.wires[each].name) for each in guessed))


def judge_design(
    claim: Claim, device: Device, settings: Settings, workers: Workers, progress: Progress
) -> tuple[Judgement, list[Trial]]:
    """Return the judgement on the whole, and the trials up to the first that is refuted."""

    def judge(bench: Bench, share: Settings, stages: Stages) -> Judgement:
        def shown(ended: int, planned: int | None, doing: str) -> None:
            progress(ended, planned, f"{bench.timing}: {doing}")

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
        checks=(*whole.checks, outside),
        assumptions=(*whole.assumptions, *_assumptions(device, done)),
        reproduce=device.design.rerun(as_flags(claim.keys() | settings.keys())),
    )
    return judgement, done
