"""What a statement is, and how its check reports."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from enum import Enum
from inspect import getdoc
from typing import TypeVar

from fairdie_conformance.proofs.subjects import Subjects
from fairdie_conformance.reports.proofs import Method
from fairdie_conformance.support.text import shortened

T = TypeVar("T")


class Scale(Enum):
    """How wide the ranges are. The small scale is for the tests."""

    SMALL = "small"
    DEFAULT = "default"
    DEEP = "deep"

    def pick(self, small: T, default: T, deep: T) -> T:
        """Return the argument that belongs to this scale."""
        return {Scale.SMALL: small, Scale.DEFAULT: default, Scale.DEEP: deep}[self]


class CounterexampleError(Exception):
    """A statement is false in some case, or a part of its check met no case at all."""


class Tally:
    """Counts the cases that a check examines, and stops it at the first that fails."""

    def __init__(self) -> None:
        self.cases = 0

    def require(self, holds: bool, claim: str, **case: object) -> None:
        """Count one case of `claim`. The keywords say which, if it fails."""
        self.cases += 1
        if not holds:
            details = (f"{name} = {shortened(str(value), 120)}" for name, value in case.items())
            raise CounterexampleError("; ".join([f"not true that {claim}", *details]))


def some(what: str, cases: Iterable[T]) -> Iterator[T]:
    """Yield `cases`, and fail if there are none, so that a loop cannot pass by being empty."""
    empty = True
    for case in cases:
        empty = False
        yield case
    if empty:
        raise CounterexampleError(f"the range holds no {what}")


Check = Callable[[Tally, Subjects, Scale], str]
"""Examines cases and returns a description of the range that they covered."""


@dataclass(frozen=True)
class Statement:
    """A row of `fairdie prove`."""

    name: str
    claim: str
    method: Method
    check: Check


def statement(method: Method) -> Callable[[Check], Statement]:
    """Make a check a row. Its name is the row's, and its docstring's first paragraph the claim."""

    def declare(check: Check) -> Statement:
        claim = " ".join((getdoc(check) or "").split("\n\n")[0].split())
        return Statement(check.__name__.replace("_", "-"), claim, method, check)

    return declare
