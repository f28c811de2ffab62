"""What the commands that judge have in common: showing a job run, and handing over the report."""

import os
import sys
from collections.abc import Mapping
from importlib import import_module
from pathlib import Path
from typing import NoReturn

import click

from fairdie_conformance.gate.jobs import Job, run_job
from fairdie_conformance.reports import terminal
from fairdie_conformance.reports.progress import shown_progress
from fairdie_conformance.reports.report import EXIT_CODES, Result, report_of
from fairdie_conformance.support.dates import report_date
from fairdie_conformance.support.errors import InputError
from fairdie_conformance.support.files import check_writable, write_file
from fairdie_conformance.support.workers import Workers


def wants_colour() -> bool:
    return not os.environ.get("NO_COLOR")


def check_files(files: Mapping[str, Path], *inputs: Path | None) -> None:
    """Refuse, before the run, any report file that could not be written."""
    if len({path.resolve() for path in files.values()}) < len(files):
        raise InputError("two reports are to go to the same file")
    for path in files.values():
        check_writable(path, *inputs)
    if "html" in files:
        report_date()


def run_shown(job: Job, workers: Workers) -> Result:
    with shown_progress(job.name) as progress:
        return run_job(job, workers, progress)


def deliver(results: list[Result], files: Mapping[str, Path]) -> NoReturn:
    """Print the report, write its other renderings, and exit with its code."""
    report = report_of(results)
    for name, path in files.items():
        write_file(path, import_module(f"fairdie_conformance.reports.{name}").render(report))
    to_stderr = any(str(path) == "-" for path in files.values())
    click.echo(terminal.render(report, colour=wants_colour()), err=to_stderr)
    sys.exit(EXIT_CODES[report.verdict])
