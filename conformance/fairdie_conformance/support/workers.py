"""Where tasks run: here, on local cores or on a Dask cluster, with results always in order."""

import os
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass

from fairdie_conformance.support.pool import Pool
from fairdie_conformance.support.tasks import Runner, T, run_here


def local_cores() -> int:
    """Return how many cores this process may use."""
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


@dataclass(frozen=True)
class Workers:
    """On a Dask scheduler if one is named, otherwise in `jobs` processes."""

    jobs: int = 1
    scheduler: str | None = None

    @contextmanager
    def started(self) -> Iterator[Runner]:
        """Keep the processes, or the connection, for several lots of tasks, one lot at a time."""
        if self.scheduler:
            from fairdie_conformance.support.cluster import connected

            with connected(self.scheduler) as runner:
                yield runner
        elif self.jobs > 1:
            with closing(Pool(self.jobs)) as pool:
                yield pool.run
        else:
            yield run_here

    def results(self, tasks: Iterable[Callable[[], T]]) -> Generator[T]:
        """Yield each task's result. Closing the generator abandons the rest."""
        with self.started() as runner:
            yield from runner(tasks)
