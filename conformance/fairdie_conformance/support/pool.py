"""Running tasks in local processes.

The standard library's pools keep threads in the parent, which makes a later fork unsafe, and cannot
stop one task. This one has no threads there, and kills a process whose task is no longer wanted.
"""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import islice
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from typing import Any, cast

from fairdie_conformance.support.activity import Activity
from fairdie_conformance.support.errors import UndecidedError
from fairdie_conformance.support.groups import sharing_a_group
from fairdie_conformance.support.tasks import (
    FINISHED,
    POLL_SECONDS,
    TASKS_AHEAD,
    Ending,
    Heard,
    T,
    ending_of,
    unheard,
)


def _serve(pipe: Connection) -> None:
    """Run tasks. Leave Ctrl-C to the parent, and end when the parent does, however that happens."""

    def follow() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    # Unlike ignoring the signal, a handler is not inherited by the implementation.
    for each in (signal.SIGINT, signal.SIGHUP):
        signal.signal(each, lambda *_: None)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=follow, daemon=True).start()
    with suppress(EOFError, ConnectionError), sharing_a_group():
        while task := pipe.recv():
            pipe.send(ending_of(task, pipe.send))
    pipe.close()


def _starting_order(tasks: Iterable[T], costs: Sequence[int], jobs: int) -> Iterator[tuple[int, T]]:
    """Number the tasks. Of the last few the costliest go first, so that processes end together."""
    numbered, few = enumerate(tasks), min(2 * jobs, TASKS_AHEAD)
    yield from islice(numbered, max(len(costs) - few, 0) if costs else None)
    yield from sorted(numbered, key=lambda each: -costs[each[0]])


class Pool:
    """At most `jobs` processes, each started when it is first needed and known by its pipe."""

    def __init__(self, jobs: int) -> None:
        self._jobs = jobs
        self._processes: dict[Connection, BaseProcess] = {}
        self._idle: list[Connection] = []

    def close(self) -> None:
        """Let idle processes clear up after themselves, then stop all."""
        try:
            for pipe in self._idle:
                with suppress(ConnectionError):
                    pipe.send(None)
            for pipe in self._idle:
                wait([pipe], POLL_SECONDS)
        finally:
            self._stop(list(self._processes))

    def _stop(self, pipes: list[Connection]) -> None:
        processes = [self._processes.pop(pipe) for pipe in pipes if pipe in self._processes]
        for process in processes:
            process.kill()
        for process in processes:
            process.join()
        for pipe in pipes:
            pipe.close()

    def _hand_over(self, task: Callable[[], Any]) -> Connection:
        if self._idle:
            pipe = self._idle.pop()
        else:
            context: Any = multiprocessing.get_context(
                "fork" if sys.platform == "linux" else "spawn"
            )
            pipe, theirs = context.Pipe()
            process = context.Process(target=_serve, args=(theirs,), daemon=True)
            process.start()
            self._processes[pipe] = process
            theirs.close()
        with suppress(ConnectionError):  # Reading from the pipe will show that the process died.
            pipe.send(task)
        return pipe

    def _receive(self, pipe: Connection) -> Activity | Ending:
        try:
            message: Activity | Ending = pipe.recv()
        except (EOFError, OSError):
            self._stop([pipe])
            return Ending(error=UndecidedError("a worker process died, perhaps for lack of memory"))
        if isinstance(message, Ending):
            self._idle.append(pipe)
        return message

    def run(
        self, tasks: Iterable[Callable[[], T]], heard: Heard = unheard, costs: Sequence[int] = ()
    ) -> Generator[T]:
        """Yield each task's result, in order. Closing the generator abandons the rest."""
        unstarted, awaited = _starting_order(tasks, costs, self._jobs), 0
        busy: dict[Connection, int] = {}
        endings: dict[int, Ending] = {}
        activities: dict[int, Activity] = {}
        try:
            while True:
                while len(busy) < self._jobs and len(endings) < TASKS_AHEAD:
                    if not (numbered := next(unstarted, None)):
                        break
                    busy[self._hand_over(numbered[1])] = numbered[0]
                if awaited in endings:
                    del activities[awaited]
                    yield endings.pop(awaited).result()
                    awaited += 1
                elif not busy:
                    return
                else:
                    heard(activities)
                ready = wait(list(busy), 0 if awaited in endings else POLL_SECONDS) if busy else []
                for pipe in cast(list[Connection], ready):
                    message = self._receive(pipe)
                    if isinstance(message, Activity):
                        activities[busy[pipe]] = message
                    else:
                        place = busy.pop(pipe)
                        endings[place], activities[place] = message, FINISHED
        finally:
            self._stop(list(busy))
