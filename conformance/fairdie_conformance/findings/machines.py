"""The facts of proofs for every length, and of what stands in their way.

Inputs and answers are given as their lines spell them.
"""

from dataclasses import dataclass
from enum import Enum, auto


class OfMachine(Enum):
    TOKEN_TRUSTED = auto()
    CANNOT_EXPLORE = auto()
    NO_DIGITS = auto()


@dataclass(frozen=True)
class NoToken:
    line: str


@dataclass(frozen=True)
class UnsteadyToken:
    line: str


@dataclass(frozen=True)
class HiddenState:
    """Two inputs share a token, and differ after one more symbol: in output, or else in token."""

    token: bytes
    lines: tuple[str, ...]
    symbol: int
    in_output: bool
    end_alike: bool
    """Whether both then have one answer and token, as when a new answer replaces an equal one."""


@dataclass(frozen=True)
class TakenBack:
    """The second input extends the first, and its answer does not."""

    lines: tuple[str, ...]
    answers: tuple[str, ...]


@dataclass(frozen=True)
class TooManyStates:
    most: int
    length: int | None = None
    """If given, a state is a token with the answer so far, at any length up to this one."""


@dataclass(frozen=True)
class TooManyWithContext:
    most: int


@dataclass(frozen=True)
class TooDeep:
    """The limit on the symbols asked in all does not reach past `depth`."""

    most_symbols: int
    depth: int


@dataclass(frozen=True)
class EndlessToken:
    """No token came twice while an input went on for so many symbols."""

    symbols: int


@dataclass(frozen=True)
class TooTangled:
    """The limit on work was met: in the proof, or if that found a bias, in seeking a witness."""

    name: str
    is_biased: bool


@dataclass(frozen=True)
class NotReplayed:
    line: str


@dataclass(frozen=True)
class UnevenMachine:
    """The evidence has two outputs that one class gives unequally often."""

    outputs: tuple[str, str]
    counts: tuple[int, int]
    is_shortest: bool
    machine: str
    """Its name, which tells it from the subject's other machines."""


MachineFact = (
    OfMachine
    | NoToken
    | UnsteadyToken
    | HiddenState
    | TakenBack
    | TooManyStates
    | TooManyWithContext
    | TooDeep
    | EndlessToken
    | TooTangled
    | NotReplayed
    | UnevenMachine
)
