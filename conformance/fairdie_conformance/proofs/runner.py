"""Running statements."""

from collections.abc import Sequence
from time import perf_counter

from fairdie_conformance.proofs.statement import (
    CounterexampleError,
    Scale,
    Statement,
    Tally,
)
from fairdie_conformance.proofs.subjects import Subjects
from fairdie_conformance.reports.progress import Progress, no_progress
from fairdie_conformance.reports.proofs import Report, Row


def run_row(statement: Statement, subjects: Subjects, scale: Scale) -> Row:
    """Check one statement. It holds only if its check ran to the end and examined something."""
    tally, started = Tally(), perf_counter()
    covered = failure = None
    try:
        covered = statement.check(tally, subjects, scale)
    except CounterexampleError as error:
        failure = str(error)
    except Exception as error:  # One broken subject must not hide the other rows.
        failure = f"the check crashed: {error!r}"
    if failure is None and not tally.cases:
        covered, failure = None, "the check examined no case"
    return Row(
        name=statement.name,
        claim=statement.claim,
        method=statement.method,
        holds=failure is None,
        cases=tally.cases,
        range=covered,
        failure=failure,
        seconds=round(perf_counter() - started, 3),
    )


def run(statements: Sequence[Statement], scale: Scale, progress: Progress = no_progress) -> Report:
    """Check statements against the real subjects."""
    rows: list[Row] = []
    for each in statements:
        progress(len(rows), len(statements), each.name)
        rows.append(run_row(each, Subjects(), scale))
    return Report(scale.value, tuple(rows))
