"""The notes that lead from a witness to its cause."""

from dataclasses import dataclass
from enum import Enum, auto

from fairdie_conformance.findings.runs import Passed


class OfCause(Enum):
    EVERY_SOURCE_CLAIMED = auto()
    SHOWN_AFTER_DISCARD = auto()
    STATE_SURVIVES = auto()
    NOT_DETERMINISTIC = auto()
    BIASED_UNTRUNCATED = auto()


@dataclass(frozen=True)
class Truncation:
    """A VFR is biased when cut off. So many runs that were not cut off showed no bias."""

    length: int
    fair_runs: int = 0


@dataclass(frozen=True)
class Padded:
    word_digits: int
    last_digit: int


@dataclass(frozen=True)
class StartUp:
    """The claim holds without so many first digits."""

    digits: int
    passed: Passed


@dataclass(frozen=True)
class Persistent:
    """The bias remains without so many first digits."""

    digits: int


CauseFact = OfCause | Truncation | Padded | StartUp | Persistent
