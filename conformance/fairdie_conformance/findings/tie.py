"""The facts of a design's source, run in a simulator beside its gates."""

from dataclasses import dataclass
from enum import Enum, auto


class OfTie(Enum):
    ONLY_THE_GATES = auto()


@dataclass(frozen=True)
class Agreed:
    simulator: str
    clocks: int
    runs: int
    words: int
    taken: int
    transitions: int
    """Those of all the machines that are known: one for each timing and power-up."""
    machineless: bool
    """Whether some timing or power-up has no known machine."""
    witness: bool


@dataclass(frozen=True)
class Differs:
    simulator: str
    wire: str
    clock: int
    """Counted from 1 at power-up."""
    reset_clocks: int
    simulated: str
    gates: str
    on_witness: bool
    unsynthesised: tuple[str, ...]
    """The lines under translate_off."""
    waveform: str | None
    """The file that it is written to."""


@dataclass(frozen=True)
class WidthsDiffer:
    simulator: str
    wire: str
    simulated: int
    gates: int


@dataclass(frozen=True)
class EndedEarly:
    simulator: str
    clocks: int
    planned: int
    last_words: str


@dataclass(frozen=True)
class NotSimulated:
    simulator: str
    package: str
    cause: str


@dataclass(frozen=True)
class PowerUpsNotSimulated:
    simulator: str
    first: str
    count: int


TieFact = OfTie | Agreed | Differs | WidthsDiffer | EndedEarly | NotSimulated | PowerUpsNotSimulated
