"""The facts of a run as a whole: how far it got, what it left out and what it assumes."""

from dataclasses import dataclass
from enum import Enum, auto

from fairdie_conformance.claims.claim import Level
from fairdie_conformance.findings.scopes import Scope
from fairdie_conformance.reports.report import Strength


class OfRun(Enum):
    NO_OUTPUT = auto()
    NOTHING_PROVED = auto()
    NOT_EVERY_LENGTH = auto()
    VECTORS_NOT_RUN = auto()
    SOURCE_NOT_CHECKED = auto()
    NOTHING_ELSE_CHECKED = auto()
    MARKOV_SOURCE = auto()
    FROM_RESET = auto()


@dataclass(frozen=True)
class Broken:
    """The subject or a worker failed, and `message` is its own account."""

    message: str


@dataclass(frozen=True)
class Unproved:
    """These named lengths were not proved, though --proved asks it."""

    lengths: tuple[int, ...]


@dataclass(frozen=True)
class Repeatable:
    repeated: int
    scopes: tuple[Scope, ...]


@dataclass(frozen=True)
class LeftOut:
    """Whatever these scopes do not cover."""

    scopes: tuple[Scope, ...]
    strength: Strength | None


@dataclass(frozen=True)
class Passed:
    """What a pass rests on: the strongest proof, if any, and the lengths that were only sampled."""

    level: Level
    proof: Scope | None
    sampled: tuple[int, ...]
    vectors_ran: bool

    @property
    def strength(self) -> Strength:
        return (self.proof and self.proof.strength) or "sampled"


RunFact = OfRun | Broken | Unproved | Repeatable | LeftOut | Passed
