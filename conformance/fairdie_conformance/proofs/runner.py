"""Running statements, and the one report that every rendering is made from."""

from collections.abc import Iterable
from dataclasses import dataclass
from time import perf_counter

from fairdie_conformance.proofs.statement import (
    CounterexampleError,
    Method,
    Scale,
    Statement,
    Tally,
)
from fairdie_conformance.proofs.subjects import Subjects


@dataclass(frozen=True)
class Row:
    """The outcome of one statement. It has either the `range` that it covered or a `failure`."""

    name: str
    claim: str
    method: Method
    holds: bool
    cases: int
    range: str | None
    failure: str | None
    seconds: float


@dataclass(frozen=True)
class Report:
    """The outcome of a run."""

    scale: Scale
    rows: tuple[Row, ...]

    @property
    def holds(self) -> bool:
        return bool(self.rows) and all(row.holds for row in self.rows)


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


def run(statements: Iterable[Statement], scale: Scale) -> Report:
    """Check statements against the real subjects."""
    return Report(scale, tuple(run_row(each, Subjects(), scale) for each in statements))
