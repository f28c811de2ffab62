"""A task's way to a Dask worker, which runs it only if it has the same fairdie as the client.

Tasks and results travel as bytes that only the client and the worker open, so the scheduler needs
no fairdie, and no other fairdie gets to read a task before it has been found out.
"""

import pickle
import socket
import time
from collections.abc import Callable
from concurrent.futures import CancelledError
from dataclasses import astuple, dataclass
from hashlib import sha256
from importlib.resources import files
from pathlib import Path
from typing import Any

from fairdie_conformance.support.activity import Activity
from fairdie_conformance.support.errors import UndecidedError
from fairdie_conformance.support.groups import sharing_a_group
from fairdie_conformance.support.tasks import Ending, ending_of

TOPIC = "fairdie"
"""Where workers tell clients what their tasks are at."""
_SECONDS_BETWEEN_EVENTS = 1  # Each passes through the scheduler, from every worker.


def code_digest() -> str:
    """Hash fairdie's source and vectors as they now are on this machine."""
    digest = sha256()
    for package in ("fairdie", "fairdie_conformance", "fairdie_vectors"):
        root = Path(str(files(package)))
        for path in sorted([*root.rglob("*.py"), *root.rglob("*.json")]):
            digest.update(f"{package}/{path.relative_to(root)}\0".encode())
            digest.update(sha256(path.read_bytes()).digest())
    return digest.hexdigest()


# A worker goes on running the modules that it has imported, whatever is installed later.
_IMPORTED = code_digest()


def _reporter() -> Callable[[Activity], None]:
    """Return what passes a task's activity to its client, and ends a task that nobody wants."""
    from distributed import get_worker

    worker, due = get_worker(), 0.0
    key = worker.get_current_task()

    def send(activity: Activity) -> None:
        nonlocal due
        # Dask cannot stop a thread. It only marks the task, when its client cancels it or is gone.
        state = worker.state.tasks.get(key)
        if state is None or state.state == "cancelled":
            raise CancelledError
        if activity != Activity() and time.monotonic() >= due:
            due = time.monotonic() + _SECONDS_BETWEEN_EVENTS
            worker.log_event(TOPIC, [key, *astuple(activity)])

    return send


def _perform(code: str, task: bytes) -> bytes:
    if not code == _IMPORTED == code_digest():
        # Only text is sure to mean the same to another fairdie.
        return pickle.dumps(socket.gethostname())
    with sharing_a_group():
        return pickle.dumps(ending_of(pickle.loads(task), _reporter()))


@dataclass(frozen=True)
class _Order:
    task: bytes

    def __reduce__(self) -> tuple[Any, ...]:
        return _perform, (_IMPORTED, self.task)


def sealed(task: Callable[[], Any]) -> bytes:
    """Return the bytes that `pickle.loads`, on a worker, turns into a reply for `unsealed`."""
    return pickle.dumps(_Order(pickle.dumps(task)))


def unsealed(reply: bytes) -> Ending:
    """Read how a task ended."""
    ending = pickle.loads(reply)
    if isinstance(ending, Ending):
        return ending
    raise UndecidedError(
        f"a worker on {ending} has another fairdie than this one; "
        "install the same on every worker, and restart them"
    )
