"""The facts of the claim on a running device."""

from dataclasses import dataclass
from enum import Enum, auto

from fairdie_conformance.findings.sources import OnSource
from fairdie_conformance.reports.bounds import Figure


class OfStream(Enum):
    GIVEN_EARLIER_OUTPUT = auto()
    TIMING_MATTERS = auto()
    NOT_UNIFORM = auto()
    NO_BLOCK = auto()
    GOES_ON = auto()


class Doubt(Enum):
    """Why a threshold is neither certified nor refuted."""

    HIDDEN_STATE = auto()
    TOO_CLOSE_TO_TELL = auto()
    SOME_SOURCES_MISS = auto()
    CENTRE_MISSES = auto()
    MAY_WAIT_TOO_LONG = auto()


@dataclass(frozen=True)
class Uncertified:
    doubt: Doubt
    figure: Figure


@dataclass(frozen=True)
class MissedAfter:
    """After the words of `history`, the next one is no better than the figure's `attained`."""

    figure: Figure
    history: tuple[str, ...]
    likeliest: str
    chance: float
    on_every_source: bool = False
    idleness: float | None = None
    """How likely a gap or a stall is, beside a sample."""
    size: int | None = None
    """If words vary in size, the digits of `likeliest`. Its chance is given that size."""


@dataclass(frozen=True)
class OnlyStartUp:
    """The stream is certified without so many first digits."""

    digits: int


@dataclass(frozen=True)
class CarriesState:
    """The answer to several blocks is not their answers joined."""

    block: int
    has_states: bool = False
    """Whether the subject has states, which could not be followed."""


@dataclass(frozen=True)
class BlockMisses:
    """One block misses the threshold in a way that the stream need not."""

    block: int
    where: OnSource
    has_states: bool
    """Whether the subject has states, which could not be followed."""


StreamFact = OfStream | Uncertified | MissedAfter | OnlyStartUp | CarriesState | BlockMisses
