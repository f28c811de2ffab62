"""What every way of running tasks has in common, and the plainest way: here, one after another."""

import traceback
from collections.abc import Callable, Generator, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Protocol, TypeVar

from fairdie_conformance.support.activity import Activity, listening
from fairdie_conformance.support.groups import sharing_a_group

T = TypeVar("T")
Heard = Callable[[Mapping[int, Activity]], None]
"""Told, a few times a second, what is known of the tasks whose results are still to be yielded.
They go by their places in the order given."""

TASKS_AHEAD = 4096
"""How far past the awaited task others may start, since their results have to be kept."""
POLL_SECONDS = 0.25  # Often enough for a progress bar.
FINISHED = Activity(share=1.0)


def unheard(activities: Mapping[int, Activity]) -> None:
    """Take no notice."""


class Runner(Protocol):
    def __call__(
        self, tasks: Iterable[Callable[[], T]], heard: Heard = unheard, costs: Sequence[int] = ()
    ) -> Generator[T]:
        """Yield each task's result, in order. Closing the generator abandons the rest.

        `costs` may tell how long the tasks take, in proportion, to help in sharing them out.
        """


@dataclass(frozen=True)
class Ending:
    """What a task in another process returned or raised."""

    value: Any = None
    error: Exception | None = None

    def result(self) -> Any:
        if self.error:
            raise self.error
        return self.value


def ending_of(task: Callable[[], Any], send: Callable[[Activity], None]) -> Ending:
    """Run a task, and pass what it tells to `send`."""
    try:
        with listening(send):
            return Ending(task())
    except Exception as error:
        # A traceback does not survive pickling, and a bug's report needs it.
        error.add_note(traceback.format_exc())
        return Ending(error=error)


def run_here(
    tasks: Iterable[Callable[[], T]], heard: Heard = unheard, costs: Sequence[int] = ()
) -> Generator[T]:
    """Run each task in this process, when its result is wanted."""
    for place, task in enumerate(tasks):
        with listening(lambda activity: heard({place: activity})), sharing_a_group():  # noqa: B023
            result = task()
        yield result
