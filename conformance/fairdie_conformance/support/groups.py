"""Process groups that are killed after use, and when this process ends, even by SIGKILL."""

import os
import signal
import subprocess
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass


def kill_group(group: int) -> None:
    """Kill whatever is in a group, if there is such a group."""
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(group, signal.SIGKILL)


def _shell(script: str) -> subprocess.Popen[bytes]:
    words, nowhere = ["/bin/sh", "-c", script], subprocess.DEVNULL
    return subprocess.Popen(
        words, stdin=subprocess.PIPE, stdout=nowhere, stderr=nowhere, process_group=0
    )


@contextmanager
def _kept_group() -> Iterator[int]:
    """Make a group, and a keeper outside it that kills it when this process closes their pipe.

    A group lasts until its last member is waited for. So, dead or alive, its founder holds it open.
    """
    with _shell("read _") as founder, _shell(f"read _; kill -s KILL -- -{founder.pid}") as keeper:
        try:
            yield founder.pid
        finally:
            keeper.kill()
            kill_group(founder.pid)


@dataclass
class _Shared:
    """A group that is made when it is first needed, and that `closer` gives up."""

    closer: ExitStack
    group: int | None = None


_shared: ContextVar[_Shared | None] = ContextVar("shared", default=None)


@contextmanager
def sharing_a_group() -> Iterator[None]:
    """Let this thread's commands use one group in turn, which saves two processes for each."""
    with ExitStack() as closer:
        closer.callback(_shared.reset, _shared.set(_Shared(closer)))
        yield


@contextmanager
def empty_group() -> Iterator[int]:
    """Lend a group to one command. The borrower kills its members, before it waits for them."""
    shared = _shared.get()
    # Where SIGCHLD is ignored, a dead founder vanishes at once, and its group with it.
    if shared is None or signal.getsignal(signal.SIGCHLD) != signal.SIG_DFL:
        with _kept_group() as group:
            yield group
        return
    if shared.group is None:
        shared.group = shared.closer.enter_context(_kept_group())
    yield shared.group
