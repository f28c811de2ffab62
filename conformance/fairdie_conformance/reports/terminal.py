"""The report as text for a terminal or a CI log."""

from collections.abc import Iterator
from textwrap import fill

import click

from fairdie_conformance.reports import contents
from fairdie_conformance.reports.report import Report, Result, Verdict
from fairdie_conformance.reports.table import Table
from fairdie_conformance.support.text import printable, shortened

_WIDTH = 100
_COLOURS: dict[Verdict, str] = {"pass": "green", "refuted": "red", "undecided": "yellow"}


def _wrapped(lead: str, text: str) -> str:
    indent = " " * len(lead)
    return (
        fill(
            text,
            _WIDTH,
            initial_indent=lead,
            subsequent_indent=indent,
            break_long_words=False,
            break_on_hyphens=False,
        )
        or lead.rstrip()
    )


def _table(table: Table) -> Iterator[str]:
    rows = [table.header, *table.rows]
    widths = [max(len(row[at]) for row in rows) for at in range(len(table.header) - 1)]
    yield f"\n{table.title}"
    for *cells, last in rows:
        lead = "  " + "".join(
            cell.ljust(width + 2) for cell, width in zip(cells, widths, strict=True)
        )
        yield lead + last if table.verbatim or len(lead) >= _WIDTH // 2 else _wrapped(lead, last)


def _body(result: Result) -> Iterator[str]:
    yield f"Subject  {shortened(result.subject, 300)!s}".replace("\n", "\\n")
    yield _wrapped("Claim    ", contents.claim_text(result))
    if result.capture:
        yield _wrapped("Read as  ", result.capture.read_as)
        yield from (_wrapped("Note     ", note) for note in result.capture.notes)
    if "challenge" in result.sha256:
        yield f"SHA-256  {result.sha256['challenge']} of challenge.json"
    yield from _table(contents.findings_table(result))
    for table in contents.measure_tables(result, brief=True):
        yield from _table(table)
    for finding in result.findings:
        if finding.witness and finding.required:
            yield f"\n{contents.witness_title(finding)}"
            for label, text in contents.witness_lines(finding.witness, 72):
                # Commands stay on one line, to be copied.
                lead = f"  {label:<13}"
                yield lead + text if label in ("by hand", "replay") else _wrapped(lead, text)
        if finding.stderr:
            yield "\nEnd of the implementation's stderr"
            yield from (f"  | {line}" for line in finding.stderr.split("\n")[-20:])


def result_text(result: Result, colour: bool = False) -> str:
    """Render one result, its verdict last."""
    word = contents.verdict_text(result)
    # A pass stays on one line, so that the last line of a log says how strong it is.
    lead = f"{word}: "
    verdict = printable(
        lead + result.summary if result.strength else _wrapped(lead, result.summary)
    )
    if colour:
        verdict = verdict.replace(
            word, click.style(word, fg=_COLOURS[result.verdict], bold=True), 1
        )
    assumed = (
        _wrapped(" " * 9 if at else "Assumes  ", each) for at, each in enumerate(result.assumptions)
    )
    return printable("\n".join([*_body(result), "", *assumed])) + f"\n{verdict}"


def _strength_text(result: Result) -> str:
    texts = {"all lengths": " (proved at every length)", "sampled": " (sampled only)"}
    return texts.get(result.strength or "", "")


def render(report: Report, colour: bool = False) -> str:
    if len(report.results) == 1:
        return result_text(report.results[0], colour)
    names = [printable(each.name).replace("\n", "\\n") for each in report.results]
    pairs = list(zip(names, report.results, strict=True))
    sections = [f"== {name} ==\n{result_text(each, colour)}\n" for name, each in pairs]
    tally = [f"  {each.verdict:<11}{name}{_strength_text(each)}" for name, each in pairs]
    return "\n".join(
        [*sections, f"{contents.overall_text(report)}: the worst of {len(pairs)} claims", *tally]
    )
