"""The report as GitHub-flavoured Markdown, fit for a CI job summary."""

import re
from collections.abc import Iterator

from fairdie_conformance.reports import contents
from fairdie_conformance.reports.report import Report, Result
from fairdie_conformance.reports.table import Table
from fairdie_conformance.support.text import printable


def _code(text: str) -> str:
    """Quote text that came from outside, so that it forms no markup, link or mention."""
    text = printable(text).replace("\n", "\\n")
    ticks = "`" * (max(map(len, re.findall("`+", text)), default=0) + 1)
    return f"{ticks} {text} {ticks}"


def _cell(text: str) -> str:
    plain = re.fullmatch(r"(?:[A-Za-z0-9 ,;()'%=/^-]|\.(?![A-Za-z])|: )*", text)
    return text if plain else _code(text).replace("\\|", "\\ |").replace("|", "\\|")


def _block(text: str) -> str:
    ticks = "`" * max(3, max(map(len, re.findall("`+", text)), default=0) + 1)
    return f"{ticks}text\n{printable(text)}\n{ticks}"


def _table(table: Table) -> str:
    rows = [table.header, ("---",) * len(table.header), *table.rows]
    return f"**{table.title}**\n\n" + "\n".join(
        f"| {' | '.join(map(_cell, row))} |" for row in rows
    )


def _section(result: Result) -> Iterator[str]:
    yield f"## {contents.verdict_text(result)}: {_code(result.name)}"
    yield f"Result: {_cell(result.summary)}"
    if result.assumptions:
        yield "\n".join(f"- Assumes: {_cell(each)}" for each in result.assumptions)
    yield f"- Subject: {_code(result.subject)}\n- Claim: {_cell(contents.claim_text(result))}"
    if result.capture:
        yield from (f"- Note: {_code(note)}" for note in result.capture.notes)
    yield _table(contents.findings_table(result))
    for finding in result.findings:
        if finding.witness and finding.required:
            lines = contents.witness_lines(finding.witness, 200)
            yield f"**{contents.witness_title(finding)}**"
            yield _block("\n".join(f"{label:<13}{text}" for label, text in lines))
        if finding.stderr:
            yield "**End of the implementation's stderr**"
            yield _block(finding.stderr)
    yield from map(_table, contents.measure_tables(result, brief=True))


def render(report: Report) -> str:
    sections = (part for result in report.results for part in _section(result))
    return "\n\n".join([f"# fairdie: {contents.overall_text(report)}", *sections]) + "\n"
