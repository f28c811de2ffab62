"""Judging a design's benches one after another, until one is refuted."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.claims.settings import Settings
from fairdie_conformance.findings.circuits import IdleDataMatters, OfCircuit
from fairdie_conformance.findings.flaws import Flaw
from fairdie_conformance.findings.judgement import Check, Counterexample, Judgement, left_out
from fairdie_conformance.findings.runs import Broken, OfRun
from fairdie_conformance.gate.exhaustive import long_runs
from fairdie_conformance.gate.exhaustive import planning as exhaustive
from fairdie_conformance.gate.machines import planning as machines
from fairdie_conformance.gate.plan import Stages, stages_for
from fairdie_conformance.gate.record import Record
from fairdie_conformance.gate.witness import check_command
from fairdie_conformance.reports.report import (
    Evidence,
)
from fairdie_conformance.subjects.circuit.bench import Bench, spell_trace
from fairdie_conformance.subjects.circuit.design import Design
from fairdie_conformance.subjects.circuit.device import Device, load_device
from fairdie_conformance.subjects.circuit.idle_data import IdleDataError
from fairdie_conformance.subjects.circuit.power_up import MOST_POWER_UPS, benches
from fairdie_conformance.subjects.circuit.simulation import Simulator
from fairdie_conformance.subjects.circuit.timing import Timing, timing_of
from fairdie_conformance.subjects.lines import parse_answer, spell_answer
from fairdie_conformance.subjects.machine import STATE_LIMIT
from fairdie_conformance.support.errors import UndecidedError

# Where no proof of every length is at stake, states are only explored if that is quick.
_FEW_STATES = 2**15


_PROOFS: Stages = ((exhaustive.units,), (machines.units,))

Judge = Callable[[Bench, Settings, Stages], Judgement]


@dataclass(frozen=True)
class Trial:
    bench: Bench
    judgement: Judgement


def _decided_by(check: Check, claim: Claim, bench: Bench, settings: Settings) -> Trial:
    """End a trial before the gate has seen its bench."""
    checks = (check, left_out("the rest", OfRun.NOTHING_ELSE_CHECKED))
    return Trial(
        bench, Judgement(claim=claim, subject=str(bench), seed=settings.seed, checks=checks)
    )


def _idle_data_check(error: IdleDataError, claim: Claim, settings: Settings) -> Check:
    bench, evidence = error.bench, []
    samples = sum(valid[0] for valid, _ in error.traces[0]) * bench.device.coding.symbols_per_word
    for trace in error.traces:
        line = bench.answer_lines(Simulator(bench.device.circuit), trace).strip() or b"-"
        answer = spell_answer(parse_answer(line, claim, samples))
        evidence.append(Evidence(answer, None, [spell_trace(trace)], line.decode()))
    fact = IdleDataMatters(bench.device.roles.wires["in"].name)
    flaw = Flaw("idle-data", fact, samples, evidence)
    shown = Counterexample(flaw, replay=check_command(claim, bench, settings))
    return Check(claim.levels[0], "refuted", fact, basis="proved", counterexample=shown)


def _with_sampled_idle_data(judgement: Judgement, settings: Settings) -> Judgement:
    """Weaken a pass that holds for zeros on idle clocks, and was only seen to for other data."""
    fact = OfCircuit.IDLE_DATA_SAMPLED
    if settings.proved:
        return replace(judgement, checks=(Check("proved", "undecided", fact), *judgement.checks))
    sampled = Check("idle data", "holds", fact, basis="sampled")
    assumptions = (*judgement.assumptions, OfCircuit.IDLE_DATA_IGNORED)
    return replace(judgement, checks=(*judgement.checks, sampled), assumptions=assumptions)


def _stages(bench: Bench, claim: Claim, settings: Settings, is_lost: bool) -> Stages:
    """Say how a bench is judged. `is_lost` tells that an earlier one had no machine.

    Sampling asks the simulation that made the machine, so it adds nothing to a proof of every
    length. With no machine that claim cannot pass, and one search for a witness is enough.
    """
    usual = stages_for(claim, settings)
    is_plain = claim.require == "uniform" and not claim.narrowed and not settings.samples
    if not is_plain or not machines.claims_every_length(Record(claim, bench, settings)):
        return usual
    if isinstance(bench.machine, str) and not is_lost:
        return tuple(stage for stage in usual if long_runs.units not in stage)
    return _PROOFS


def any_bench(design: Design, claim: Claim, settings: Settings) -> Bench:
    """Return the first bench that `trials` judges, for those who only want answers."""
    device = load_device(design, claim)
    whole = Bench(device, timing_of(device.gaps[0], settings.seed, every_length=False))
    try:
        return next(benches(whole, _FEW_STATES, settings.seed))
    except IdleDataError:
        return replace(whole, zero_when_idle=True)


def trials(device: Device, claim: Claim, settings: Settings, judge: Judge) -> Iterator[Trial]:
    """Yield the trial of each bench. They share the chance of a false alarm."""
    record = Record(claim, Bench(device, Timing((0,))), settings)
    # Unless it is asked for, a threshold is judged at some lengths, for which gaps must be fixed.
    every_length = machines.claims_every_length(record)
    is_lost = False
    for gap in device.gaps:
        whole = Bench(device, timing_of(gap, settings.seed, every_length))
        needs_machine = claim.narrowed or (every_length and not is_lost)
        try:
            for bench in benches(
                whole, STATE_LIMIT if needs_machine else _FEW_STATES, settings.seed
            ):
                sharers = len(device.gaps) * (MOST_POWER_UPS if bench.power_up else 1)
                share = replace(settings, false_alarm=settings.false_alarm / sharers)
                judgement = judge(bench, share, _stages(bench, claim, settings, is_lost))
                if bench.idle_data_sampled and judgement.passed:
                    judgement = _with_sampled_idle_data(judgement, settings)
                yield Trial(bench, judgement)
                is_lost = is_lost or isinstance(bench.machine, str)
        except IdleDataError as error:
            check = _idle_data_check(error, claim, settings)
            yield _decided_by(check, claim, error.bench, settings)
        except UndecidedError as error:
            check = Check("answers", "undecided", Broken(str(error)))
            yield _decided_by(check, claim, whole, settings)
