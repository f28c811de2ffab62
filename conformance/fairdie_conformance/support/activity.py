"""How a running task says what it is at, wherever it runs. Only the display depends on it."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

_SECONDS_BETWEEN_REPORTS = 0.2  # Often enough for a progress bar.


@dataclass(frozen=True)
class Activity:
    """What a task is at, and the share of its work that is done, as far as it knows."""

    doing: str = ""
    share: float = 0.0


@dataclass
class _Line:
    """The way to whoever waits for the task."""

    send: Callable[[Activity], None]
    doing: str = ""
    share: float = 0.0
    due: float = 0.0


_line: ContextVar[_Line | None] = ContextVar("line", default=None)


def tell(doing: str | None = None, share: float | None = None) -> None:
    """Say what the running task is at; what is left out stays as it was. This is cheap to call."""
    if line := _line.get():
        if doing is not None:
            line.doing = doing
        if share is not None:
            line.share = min(share, 1.0)
        if time.monotonic() >= line.due:
            line.due = time.monotonic() + _SECONDS_BETWEEN_REPORTS
            line.send(Activity(line.doing, line.share))


@contextmanager
def listening(send: Callable[[Activity], None]) -> Iterator[None]:
    """Pass on what this thread tells, a few times a second at most."""
    token = _line.set(_Line(send))
    try:
        yield
    finally:
        _line.reset(token)
