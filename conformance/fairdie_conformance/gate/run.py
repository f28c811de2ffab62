"""One check from start to end: plan each stage, run its units, decide."""

from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from functools import partial

from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.claims.settings import Settings
from fairdie_conformance.gate.causes import explained
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.findings import result_of
from fairdie_conformance.gate.method import Unit
from fairdie_conformance.gate.plan import ALWAYS, STAGES, Stages, plan
from fairdie_conformance.gate.record import Outcome, Record
from fairdie_conformance.reports.progress import Progress, no_progress
from fairdie_conformance.reports.report import Result
from fairdie_conformance.subjects.command import Implementation, ImplementationError
from fairdie_conformance.support.errors import UndecidedError
from fairdie_conformance.support.seeded import Seeded
from fairdie_conformance.support.workers import Workers


def _perform(
    unit: Unit, claim: Claim, implementation: Implementation, settings: Settings, false_alarm: float
) -> Outcome:
    random = Seeded(settings.seed, unit.name)
    examiner = Examiner(claim, implementation, unit.name, random, false_alarm, settings)
    coverage, problem, stderr = None, None, ""
    try:
        coverage = unit.work(examiner)
    except ImplementationError as error:
        problem, stderr = str(error), error.stderr
    except UndecidedError as error:
        problem = str(error)
    return Outcome(
        coverage=coverage,
        flaws=examiner.flaws,
        error=problem,
        stderr=stderr,
        open_questions=tuple(examiner.open_questions),
        saw_tokens=examiner.saw_tokens,
        repeated=examiner.repeated,
        input_digest=examiner.input_digest,
        answer_digest=examiner.answer_digest,
    )


def _run_stage(record: Record, units: list[Unit], workers: Workers, progress: Progress) -> Record:
    """Run units, shortest inputs first, until one breaks or refutes the lowest level."""
    claim, settings = record.claim, record.settings
    ordered = sorted(units, key=lambda unit: unit.length)
    # Stages share the chance of a false alarm equally, and so do the units of a stage.
    sharing = len(STAGES) * max(sum(unit.method.takes_chances for unit in units), 1)
    false_alarm = settings.false_alarm / sharing
    tasks: list[Callable[[], Outcome]] = [
        partial(_perform, unit, claim, record.implementation, settings, false_alarm)
        for unit in ordered
    ]
    planned, ended = (*record.planned, *units), list(record.ended)
    with closing(workers.results(tasks)) as results:
        for unit in ordered:
            progress(len(ended), len(planned), unit.method.doing(unit.length))
            try:
                outcome = next(results)
            except UndecidedError as error:
                outcome = Outcome(None, {}, str(error))
            ended.append((unit, outcome))
            if outcome.error or claim.levels[0] in outcome.flaws:
                break
    return replace(record, planned=planned, ended=tuple(ended))


def _run_stages(record: Record, stages: Stages, workers: Workers, progress: Progress) -> Record:
    for stage in stages:
        if not record.refuted and not record.broken:
            record = _run_stage(record, plan(stage, record), workers, progress)
    if not record.broken:
        record = _run_stage(record, plan(ALWAYS, record), workers, progress)
    return record


def check_claim(
    claim: Claim,
    implementation: Implementation,
    settings: Settings,
    workers: Workers,
    name: str = "claim",
    progress: Progress = no_progress,
    stages: Stages = STAGES,
) -> Result:
    """Judge an implementation. The result does not depend on where or how fast units ran."""

    def recorded(claim: Claim) -> Record:
        return _run_stages(Record(claim, implementation, settings), stages, workers, progress)

    record = recorded(claim)
    return explained(
        result_of(record, name), record, lambda other: result_of(recorded(other), name)
    )
