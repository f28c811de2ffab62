"""What the commands that judge have in common: running a job, and handing over the report."""

import os
import sys
from importlib import import_module
from pathlib import Path
from typing import Any, NoReturn

import click

from fairdie_conformance.cli.options import RENDERINGS
from fairdie_conformance.gate.jobs import Job
from fairdie_conformance.gate.run import check_claim
from fairdie_conformance.reports import terminal
from fairdie_conformance.reports.progress import shown_progress
from fairdie_conformance.reports.report import EXIT_CODES, Result, report_of
from fairdie_conformance.support.errors import InputError
from fairdie_conformance.support.files import check_writable, write_file
from fairdie_conformance.support.workers import Workers, local_cores


def take_files(options: dict[str, Any], *inputs: Path | None) -> dict[str, Path]:
    """Remove the report flags from `options`, and refuse now any file that could not be written."""
    files = {name: path for name in RENDERINGS if (path := options.pop(name))}
    if len({path.resolve() for path in files.values()}) < len(files):
        raise InputError("two reports are to go to the same file")
    for path in files.values():
        check_writable(path, *inputs)
    return files


def take_workers(options: dict[str, Any]) -> Workers:
    """Remove --jobs and --scheduler from `options`."""
    return Workers(options.pop("jobs") or local_cores(), options.pop("scheduler"))


def as_keys(options: dict[str, Any]) -> dict[str, Any]:
    """Spell the names of options as flags and files do."""
    return {name.replace("_", "-"): value for name, value in options.items()}


def run_job(job: Job, workers: Workers) -> Result:
    job.command.check_loads(job.claim)
    with shown_progress(job.name) as progress:
        return check_claim(job.claim, job.command, job.settings, workers, job.name, progress)


def deliver(results: list[Result], files: dict[str, Path]) -> NoReturn:
    """Print the report, write its other renderings, and exit with its code."""
    report = report_of(results)
    for name, path in files.items():
        write_file(path, import_module(f"fairdie_conformance.reports.{name}").render(report))
    to_stderr = any(str(path) == "-" for path in files.values())
    click.echo(terminal.render(report, colour=not os.environ.get("NO_COLOR")), err=to_stderr)
    sys.exit(EXIT_CODES[report.verdict])
