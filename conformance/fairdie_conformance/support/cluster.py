"""Running tasks on a Dask cluster. Whatever goes wrong there ends as undecided, and never hangs."""

import logging
import pickle
import time
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import count, islice
from typing import Any
from uuid import uuid4

from fairdie_conformance.support import remote
from fairdie_conformance.support.activity import Activity
from fairdie_conformance.support.errors import InputError, UndecidedError
from fairdie_conformance.support.tasks import (
    FINISHED,
    POLL_SECONDS,
    TASKS_AHEAD,
    Ending,
    Heard,
    Runner,
    T,
    unheard,
)

# A wrong address should fail soon, but a worker gets the time to restart.
CONNECT_SECONDS = 10
PATIENCE_SECONDS = 30
_SECONDS_BETWEEN_LOOKS = 1


class _Cluster:
    """One connection. Tasks that are under way go by their places in the order given."""

    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address = client, address
        self._orders: dict[int, bytes] = {}
        self._futures: dict[int, Any] = {}
        self._told: dict[str, Activity] = {}
        self._staffed = self._looked = time.monotonic()

    def hear(self, event: tuple[float, Any]) -> None:
        key, doing, share = event[1]
        self._told[key] = Activity(doing, share)

    def _submit(self, place: int) -> None:
        order, key = self._orders[place], f"fairdie-{uuid4().hex}"
        self._futures[place] = self._client.submit(pickle.loads, order, key=key)

    def _ask(self, question: str, **arguments: object) -> Any:
        """Ask the scheduler with a time limit, which the client's own methods do not have."""
        call = getattr(self._client.scheduler, question)
        return self._client.sync(call, callback_timeout=PATIENCE_SECONDS, **arguments)

    def _look_after_workers(self) -> None:
        """Give up if no worker can take a task, and take tasks back from those that cannot."""
        workers = self._ask("identity")["workers"]
        stalled = [
            address
            for address, worker in workers.items()
            if worker["status"] != "running"
            and not worker["metrics"].get("task_counts", {}).get("executing")
        ]
        if len(stalled) < len(workers):
            self._staffed = time.monotonic()
        elif time.monotonic() - self._staffed > PATIENCE_SECONDS:
            but = " but ones that are paused for lack of memory" if workers else ""
            raise UndecidedError(f"for {PATIENCE_SECONDS} s the cluster has had no workers{but}")
        if stalled and any(worker["status"] == "running" for worker in workers.values()):
            held = set().union(*self._ask("processing", workers=stalled).values())
            for place in [place for place, each in self._futures.items() if each.key in held]:
                self._submit(place)

    def _activities(self) -> dict[int, Activity]:
        return {
            place: FINISHED if future.done() else self._told.get(future.key, Activity())
            for place, future in self._futures.items()
        }

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except UndecidedError:
            raise
        except Exception as error:  # Dask reports lost work in many ways; none may become a pass.
            if isinstance(error, ImportError):
                cause = f"a worker has no fairdie, or another than this one ({error})"
            elif self._client.status != "running" or isinstance(error, OSError):
                cause = f"the scheduler at {self._address} was lost"
            else:
                cause = f"the cluster lost work: {error!r}"
            raise UndecidedError(cause) from None

    def _poll(self, place: int) -> Ending | None:
        with self._explained():
            with suppress(TimeoutError):
                self._futures[place].exception(timeout=POLL_SECONDS)
            if self._futures[place].done():
                with suppress(TimeoutError):
                    return remote.unsealed(self._futures[place].result(timeout=PATIENCE_SECONDS))
            if time.monotonic() - self._looked > _SECONDS_BETWEEN_LOOKS:
                self._look_after_workers()
                self._looked = time.monotonic()
        return None

    def run(
        self, tasks: Iterable[Callable[[], T]], heard: Heard = unheard, costs: Sequence[int] = ()
    ) -> Generator[T]:
        """Yield each task's result, in order. Closing the generator abandons the rest."""
        unstarted = enumerate(tasks)
        try:
            for awaited in count():
                for place, task in islice(unstarted, TASKS_AHEAD - len(self._futures)):
                    self._orders[place] = remote.sealed(task)
                    with self._explained():
                        self._submit(place)
                if not self._futures:
                    return
                self._staffed = time.monotonic()
                while not (ending := self._poll(awaited)):
                    heard(self._activities())
                del self._orders[awaited], self._futures[awaited]
                yield ending.result()
        finally:
            for future in self._futures.values():
                future.release()
            self._orders, self._futures, self._told = {}, {}, {}


@contextmanager
def _without_logs() -> Iterator[None]:
    """Dask logs a traceback for each thing that goes wrong, beside raising it."""
    loggers = [logging.getLogger(name) for name in ("distributed", "distributed.client", "tornado")]
    levels = [logger.level for logger in loggers]
    for logger in loggers:
        logger.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        for logger, level in zip(loggers, levels, strict=True):
            logger.setLevel(level)


@contextmanager
def connected(address: str) -> Iterator[Runner]:
    """Connect to a scheduler."""
    try:
        import distributed
    except ImportError:
        raise InputError("--scheduler needs Dask: install fairdie with its [dask] extra") from None
    with _without_logs():
        try:
            client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
        try:
            cluster = _Cluster(client, address)
            client.subscribe_topic(remote.TOPIC, cluster.hear)
            yield cluster.run
        finally:
            with suppress(OSError):
                client.close(timeout=CONNECT_SECONDS)
