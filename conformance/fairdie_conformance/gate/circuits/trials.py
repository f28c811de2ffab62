"""Having the gate judge one bench of a design."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.claims.settings import Settings
from fairdie_conformance.findings.circuits import IdleDataMatters, OfCircuit
from fairdie_conformance.findings.flaws import Flaw
from fairdie_conformance.findings.judgement import Check, Counterexample, Judgement, left_out
from fairdie_conformance.findings.runs import OfRun
from fairdie_conformance.gate.exhaustive import long_runs
from fairdie_conformance.gate.machines import planning as machines
from fairdie_conformance.gate.plan import Stages, stages_for
from fairdie_conformance.gate.record import Record
from fairdie_conformance.gate.witness import check_command
from fairdie_conformance.reports.report import Evidence
from fairdie_conformance.subjects.circuit.bench import Bench
from fairdie_conformance.subjects.circuit.idle_data import IdleDataError
from fairdie_conformance.subjects.forms import parse_answer
from fairdie_conformance.subjects.lines import spell_answer

Judge = Callable[[Bench, Settings, Stages], Judgement]


@dataclass(frozen=True, eq=False)
class Trial:
    bench: Bench
    judgement: Judgement

    @property
    def is_silent(self) -> bool:
        """Whether all that kept it from passing is that there was no output."""
        judgement = self.judgement
        return judgement.verdict == "undecided" and judgement.deciding.what is OfRun.NO_OUTPUT

    @property
    def witness_inputs(self) -> list[str]:
        shown = (each.counterexample for each in self.judgement.checks if each.required)
        evidence = (each for one in shown if one for each in one.flaw.evidence)
        return list(dict.fromkeys(line for each in evidence for line in each.inputs))


def decided_by(check: Check, claim: Claim, bench: Bench, settings: Settings) -> Trial:
    """End a trial before the gate has seen its bench."""
    checks = (check, left_out("the rest", OfRun.NOTHING_ELSE_CHECKED))
    return Trial(
        bench, Judgement(claim=claim, subject=str(bench), seed=settings.seed, checks=checks)
    )


def idle_data_trial(error: IdleDataError, claim: Claim, settings: Settings) -> Trial:
    """Refute a bench by two inputs that differ only on idle clocks."""
    bench, coding, evidence = replace(error.bench, drain=0), error.bench.device.coding, []
    samples = sum(each.valid[0] for each in error.traces[0]) * coding.symbols_per_word
    for spelled in map(bench.spelled_clocks, error.traces):
        words = bench.finish(bench.run_of(spelled)).words
        line = coding.answer_lines(words, [samples] * len(words), 1).strip() or b"-"
        answer = spell_answer(parse_answer(line, claim, samples))
        evidence.append(Evidence(answer, None, [spelled], line.decode()))
    fact = IdleDataMatters(bench.device.roles.wires["in"].name)
    flaw = Flaw("idle-data", fact, samples, evidence)
    shown = Counterexample(flaw, replay=check_command(claim, bench, settings))
    check = Check(claim.levels[0], "refuted", fact, basis="proved", counterexample=shown)
    return decided_by(check, claim, bench, settings)


def _with_sampled_idle_data(judgement: Judgement, settings: Settings) -> Judgement:
    """Weaken a pass that holds for zeros on idle clocks, and was only seen to for other data."""
    fact = OfCircuit.IDLE_DATA_SAMPLED
    if settings.proved:
        return replace(judgement, checks=(Check("proved", "undecided", fact), *judgement.checks))
    sampled = Check("idle data", "holds", fact, basis="sampled")
    assumptions = (*judgement.assumptions, OfCircuit.IDLE_DATA_IGNORED)
    return replace(judgement, checks=(*judgement.checks, sampled), assumptions=assumptions)


def is_about_every_length(bench: Bench, claim: Claim, settings: Settings) -> bool:
    record = Record(claim, bench, settings)
    return machines.claims_every_length(record) or machines.claims_stream(record)


def _never_silent(judgement: Judgement, bench: Bench) -> Judgement:
    """Only its states can show that a design stays silent. It may speak after the inputs tried."""
    checks = (
        replace(each, what=bench.obstacle) if each.what is OfRun.NO_OUTPUT else each
        for each in judgement.checks
    )
    return replace(judgement, checks=tuple(checks))


def _stages(bench: Bench, claim: Claim, settings: Settings, is_lost: bool) -> Stages:
    """Say how a bench is judged.

    Sampling asks the simulation that made the machine, so it adds nothing to a proof of every
    length. With no machine that claim cannot pass, and one search for a witness is enough.
    """
    usual = stages_for(claim, settings)
    is_plain = (
        claim.require in ("bounded", "uniform") and not claim.narrowed and not settings.samples
    )
    if not is_plain or not machines.claims_every_length(Record(claim, bench, settings)):
        return usual
    if bench.machine is None and not is_lost:
        return tuple(stage for stage in usual if long_runs.units not in stage)
    listing, proof = usual[:2]
    # The proof finds the shortest pattern of gaps or stalls, where a listing has only a seeded one.
    return (proof, listing) if bench.timing.at_random and not claim.is_stated else (listing, proof)


def trial_of(bench: Bench, claim: Claim, settings: Settings, judge: Judge, is_lost: bool) -> Trial:
    """Judge a bench. `is_lost` tells that an earlier one was undecided."""
    if bench.machine and not bench.machine.emissions.any():
        return decided_by(Check("answers", "undecided", OfRun.NO_OUTPUT), claim, bench, settings)
    judgement = judge(bench, settings, _stages(bench, claim, settings, is_lost))
    if bench.idle_data_sampled and judgement.passed:
        judgement = _with_sampled_idle_data(judgement, settings)
    if bench.machine is None and is_about_every_length(bench, claim, settings):
        judgement = _never_silent(judgement, bench)
    # Whatever else was left open follows from the lack of a machine, so its cause comes first.
    checks = sorted(judgement.checks, key=lambda each: each.what != bench.obstacle)
    return Trial(bench, replace(judgement, checks=tuple(checks)))
