"""The flaws that are certain from answers alone, or from counting a class."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum, auto


class OfAnswers(Enum):
    FOREIGN_RANGE = auto()
    VALUE_PAST_RANGE = auto()
    READS_AHEAD = auto()
    TWO_ANSWERS = auto()
    NOT_THE_REFERENCE = auto()
    OUTPUT_FROM_A_CLASS_OF_ONE = auto()
    TOO_OFTEN_FOR_ANY_SPLIT = auto()
    TOO_OFTEN_FOR_THE_BEST_SPLIT = auto()
    RANGE_OUTSIDE_THE_BEST_SPLIT = auto()
    WORD_FROM_A_SMALL_CLASS = auto()
    WORD_TOO_EARLY_FOR_THE_BEST = auto()


@dataclass(frozen=True)
class UnevenClass:
    """The evidence has two outputs that a class gives unequally often."""

    members: int
    values: tuple[int, int]
    range: int
    as_digits: tuple[str, str] | None
    """The two outputs, if the subject writes digits."""
    length: int
    only_undecided: bool
    """Whether the members are just those that a VFR had not decided earlier."""


@dataclass(frozen=True)
class PoorSplit:
    """A class is split evenly, but not in the best way. Each split maps a range to its members."""

    actual: Mapping[int, int]
    best: Mapping[int, int]


@dataclass(frozen=True)
class LeftUndecided:
    inputs: int
    least: int


@dataclass(frozen=True)
class TooOftenForE2:
    copies: int


@dataclass(frozen=True)
class FailedVectors:
    failed: int
    total: int


AnswerFact = OfAnswers | UnevenClass | PoorSplit | LeftUndecided | TooOftenForE2 | FailedVectors
