"""Judging a design's benches one after another, until one is refuted."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from msgspec import structs

from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.claims.settings import Settings
from fairdie_conformance.gate.exhaustive import long_runs
from fairdie_conformance.gate.exhaustive import planning as exhaustive
from fairdie_conformance.gate.machines import planning as machines
from fairdie_conformance.gate.plan import Stages, stages_for
from fairdie_conformance.gate.record import Record
from fairdie_conformance.gate.witness import check_command
from fairdie_conformance.reports import phrases
from fairdie_conformance.reports.report import (
    Evidence,
    Finding,
    Result,
    Witness,
    not_checked,
    undecided,
    verdict_of,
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

Judge = Callable[[Bench, Settings, Stages], Result]


@dataclass(frozen=True)
class Trial:
    bench: Bench
    result: Result


def _decided_by(finding: Finding, claim: Claim, bench: Bench, settings: Settings) -> Trial:
    """End a trial before the gate has seen its bench."""
    findings = [finding, not_checked("the rest", phrases.NOTHING_ELSE_CHECKED)]
    result = Result(
        name="",
        subject=str(bench),
        claim=claim.keys(),
        verdict=verdict_of(findings),
        level=None,
        summary=phrases.failed_text(findings),
        findings=findings,
        seed=str(settings.seed),
    )
    return Trial(bench, result)


def _idle_data_finding(error: IdleDataError, claim: Claim, settings: Settings) -> Finding:
    bench, evidence = error.bench, []
    samples = sum(valid[0] for valid, _ in error.traces[0]) * bench.device.coding.symbols_per_word
    for trace in error.traces:
        line = bench.answer_lines(Simulator(bench.device.circuit), trace).strip() or b"-"
        answer = spell_answer(parse_answer(line, claim, samples))
        evidence.append(Evidence(answer, None, [spell_trace(trace)], line.decode()))
    source = bench.device.roles.wires["in"].name
    return Finding(
        check=claim.levels[0],
        status="refuted",
        basis="proved",
        required=True,
        detail=f"the output depends on what `{source}` holds on a clock with no sample",
        lengths=[samples],
        witness=Witness(
            reason="idle-data",
            length=samples,
            evidence=evidence,
            replay=check_command(claim, bench, settings),
        ),
    )


def _with_sampled_idle_data(result: Result, settings: Settings) -> Result:
    """Weaken a pass that holds for zeros on idle clocks, and was only seen to for other data."""
    detail = "seeded data on idle clocks changed no output, but only zeros there are covered"
    if settings.proved:
        findings = [undecided("proved", detail), *result.findings]
        changes = {"verdict": verdict_of(findings), "strength": None, "summary": detail}
        return structs.replace(result, findings=findings, **changes)
    finding = Finding(
        check="idle data", status="holds", basis="sampled", required=True, detail=detail
    )
    summary = f"{result.summary} (idle data sampled)"
    return structs.replace(result, findings=[*result.findings, finding], summary=summary)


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
    every_length = machines.claims_every_length(record) and not claim.thresholds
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
                result = judge(bench, share, _stages(bench, claim, settings, is_lost))
                if bench.idle_data_sampled and result.verdict == "pass":
                    result = _with_sampled_idle_data(result, settings)
                yield Trial(bench, result)
                is_lost = is_lost or isinstance(bench.machine, str)
        except IdleDataError as error:
            finding = _idle_data_finding(error, claim, settings)
            yield _decided_by(finding, claim, error.bench, settings)
        except UndecidedError as error:
            yield _decided_by(undecided("answers", str(error)), claim, whole, settings)
