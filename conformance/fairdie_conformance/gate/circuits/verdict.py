"""One judgement from a design's trials: that of the worst, beside a check for each timing."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import get_args

from fairdie_conformance.claims.claim import Level
from fairdie_conformance.findings.causes import StartUp
from fairdie_conformance.findings.circuits import (
    OfCircuit,
    SeededGaps,
    Setting,
    SpelledByClocks,
    Unreset,
)
from fairdie_conformance.findings.facts import Fact
from fairdie_conformance.findings.flaws import Flaw
from fairdie_conformance.findings.judgement import Check, Judgement, left_out
from fairdie_conformance.findings.machines import UnevenMachine
from fairdie_conformance.findings.scopes import MachineScope, Scope, SourcesScope
from fairdie_conformance.gate.circuits.trials import Trial
from fairdie_conformance.reports.bound_tables import worst_of
from fairdie_conformance.reports.report import Basis, Strength
from fairdie_conformance.subjects.circuit.bench import Bench, is_spelled_by_clocks
from fairdie_conformance.subjects.circuit.power_up import power_up_text


def _weakness(trial: Trial) -> tuple[int, ...]:
    judgement, passed = trial.judgement, trial.judgement.passed
    verdict = ("pass", "undecided", "refuted").index(judgement.verdict)
    if not passed or not judgement.level:
        return (verdict,)
    strength = get_args(Strength).index(passed.strength)
    return verdict, strength, trial.bench.idle_data_sampled, -get_args(Level).index(judgement.level)


def worst(trials: Sequence[Trial]) -> Trial:
    """Return the first of the trials that fared worst."""
    return max(trials, key=_weakness)


def _timing(bench: Bench) -> str:
    return str(bench.timing) if "in-valid" in bench.device.roles.wires else ""


def _witness_notes(bench: Bench, flaw: Flaw) -> Iterator[Fact]:
    wires = bench.device.roles.wires
    if any(is_spelled_by_clocks(line) for each in flaw.evidence for line in each.inputs):
        yield SpelledByClocks(wires["in"].name, wires["in-valid"].name)
    elif bench.timing.gaps[1:]:
        yield SeededGaps(bench.timing.gaps)
    if bench.power_up:
        yield Unreset(power_up_text(bench))
    yield from flaw.notes
    has_others = bench.power_up or bench.device.gaps[1:]
    if has_others and any(isinstance(each, StartUp) for each in flaw.notes):
        yield OfCircuit.DISCARD_TRIED_ONCE


def _placed(check: Check, bench: Bench) -> Check:
    """Note under which timing and power-up something went wrong."""
    if not check.required or check.status == "holds":
        return check
    if shown := check.counterexample:
        flaw = replace(shown.flaw, notes=tuple(_witness_notes(bench, shown.flaw)))
        shown = replace(shown, flaw=flaw)
    # A machine's flaw names its timing already.
    timing = "" if isinstance(check.what, UnevenMachine) else _timing(bench)
    setting = Setting(timing, power_up_text(bench))
    return replace(check, counterexample=shown, setting=setting)


def _timing_checks(trials: Sequence[Trial], shown: Trial) -> Iterator[Check]:
    """Say how each timing fared, unless it is the one that the other checks fault."""
    for timing, group in groupby(trials, lambda each: each.bench.timing):
        power_ups = list(group)
        judgement = worst(power_ups).judgement
        if passed := judgement.passed:
            basis: Basis = "sampled" if passed.strength == "sampled" else "proved"
            setting = Setting(str(timing), power_ups=len(power_ups))
            yield Check("timing", "holds", passed, basis=basis, setting=setting)
        elif timing != shown.bench.timing:
            what = judgement.deciding.what
            what = OfCircuit.THE_SAME if what == shown.judgement.deciding.what else what
            yield replace(left_out("timing", what), setting=Setting(str(timing)))


def _gathered(scopes: Sequence[Scope], trials: Sequence[Trial]) -> list[Scope]:
    """Let one trial's proofs and bounds stand for those of all."""
    every = [scope for each in trials for scope in each.judgement.scopes]
    machines = [each for each in every if isinstance(each, MachineScope)]
    stated = [each for each in every if isinstance(each, SourcesScope)]
    proofs = tuple(proof for each in machines for proof in each.proofs)
    bounds = tuple(worst_of(each.bounds for each in stated))
    gathered = []
    for scope in scopes:
        if isinstance(scope, MachineScope):
            scope = replace(scope, proofs=proofs)
        elif isinstance(scope, SourcesScope):
            scope = replace(scope, bounds=bounds)
        gathered.append(scope)
    return gathered


def combined(trials: Sequence[Trial], false_alarm: float) -> Judgement:
    """Gather trials. `false_alarm` is the chance that they shared."""
    shown = worst(trials)
    judgement = shown.judgement
    scopes = {each.way: each for each in _gathered(judgement.scopes, trials)}
    checks = []
    for check in judgement.checks:
        what = scopes[check.what.way] if isinstance(check.what, Scope) else check.what
        risk = check.false_alarm and false_alarm
        checks.append(_placed(replace(check, what=what, false_alarm=risk), shown.bench))
    if _timing(shown.bench) or trials[1:]:
        place = 1 + max(at for at, each in enumerate(checks) if each.name == checks[0].name)
        checks[place:place] = _timing_checks(trials, shown)
    grounds = judgement.grounds
    if grounds and grounds.proof:
        grounds = replace(grounds, proof=scopes[grounds.proof.way])
    assumed = (fact for each in trials for fact in each.judgement.assumptions)
    return replace(
        judgement,
        checks=tuple(checks),
        grounds=grounds,
        scopes=tuple(scopes.values()),
        assumptions=tuple(dict.fromkeys(assumed)),
        timings=tuple(dict.fromkeys(filter(None, (_timing(each.bench) for each in trials)))),
    )
