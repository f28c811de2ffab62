"""Running one process on one batch, with no deadlock and nothing left behind."""

import fcntl
import os
import select
import selectors
import signal
import subprocess
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import IO

from fairdie_conformance.support.activity import tell
from fairdie_conformance.support.errors import InputError
from fairdie_conformance.support.groups import empty_group, kill_group

_WANTED_ROOM = 2**20
"""The largest pipe that Linux gives without privileges."""
_USUAL_ROOM = 2**14
"""What a pipe holds on any system."""
_SHORTEST_NAP, _LONGEST_NAP = 0.0002, 0.016
"""Seconds. A shorter nap saves nothing, and a longer one would hold up a short batch."""
_QUICK_BYTES_A_SECOND = 4e8
"""The first nap is short enough for a filter in C."""
_STDERR_KEPT = 2000
"""Enough for the end of a traceback."""
_POLL_SECONDS = 0.05
"""How soon a time-out or an interruption is noticed."""


@dataclass(frozen=True)
class Run:
    """What a process wrote, and what went wrong with it, if anything."""

    stdout: bytes
    stderr: str
    problem: str | None


@contextmanager
def _started(argv: Sequence[str], folder: str | None) -> Iterator[subprocess.Popen[bytes]]:
    pipe = subprocess.PIPE
    with empty_group() as group:
        try:
            child = subprocess.Popen(
                argv, 0, stdin=pipe, stdout=pipe, stderr=pipe, cwd=folder, process_group=group
            )
        except (OSError, ValueError) as error:
            cause = error.strerror if isinstance(error, OSError) else error
            raise InputError(f"cannot start {argv[0]!r}: {cause}") from None
        with child:
            try:
                yield child
            finally:
                kill_group(group)
                kill_group(child.pid)  # This one exists only if the command made its own.


def _exit_problem(code: int) -> str | None:
    if code < 0:
        return f"was killed by signal {-code} ({signal.strsignal(-code)})"
    return f"exited with status {code}" if code else None


def _enlarged(pipe: IO[bytes]) -> int:
    """Enlarge a pipe where the system allows it, and return how much it surely holds."""
    try:
        return fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, _WANTED_ROOM)
    except (AttributeError, OSError):
        return _USUAL_ROOM


def _next_nap(nap: float, moved: int, room: int) -> float:
    """Aim at naps in which the command uses two thirds of a pipe, so that it never waits."""
    return min(max(nap * min(room / 1.5 / max(moved, 1), 2), _SHORTEST_NAP), _LONGEST_NAP)


def _doze(child: subprocess.Popen[bytes], seconds: float) -> None:
    """Let the pipes fill, which costs far less than waking for each small read or write.

    Without naps, and the large pipes that they need, the n = 22 benchmark takes 30% more processor
    time. The end of the command closes its standard error, and so ends the nap.
    """
    if child.stderr is None or child.stderr.closed:
        time.sleep(_SHORTEST_NAP)
        return
    alarm = select.poll()
    alarm.register(child.stderr, select.POLLIN)
    alarm.poll(seconds * 1000)


def run(argv: Sequence[str], folder: str | None, data: bytes, seconds: float, most: int) -> Run:
    """Feed `data` to a process and collect at most `most` bytes of answers within `seconds`."""
    tell()  # On a cluster, this ends a unit whose client has gone.
    deadline, unsent = time.monotonic() + seconds, memoryview(data)
    stdout: list[bytes] = []
    stderr, received, problem = b"", 0, None
    room = _WANTED_ROOM
    with _started(argv, folder) as child, selectors.PollSelector() as selector:
        for pipe in (child.stdin, child.stdout, child.stderr):
            assert pipe is not None
            os.set_blocking(pipe.fileno(), False)
            room = min(room, _enlarged(pipe))
            wanted = selectors.EVENT_WRITE if pipe is child.stdin else selectors.EVENT_READ
            selector.register(pipe, wanted, pipe)
        nap = room / _QUICK_BYTES_A_SECOND
        while problem is None:
            tell()
            # A process that the command left running may hold the pipes open after its exit.
            exited, moved = child.poll() is not None, 0
            ready = selector.select(0 if exited else _POLL_SECONDS) if selector.get_map() else []
            for key, _ in ready:
                if key.data is child.stdin:
                    try:
                        sent = os.write(key.fd, unsent[:_WANTED_ROOM])
                    except BrokenPipeError:
                        sent = len(unsent)
                    unsent, moved = unsent[sent:], max(moved, sent)
                    finished = not unsent
                else:
                    chunk = os.read(key.fd, _WANTED_ROOM)
                    finished, moved = not chunk, max(moved, len(chunk))
                    if key.data is child.stdout:
                        stdout.append(chunk)
                        received += len(chunk)
                    else:
                        stderr = (stderr + chunk)[-_STDERR_KEPT:]
                if finished:
                    selector.unregister(key.data)
                    key.data.close()
            if received > most:
                problem = f"flooded its output with more than {most:,} bytes"
            elif exited and not ready:
                problem = _exit_problem(child.returncode)
                break
            elif time.monotonic() > deadline:
                problem = f"did not finish within {seconds:g} s (see --timeout and --batch)"
            elif not exited:
                nap = _next_nap(nap, moved, room)
                if moved < room:
                    _doze(child, nap)
    return Run(b"".join(stdout), stderr.decode(errors="replace").strip(), problem)
