"""The report of `fairdie prove`, as a table and as JSON."""

from dataclasses import dataclass
from io import StringIO
from typing import Literal

import msgspec
from rich import box
from rich.console import Console
from rich.table import Table

from fairdie_conformance.support.text import counted

Method = Literal["symbolic", "Eulerian", "exhaustive", "numerical evidence"]

_WIDTH = 100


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

    scale: str
    rows: tuple[Row, ...]

    @property
    def holds(self) -> bool:
        return bool(self.rows) and all(row.holds for row in self.rows)


def _result(row: Row) -> str:
    if not row.holds:
        return "FAILS"
    return "agrees" if row.method == "numerical evidence" else "holds"


def _summary(report: Report) -> str:
    if not report.holds:
        failed = [row.name for row in report.rows if not row.holds]
        return f"FAIL: {len(failed)} of {counted(len(report.rows), 'row')}: {', '.join(failed)}"
    numerical = sum(row.method == "numerical evidence" for row in report.rows)
    exact = counted(len(report.rows) - numerical, "row")
    return f"PASS: {exact} exact on the range shown, {numerical} with numerical evidence only"


def as_text(report: Report) -> str:
    """Render one row per statement, and the verdict."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for heading in ("statement", "result", "method"):
        table.add_column(heading, no_wrap=True)
    table.add_column("cases", justify="right", no_wrap=True)
    table.add_column("range covered, or failure", overflow="fold")
    for row in report.rows:
        table.add_row(
            row.name, _result(row), row.method, f"{row.cases:,}", row.failure or row.range
        )
    text = StringIO()
    Console(file=text, width=_WIDTH, color_system=None, markup=False, emoji=False).print(table)
    # ASCII, so that the table survives any terminal's encoding.
    lines = [line.rstrip().replace("─", "-") for line in text.getvalue().splitlines()]
    legend = "A is the alphabet size, k the order, n or N the length, and M the output range."
    return "\n".join([*lines, "", legend, _summary(report)])


def as_json(report: Report) -> bytes:
    """Render the report for other programs."""
    document = {
        "format": "fairdie-proofs",
        "version": 1,
        "scale": report.scale,
        "holds": report.holds,
        "rows": report.rows,
    }
    return msgspec.json.format(msgspec.json.encode(document)) + b"\n"
