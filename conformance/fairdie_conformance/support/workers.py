"""Running units here, on local cores or on a Dask cluster, with results always in order."""

import multiprocessing
import os
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from typing import Any, TypeVar

from fairdie_conformance.support.errors import InputError, UndecidedError

T = TypeVar("T")
Submit = Callable[[Callable[[], Any]], Callable[[], Any]]
"""Starts a task, and returns a function that waits for its result."""

_CONNECT_SECONDS = 10
_WORKERLESS_SECONDS = 30
_TASKS_AHEAD = 4096


def local_cores() -> int:
    """Return how many cores this process may use."""
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


def _serve_parent() -> None:
    """Leave Ctrl-C to the parent, and end when the parent does, however that happens."""

    def follow() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    # Unlike ignoring the signal, a handler is not inherited by the implementation.
    for each in (signal.SIGINT, signal.SIGHUP):
        signal.signal(each, lambda *_: None)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=follow, daemon=True).start()


@contextmanager
def _pool(jobs: int) -> Iterator[Submit]:
    context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    others = set(multiprocessing.active_children())
    with ProcessPoolExecutor(jobs, context, _serve_parent) as pool:
        try:
            yield lambda task: pool.submit(task).result
        except BrokenExecutor:
            raise UndecidedError("a worker process died, perhaps for lack of memory") from None
        finally:
            for worker in set(multiprocessing.active_children()) - others:
                worker.kill()


@contextmanager
def _cluster(address: str) -> Iterator[Submit]:
    try:
        import distributed
    except ImportError:
        raise InputError("--scheduler needs Dask: install fairdie with its [dask] extra") from None
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None

    def wait(future: Any) -> Any:
        staffed = time.monotonic()
        while time.monotonic() - staffed < _WORKERLESS_SECONDS:
            try:
                return future.result(timeout=1)
            except TimeoutError:
                staffed = time.monotonic() if client.nthreads() else staffed
        raise UndecidedError(f"the cluster has had no workers for {_WORKERLESS_SECONDS} s")

    def submit(task: Callable[[], Any]) -> Callable[[], Any]:
        future = client.submit(task, pure=False)
        return lambda: wait(future)

    with client:
        try:
            yield submit
        except (InputError, UndecidedError):
            raise
        except Exception as error:  # Dask reports lost work in many ways; none may become a pass.
            raise UndecidedError(f"the cluster lost work: {error!r}") from None


@dataclass(frozen=True)
class Workers:
    """Where units run: on a Dask scheduler if one is named, otherwise in `jobs` processes."""

    jobs: int = 1
    scheduler: str | None = None

    def results(self, tasks: list[Callable[[], T]]) -> Generator[T]:
        """Yield each task's result. Closing the generator abandons the rest."""
        jobs = min(self.jobs, len(tasks))
        if not self.scheduler and jobs <= 1:
            yield from (task() for task in tasks)
            return
        with _cluster(self.scheduler) if self.scheduler else _pool(jobs) as submit:
            started = map(submit, tasks)
            waiting = deque(islice(started, _TASKS_AHEAD))
            while waiting:
                yield waiting.popleft()()
                waiting.extend(islice(started, 1))
