"""Judging a Python callable from a test."""

import pickle
import sys
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import cloudpickle

from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.jobs.checking import check_claim
from fairdie_conformance.jobs.job import parse_job
from fairdie_conformance.reports.terminal import result_text
from fairdie_conformance.subjects.adapter import PICKLED
from fairdie_conformance.subjects.command import Command
from fairdie_conformance.support.workers import Workers

__all__ = ["assert_conforms"]


@dataclass(frozen=True)
class _Pickled(Command):
    """A callable that lives in a temporary file, so no command can name it afterwards."""

    label: str = ""

    def __str__(self) -> str:
        return self.label

    def rerun(self, flags: list[str]) -> str | None:
        return None

    def by_hand(self, claim: Claim, length: int, lines: list[str]) -> str | None:
        return None


def _pickled(function: Callable[[list[int]], object]) -> bytes:
    """Pickle by value what a child could not import: test modules are often not on the path."""
    module = sys.modules.get(getattr(function, "__module__", ""))
    name = Path(getattr(module, "__file__", None) or "").stem
    with ExitStack() as stack:
        if module and (name.startswith("test") or name.endswith("test")):
            cloudpickle.register_pickle_by_value(module)
            stack.callback(cloudpickle.unregister_pickle_by_value, module)
        return pickle.dumps(sys.path) + bytes(cloudpickle.dumps(function))


def assert_conforms(function: Callable[[list[int]], object], /, **keys: object) -> None:
    """Raise AssertionError, with the witness, unless `function` passes `fairdie check`.

    `function` is what --python takes, but may be a lambda or a closure. `keys` are those of a claim
    in fairdie.toml, with `max_inputs` for max-inputs. A wrong key or value raises ValueError.
    """
    __tracebackhide__ = True
    with TemporaryDirectory() as folder:
        path = Path(folder, "function.pickle")
        path.write_bytes(_pickled(function))
        given = {key.replace("_", "-"): value for key, value in keys.items()}
        job = parse_job("test", given | {"python": f"{path}{PICKLED}"}, Path.cwd())
        label = getattr(function, "__qualname__", type(function).__qualname__)
        subject = _Pickled(**vars(job.subject), label=label)
        result = check_claim(job.claim, subject, job.settings, Workers())
    if result.verdict != "pass":
        raise AssertionError(f"{result.verdict}: {result.summary}\n\n{result_text(result)}")
