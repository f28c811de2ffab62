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


@dataclass(frozen=True)
class HeldWire:
    name: str
    value: int


@dataclass(frozen=True)
class GuessedRoles:
    wires: tuple[tuple[str, str], ...]
    """Each a role, and the name of its wire."""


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
    valid: str


@dataclass(frozen=True)
class SeededGaps:
    gaps: tuple[int, ...]


@dataclass(frozen=True)
class OnePattern:
    """A seeded pattern was judged in the place of all."""

    gaps: tuple[int, ...]


@dataclass(frozen=True)
class Unreset:
    power_up: str


CircuitFact = (
    OfCircuit
    | HeldWire
    | GuessedRoles
    | IdleDataMatters
    | OtherWires
    | SpelledByClocks
    | SeededGaps
    | OnePattern
    | Unreset
)
