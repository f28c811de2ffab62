"""Progress on standard error: a bar on a terminal, plain lines anywhere else."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import monotonic

from fairdie_conformance.reports.forecast import Forecast
from fairdie_conformance.support.text import printable

Progress = Callable[[int, int | None, str], None]
"""Told the work done, the total if it is known, and what is under way."""

_Say = Callable[[str], None]

_SECONDS_BETWEEN_LINES = 2  # A log keeps each line, while a bar has to look smooth.
_SECONDS_BETWEEN_FRAMES = 0.1


def no_progress(done: int, total: int | None, doing: str) -> None:
    """Show nothing."""


@contextmanager
def _bar(title: str) -> Iterator[tuple[Progress, _Say]]:
    from rich import progress
    from rich.console import Console

    columns = (
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
    )
    # To refresh by itself the bar would start a thread, and workers are forked while it shows.
    with progress.Progress(
        *columns,
        console=Console(stderr=True, markup=False, emoji=False, highlight=False),
        auto_refresh=False,
        transient=True,
        redirect_stdout=False,
        redirect_stderr=False,
    ) as bar:
        task = bar.add_task(title, total=None)

        def draw(done: int, total: int | None, doing: str) -> None:
            text = f"{title}: {doing}"
            bar.update(task, completed=done, total=total, description=text, refresh=True)

        yield draw, bar.console.print


@contextmanager
def _lines(title: str) -> Iterator[tuple[Progress, _Say]]:
    def say(text: str) -> None:
        print(text, file=sys.stderr, flush=True)

    def draw(done: int, total: int | None, doing: str) -> None:
        say(f"{title}: {doing}" + (f" ({done / total:.0%} done)" if total else ""))

    yield draw, say


@contextmanager
def shown_progress(title: str) -> Iterator[Progress]:
    """Show the progress of some work under a title, and say so if it is going to take long."""
    title = printable(title).replace("\n", " ")
    on_terminal = sys.stderr.isatty() and not os.environ.get("CI")
    pause = _SECONDS_BETWEEN_FRAMES if on_terminal else _SECONDS_BETWEEN_LINES
    forecast, due = Forecast(monotonic()), 0.0
    with (_bar if on_terminal else _lines)(title) as (draw, say):

        def show(done: int, total: int | None, doing: str) -> None:
            nonlocal due
            now = monotonic()
            if notice := forecast.notice(now, done, total):
                say(f"{title}: {notice}")
            if now >= due:
                due = now + pause
                draw(done, total, printable(doing))

        yield show
