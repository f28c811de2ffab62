"""One check from start to end: plan each stage, run its units, decide."""

from contextlib import closing
from dataclasses import replace
from functools import partial

from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.claims.settings import Settings
from fairdie_conformance.findings.judgement import Judgement
from fairdie_conformance.gate.cross_check import Performer
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.method import Unit
from fairdie_conformance.gate.pace import Pace
from fairdie_conformance.gate.plan import ALWAYS, Stages, plan, stages_for
from fairdie_conformance.gate.record import Outcome, Record
from fairdie_conformance.gate.verdict import judgement_of
from fairdie_conformance.reports.progress import Progress, no_progress
from fairdie_conformance.subjects.command import Command, Implementation, ImplementationError
from fairdie_conformance.subjects.fingerprint import file_hashes
from fairdie_conformance.support.errors import UndecidedError
from fairdie_conformance.support.seeded import Seeded
from fairdie_conformance.support.text import printable
from fairdie_conformance.support.workers import Workers


def _perform(
    unit: Unit, claim: Claim, implementation: Implementation, settings: Settings, false_alarm: float
) -> tuple[Outcome, Examiner]:
    random = Seeded(settings.seed, unit.name)
    examiner = Examiner(claim, implementation, unit.name, random, false_alarm, settings)
    coverage, problem, stderr = None, None, ""
    try:
        coverage = unit.work(examiner)
    except ImplementationError as error:
        problem, stderr = str(error), error.stderr
    except UndecidedError as error:
        problem = str(error)
    outcome = Outcome(
        coverage=coverage,
        flaws=examiner.flaws,
        error=problem,
        stderr=stderr,
        open_questions=tuple(examiner.open_questions),
        assumptions=tuple(examiner.assumptions),
        saw_tokens=examiner.saw_tokens,
        repeated=examiner.repeated,
        input_digest=examiner.input_digest,
        answer_digest=examiner.answer_digest,
    )
    return outcome, examiner


def _run_stage(
    record: Record, units: list[Unit], stages: int, performer: Performer, progress: Progress
) -> Record:
    """Run units, shortest inputs first, until one breaks or refutes the lowest level."""
    claim, settings = record.claim, record.settings
    ordered = sorted(units, key=lambda unit: unit.length)
    # Stages share the chance of a false alarm equally, and so do the units of a stage.
    sharing = stages * max(sum(unit.method.takes_chances for unit in units), 1)
    false_alarm = settings.false_alarm / sharing
    tasks = [
        partial(_perform, unit, claim, record.implementation, settings, false_alarm)
        for unit in ordered
    ]
    planned, ended = (*record.planned, *units), list(record.ended)
    pace = Pace(ordered, claim.model.alphabet, progress)
    with closing(performer.outcomes(tasks, pace.show, pace.costs)) as results:
        for unit in ordered:
            pace.show({})
            try:
                outcome = next(results)
            except UndecidedError as error:
                # This is the workers' failure, so no unit may pass it off as the subject's limit.
                unit, outcome = replace(unit, optional=False), Outcome(None, {}, str(error))
            pace.advance()
            ended.append((unit, outcome))
            if outcome.error or claim.levels[0] in outcome.flaws:
                break
    return replace(record, planned=planned, ended=tuple(ended))


def _run_stages(record: Record, stages: Stages, performer: Performer, progress: Progress) -> Record:
    for stage in stages:
        if not record.refuted and not record.broken:
            record = _run_stage(record, plan(stage, record), len(stages), performer, progress)
    if not record.broken:
        record = _run_stage(record, plan(ALWAYS, record), len(stages), performer, progress)
    return record


def judge_claim(
    claim: Claim,
    implementation: Implementation,
    settings: Settings,
    workers: Workers,
    progress: Progress = no_progress,
    stages: Stages | None = None,
) -> Judgement:
    """Judge an implementation. The judgement does not depend on where or how fast units ran."""
    hashes = {}
    if isinstance(implementation, Command) and (settings.digests or workers.scheduler):
        hashes = file_hashes(implementation, claim)
    with workers.started() as runner:

        def recorded(claim: Claim) -> Record:
            expected = hashes if workers.scheduler else None
            performer = Performer(runner, claim, implementation, expected)
            record = Record(claim, implementation, settings)
            return _run_stages(record, stages or stages_for(claim, settings), performer, progress)

        record = recorded(claim)
        judgement = judgement_of(record)
        if record.refuted:
            from fairdie_conformance.gate.causes import explained  # A pass need not load it.

            judgement = explained(judgement, record, lambda other: judgement_of(recorded(other)))
    files = {f"file {printable(name)}": digest for name, digest in hashes.items()}
    return replace(judgement, sha256={**judgement.sha256, **files})
