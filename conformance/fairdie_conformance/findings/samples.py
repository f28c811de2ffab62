"""The flaws that random draws show, but for a stated chance."""

from dataclasses import dataclass
from enum import Enum, auto


class Counted(Enum):
    """The kinds of event that are counted in outputs."""

    ANY_BIT = auto()
    BIT_AT = auto()
    BIT_FROM_END = auto()
    CHANGE_AT = auto()
    BIT_IN_WORD = auto()
    CHANGE_IN_WORD = auto()
    BYTE = auto()
    BYTE_SUM = auto()
    TAPS = auto()
    DISTANT_TAPS = auto()
    RESIDUE = auto()
    PART = auto()
    DIGIT = auto()
    DIGIT_STEP = auto()
    REPEAT = auto()
    RANGE_TAKEN = auto()
    RANGE_BELOW = auto()
    OUTPUT_LOST = auto()


@dataclass(frozen=True)
class Event:
    """A family of events, whose members are told apart by a label, such as a bit's place."""

    counted: Counted
    size: float | None = None
    """A width in bits, a modulus or a base; for a byte, its index, or None for any."""
    is_conditional: bool = False
    """Whether each label is a pair: an answer's second number, and the label given that."""


@dataclass(frozen=True)
class Excess:
    """An event that came too often or too seldom, in one class or in all those of some lengths."""

    event: Event
    label: object
    hits: float
    trials: float
    expected: float
    pooled_lengths: tuple[int, ...] = ()


@dataclass(frozen=True)
class ConstantSum:
    """Some output bits have the same sum modulo 2 in all of many outputs of one class."""

    places: tuple[int, ...]
    total: int
    outputs: int
    from_end: bool
    output_bits: int | None
    """The length of those outputs, if only one length was looked at."""


SampleFact = Excess | ConstantSum
