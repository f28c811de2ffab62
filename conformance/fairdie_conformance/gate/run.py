"""One check from start to end: plan, run the units, decide."""

from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from functools import partial

from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.claims.settings import Settings
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.findings import Record, result_of
from fairdie_conformance.gate.outcome import Outcome
from fairdie_conformance.gate.plan import Unit, plan
from fairdie_conformance.gate.published import vector_units
from fairdie_conformance.reports.progress import Progress, no_progress
from fairdie_conformance.reports.report import Result
from fairdie_conformance.subjects.command import Implementation, ImplementationError
from fairdie_conformance.support.errors import UndecidedError
from fairdie_conformance.support.seeded import Seeded
from fairdie_conformance.support.workers import Workers

_DOING = {
    "length": "length {}, all inputs",
    "tree": "the tree, level by level",
    "classes": "length {}, small classes",
    "sample": "length {}, sampled classes",
    "vectors": "published vectors",
}


def _perform(
    unit: Unit, claim: Claim, implementation: Implementation, settings: Settings
) -> Outcome:
    outcome, random = Outcome(unit.scope, unit.length), Seeded(settings.seed, unit.name)
    try:
        unit.work(Examiner(claim, implementation, unit.name, random, settings.false_alarm, outcome))
    except UndecidedError as error:
        outcome.error = str(error)
        outcome.stderr = error.stderr if isinstance(error, ImplementationError) else ""
    return outcome


def check_claim(
    claim: Claim,
    implementation: Implementation,
    settings: Settings,
    workers: Workers,
    name: str = "claim",
    progress: Progress = no_progress,
) -> Result:
    """Judge an implementation. The result does not depend on where or how fast units ran."""
    stages = [plan(claim, settings), vector_units(claim) if claim.require == "exact" else []]
    units, lowest = [unit for stage in stages for unit in stage], claim.levels[0]
    tests = max(sum(unit.scope == "sample" for unit in units), 1)
    share = replace(settings, false_alarm=settings.false_alarm / tests)
    outcomes: list[Outcome] = []
    for stage in stages:
        tasks: list[Callable[[], Outcome]]
        tasks = [partial(_perform, unit, claim, implementation, share) for unit in stage]
        with closing(workers.results(tasks)) as results:
            for unit in stage:
                progress(len(outcomes), len(units), _DOING[unit.scope].format(unit.length))
                try:
                    outcomes.append(next(results))
                except UndecidedError as error:
                    outcomes.append(Outcome(unit.scope, unit.length, error=str(error)))
                if outcomes[-1].error or lowest in outcomes[-1].flaws:
                    break
        if outcomes[-1].error:
            break
    return result_of(Record(claim, implementation, settings, units, outcomes), name)
