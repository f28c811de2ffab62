"""The facts of designs: their wires, timings and power-ups."""

from dataclasses import dataclass
from enum import Enum, auto


@dataclass(frozen=True)
class Setting:
    """A timing, if the design has a choice of them, and what was chosen of its power-up."""

    timing: str = ""
    power_up: str = ""
    power_ups: int = 1
    """How many power-ups fared alike."""


class OfCircuit(Enum):
    IDLE_DATA_SAMPLED = auto()
    IDLE_DATA_IGNORED = auto()
    DISCARD_TRIED_ONCE = auto()
    THE_SAME = auto()
    SILENT = auto()
    NOT_EXPLORED = auto()


@dataclass(frozen=True)
class HeldWire:
    name: str
    value: int
    is_guessed: bool
    looks_active_low: bool


@dataclass(frozen=True)
class LooksActiveLow:
    """A wire is read as active high, though its name suggests otherwise."""

    role: str
    name: str


@dataclass(frozen=True)
class UnreadReady:
    name: str


@dataclass(frozen=True)
class SilentWhileWaiting:
    """No timing gave output, and the source waited for a wire that was only guessed."""

    ready: str


@dataclass(frozen=True)
class ValidInReset:
    name: str


@dataclass(frozen=True)
class GuessedRoles:
    wires: tuple[tuple[str, str], ...]
    """Each a role, and the name of its wire."""


@dataclass(frozen=True)
class TooManyFlipFlops:
    count: int
    widest: tuple[tuple[str, int], ...]
    """The widest registers, each a name and how many of its bits the outputs depend on."""
    held_for_reader: bool
    """Whether words wait for a reader, which multiplies the states."""
    held_by_source: int
    """The bits of the word that a waiting source keeps, which do so too."""


@dataclass(frozen=True)
class TooWideInput:
    """Each state has a step for each value of `in`, and those are too many."""

    name: str
    width: int


@dataclass(frozen=True)
class StrayDigit:
    value: int
    base: int


@dataclass(frozen=True)
class IdleDataMatters:
    source: str


@dataclass(frozen=True)
class OtherWires:
    source: str
    out: str


@dataclass(frozen=True)
class SpelledByClocks:
    source: str
    valid: str | None
    ready: str | None


@dataclass(frozen=True)
class SourceWaits:
    ready: str


@dataclass(frozen=True)
class PulsedReader:
    ready: str


@dataclass(frozen=True)
class Stalls:
    ready: str
    clocks: tuple[int, ...]
    """Those of a witness's first input, counted from 1."""


@dataclass(frozen=True)
class Drained:
    clocks: int


@dataclass(frozen=True)
class SeededGaps:
    gaps: tuple[int, ...]


@dataclass(frozen=True)
class OnePattern:
    """A seeded pattern was judged in the place of all."""

    of_gaps: bool
    of_stalls: bool


@dataclass(frozen=True)
class Unreset:
    power_up: str


CircuitFact = (
    OfCircuit
    | HeldWire
    | LooksActiveLow
    | UnreadReady
    | SilentWhileWaiting
    | ValidInReset
    | GuessedRoles
    | TooManyFlipFlops
    | TooWideInput
    | StrayDigit
    | IdleDataMatters
    | OtherWires
    | SpelledByClocks
    | SourceWaits
    | PulsedReader
    | Stalls
    | Drained
    | SeededGaps
    | OnePattern
    | Unreset
)
