"""The facts of claims on stated sources, and of thresholds."""

from dataclasses import dataclass
from enum import Enum, auto
from fractions import Fraction

from fairdie_conformance.claims.thresholds import Threshold
from fairdie_conformance.findings.samples import ConstantSum, Excess
from fairdie_conformance.reports.bounds import Figure


class OfSources(Enum):
    # Why a length could not be worked out.
    TOO_MANY_INPUTS = auto()
    TOO_MANY_INPUTS_FOR_A_CHALLENGE = auto()
    LIKE_A_HASH = auto()
    TOO_MANY_OUTPUTS = auto()
    TOO_MANY_STATES = auto()
    TOO_MANY_STARTS = auto()
    OUTPUT_TOO_LONG = auto()
    TOO_DEEP = auto()
    GAPS_NOT_FIXED = auto()
    BIASED_ELSEWHERE = auto()
    # Why a claim stays open.
    BIASED_SOMEWHERE = auto()
    ONLY_SAMPLED = auto()


@dataclass(frozen=True)
class NotCertified:
    lengths: tuple[int, ...]
    obstacle: OfSources


@dataclass(frozen=True)
class OnSource:
    """One source, as `--source` spells it. `state` is its start, unless the claim names that."""

    source: str
    state: str
    is_beyond: bool = False
    """Whether it lies outside the stated intervals."""


@dataclass(frozen=True)
class UnequalChances:
    """Two outputs of one range, as the subject writes them, with their exact chances."""

    where: OnSource
    outputs: tuple[str, str]
    chances: tuple[Fraction, Fraction]


class Happening(Enum):
    DIGIT_IS = auto()
    DIGIT_REPEATS = auto()
    DIGIT_CHANGES = auto()
    THE_ONE_SHOWN = auto()
    SEEN_BEFORE = auto()


@dataclass(frozen=True)
class ValueSet:
    """`members` of the values of the range `size`: those of which something is true."""

    happening: Happening
    members: int
    size: int
    radix: int = 2
    place: int = 0
    digit: int = 0

    @property
    def chance(self) -> Fraction:
        """Its chance in uniform output."""
        return Fraction(self.members, self.size)


@dataclass(frozen=True)
class Favoured:
    """The exact chance of some values, given their range."""

    values: ValueSet
    chance: Fraction


@dataclass(frozen=True)
class Frequent:
    """How many of the drawn outputs of a range were among some of its values."""

    values: ValueSet
    hits: int
    trials: int


@dataclass(frozen=True)
class BiasedDraws:
    """Draws from one source are not uniform. They may also show a threshold to be missed."""

    where: OnSource
    seen: Frequent | Excess | ConstantSum
    missed: tuple[Threshold, float] | None = None
    """The threshold, and a figure that the source does not beat."""


class Standing(Enum):
    """How the stated sources stand to a threshold that the certified figure does not meet."""

    ONE_MISSES = auto()
    TOO_CLOSE_TO_TELL = auto()
    # Fitted intervals estimate one source, so these three tell about the others too.
    ALL_MISS = auto()
    OTHERS_MEET = auto()
    OTHERS_MAY_MEET = auto()


@dataclass(frozen=True)
class Unmet:
    standing: Standing
    figure: Figure
    length: int

    @property
    def refutes(self) -> bool:
        return self.standing in (Standing.ONE_MISSES, Standing.ALL_MISS)


SourceFact = OfSources | NotCertified | UnequalChances | Favoured | BiasedDraws | Unmet
