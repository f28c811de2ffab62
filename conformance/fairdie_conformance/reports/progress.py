"""Progress on standard error: a bar on a terminal, plain lines anywhere else."""

import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from fairdie_conformance.support.text import printable

Progress = Callable[[int, int | None, str], None]
"""Told the work done, the total if it is known, and what is under way."""

_SECONDS_BETWEEN_LINES = 2


def no_progress(done: int, total: int | None, doing: str) -> None:
    """Show nothing."""


@contextmanager
def shown_progress(title: str) -> Iterator[Progress]:
    """Show the progress of some work under a title."""
    title = printable(title).replace("\n", " ")
    if sys.stderr.isatty() and not os.environ.get("CI"):
        from rich import progress
        from rich.console import Console

        columns = (
            progress.TextColumn("{task.description}", markup=False),
            progress.BarColumn(),
            progress.TaskProgressColumn(),
            progress.TimeElapsedColumn(),
        )
        with progress.Progress(
            *columns,
            console=Console(stderr=True),
            transient=True,
            redirect_stdout=False,
            redirect_stderr=False,
        ) as bar:
            task = bar.add_task(title, total=None)
            yield lambda done, total, doing: bar.update(
                task, completed=done, total=total, description=f"{title}: {doing}"
            )
        return
    due = 0.0

    def print_line(done: int, total: int | None, doing: str) -> None:
        nonlocal due
        if time.monotonic() >= due:
            due = time.monotonic() + _SECONDS_BETWEEN_LINES
            share = f" ({done / total:.0%} done)" if total else ""
            print(f"{title}: {doing}{share}", file=sys.stderr, flush=True)

    yield print_line
