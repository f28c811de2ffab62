"""One judgement from a design's trials: that of the worst, beside a check for each timing."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import get_args

from fairdie_conformance.claims.claim import Level
from fairdie_conformance.findings.circuits import (
    OfCircuit,
    Setting,
)
from fairdie_conformance.findings.judgement import Check, Judgement, left_out
from fairdie_conformance.findings.machines import UnevenMachine
from fairdie_conformance.findings.scopes import MachineScope, Scope, SourcesScope, StreamScope
from fairdie_conformance.gate.circuits.trials import Trial
from fairdie_conformance.gate.circuits.witnesses import with_setting
from fairdie_conformance.reports.bounds import worst_of
from fairdie_conformance.reports.report import Basis, Strength
from fairdie_conformance.subjects.circuit.bench import Bench
from fairdie_conformance.subjects.circuit.clock_text import is_spelled_by_clocks
from fairdie_conformance.subjects.circuit.power_up import power_up_text


def _weakness(trial: Trial) -> tuple[int, ...]:
    judgement, passed = trial.judgement, trial.judgement.passed
    verdict = ("pass", "undecided", "refuted").index(judgement.verdict)
    if not passed or not judgement.level:
        return (verdict,)
    strength = get_args(Strength).index(passed.strength)
    return verdict, strength, trial.bench.idle_data_sampled, -get_args(Level).index(judgement.level)


def _by_timing(trials: Sequence[Trial]) -> list[list[Trial]]:
    return [list(group) for _, group in groupby(trials, lambda each: each.bench.covered)]


def _heard(trials: Sequence[Trial]) -> list[Trial]:
    """Leave out the timings that are silent from every power-up, unless all are."""
    loud = [group for group in _by_timing(trials) if not all(each.is_silent for each in group)]
    return [each for group in loud for each in group] or list(trials)


def worst(trials: Sequence[Trial]) -> Trial:
    """Return the first of the trials that fared worst. A silent timing does not fail the others."""
    return max(_heard(trials), key=_weakness)


def _placed(check: Check, bench: Bench) -> Check:
    """Note under which timing and power-up something went wrong."""
    if not check.required or check.status == "holds":
        return check
    if shown := check.counterexample:
        shown = replace(shown, flaw=with_setting(shown.flaw, bench))
        if not any(is_spelled_by_clocks(at) for each in shown.flaw.evidence for at in each.inputs):
            bench = replace(bench, timing=replace(bench.timing, at_random=False))
    # A machine's flaw names its timing already.
    timing = "" if isinstance(check.what, UnevenMachine) else bench.timing_name
    setting = Setting(timing, power_up_text(bench))
    return replace(check, counterexample=shown, setting=setting)


def _timing_checks(trials: Sequence[Trial], shown: Trial) -> Iterator[Check]:
    """Say how each timing fared, unless it is the one that the other checks fault."""
    for power_ups in _by_timing(trials):
        judgement, name = worst(power_ups).judgement, power_ups[0].bench.timing_name
        if passed := judgement.passed:
            basis: Basis = "sampled" if passed.strength == "sampled" else "proved"
            setting = Setting(name, power_ups=len(power_ups))
            yield Check("timing", "holds", passed, basis=basis, setting=setting)
        elif shown not in power_ups:
            what = judgement.deciding.what
            if all(each.is_silent for each in power_ups):
                what = OfCircuit.SILENT
            elif what == shown.judgement.deciding.what:
                what = OfCircuit.THE_SAME
            yield replace(left_out("timing", what), setting=Setting(name))


def _gathered(scopes: Sequence[Scope], trials: Sequence[Trial]) -> list[Scope]:
    """Let one trial's proofs and bounds stand for those of all."""
    every = [scope for each in trials for scope in each.judgement.scopes]
    machines = [each for each in every if isinstance(each, MachineScope)]
    stated = [each for each in every if isinstance(each, SourcesScope | StreamScope)]
    proofs = tuple(proof for each in machines for proof in each.proofs)
    bounds = tuple(worst_of(each.bounds for each in stated))
    gathered = []
    for scope in scopes:
        if isinstance(scope, MachineScope):
            scope = replace(scope, proofs=proofs)
        elif isinstance(scope, SourcesScope | StreamScope):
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
    if shown.bench.timing_name or trials[1:]:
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
        timings=tuple(dict.fromkeys(filter(None, (at.bench.timing_name for at in _heard(trials))))),
    )
