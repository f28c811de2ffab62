"""What the commands that judge have in common: showing a job run, and handing over the report."""

import os
import sys
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import NoReturn

import click

from fairdie_conformance.jobs.job import Job, run_job
from fairdie_conformance.reports import terminal
from fairdie_conformance.reports.progress import Progress, shown_progress
from fairdie_conformance.reports.report import EXIT_CODES, Report, Result, report_of, with_versions
from fairdie_conformance.support.dates import report_date
from fairdie_conformance.support.errors import InputError
from fairdie_conformance.support.files import check_writable, is_standard_output, write_file
from fairdie_conformance.support.text import printable
from fairdie_conformance.support.workers import Workers


def wants_colour() -> bool:
    return not os.environ.get("NO_COLOR")


def check_files(files: Mapping[str, Path], *inputs: Path | None) -> None:
    """Refuse, before the run, any report file that could not be written."""
    places = {"-" if is_standard_output(path) else path.resolve() for path in files.values()}
    if len(places) < len(files):
        raise InputError("two reports are to go to the same file")
    for path in files.values():
        check_writable(path, *inputs)
    if "html" in files:
        report_date()


def _seconds() -> dict[str, float]:
    """Return the time that each job of this command took, by name. It is no part of a result."""
    taken: dict[str, float] = click.get_current_context().meta.setdefault("fairdie.seconds", {})
    return taken


@contextmanager
def working_on(name: str) -> Iterator[Progress]:
    """Show the progress of the work on a result, and note its time."""
    started = time.monotonic()
    with shown_progress(name) as progress:
        yield progress
    _seconds()[name] = _seconds().get(name, 0) + time.monotonic() - started


def run_shown(job: Job, workers: Workers) -> Result:
    with working_on(job.name) as progress:
        return run_job(job, workers, progress)


def _rendered(name: str, report: Report) -> str:
    render = import_module(f"fairdie_conformance.reports.{name}").render
    seconds = [_seconds().get(each.name, 0) for each in report.results]
    text: str = render(report, seconds) if name == "junit" else render(report)
    return text


def deliver(results: list[Result], files: Mapping[str, Path]) -> NoReturn:
    """Write the report's renderings, print it, and exit with its code.

    A rendering that fails hides neither the verdict nor the other renderings. It turns only the
    exit code of a pass into 2, since a file that was asked for is missing.
    """
    report, problems = report_of(results), []
    for name, path in files.items():
        try:
            write_file(path, _rendered(name, with_versions(report)))
        except BrokenPipeError:
            raise
        except InputError as error:
            problems.append(str(error))
        except Exception as error:
            problems.append(f"cannot render {path}: {error!r}")
    to_stderr = any(map(is_standard_output, files.values()))
    click.echo(terminal.render(report, colour=wants_colour()), err=to_stderr)
    for problem in problems:
        click.echo(printable(f"fairdie: error: {problem}"), err=True)
    sys.exit(EXIT_CODES[report.verdict] or (2 if problems else 0))
