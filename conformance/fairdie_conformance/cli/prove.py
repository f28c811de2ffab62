"""`fairdie prove`."""

import sys
from pathlib import Path

import click

from fairdie_conformance.cli.options import FILE


@click.command("prove")
@click.argument("rows", nargs=-1)
@click.option("--deep", is_flag=True, help="Widen the ranges. Takes about 15 minutes.")
@click.option("--json", "json_file", type=FILE, help="Also write the rows as JSON; - for stdout.")
def command(rows: tuple[str, ...], deep: bool, json_file: Path | None) -> None:
    """Check the paper's statements against the reference.

    ROWS are names such as lemma-1, theorem-6 or example-1. With none, all are checked, in a minute
    or two. The exit code is 0 if all hold, and 1 if not.
    """
    from fairdie_conformance.proofs.catalogue import select
    from fairdie_conformance.proofs.runner import run
    from fairdie_conformance.proofs.statement import Scale
    from fairdie_conformance.reports.progress import shown_progress
    from fairdie_conformance.reports.proofs import as_json, as_text
    from fairdie_conformance.support.files import check_writable, is_standard_output, write_file

    if json_file:
        check_writable(json_file)
    statements = select(rows)
    with shown_progress("prove") as progress:
        report = run(statements, Scale.DEEP if deep else Scale.DEFAULT, progress)
    click.echo(as_text(report), err=bool(json_file and is_standard_output(json_file)))
    if json_file:
        write_file(json_file, as_json(report))
    sys.exit(0 if report.holds else 1)
