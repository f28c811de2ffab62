"""What a way of judging examined, and found no flaw in."""

from dataclasses import dataclass
from enum import Enum, auto

from fairdie_conformance.reports.bounds import Bounds
from fairdie_conformance.reports.report import (
    Distance,
    Failure,
    MachineProof,
    Sensitivity,
    Strength,
    Yield,
)


class Way(Enum):
    ALL_INPUTS = auto()
    TREE = auto()
    SMALL_CLASSES = auto()
    LONG_RUNS = auto()
    VECTORS = auto()
    PROBES = auto()
    CLASS_SAMPLES = auto()
    LONG_STREAMS = auto()
    REMAINDERS = auto()
    PLUG_IN_SAMPLES = auto()
    MACHINE = auto()
    ON_SOURCES = auto()
    DRAWS = auto()
    STREAM = auto()
    JOINS = auto()


@dataclass(frozen=True, kw_only=True)
class Scope:
    """The sum of one way's units. A way that has more to tell extends this."""

    way: Way
    lengths: tuple[int, ...]
    is_silent: bool
    """Whether there was no output to judge, so that nothing follows."""
    strength: Strength | None
    """What a pass may say on its account, if anything."""
    vouched: tuple[int, ...]
    """The lengths that such a pass names."""
    inputs: int = 0
    classes: int = 0
    outputs: int = 0
    sensitivity: Sensitivity | None = None
    yields: tuple[Yield, ...] = ()
    distances: tuple[Distance, ...] = ()
    bounds: tuple[Bounds, ...] = ()


@dataclass(frozen=True, kw_only=True)
class TreeScope(Scope):
    continued_to: int
    """Down to this level, the inputs that were already decided were all extended too."""
    implied: tuple[int, ...]
    """The levels that were read off longer lines."""
    failure: Failure | None


@dataclass(frozen=True, kw_only=True)
class MachineScope(Scope):
    proofs: tuple[MachineProof, ...]
    predicted: int
    """How many further answers tested the tokens; 0 if the subject offered its machine."""


@dataclass(frozen=True, kw_only=True)
class SourcesScope(Scope):
    states: int
    """How many states of the subject stood in for asking it, if any did."""
    stopped_at: int | None
    """The first default length that was left out for its size."""


@dataclass(frozen=True, kw_only=True)
class StreamScope(Scope):
    states: int
    predicted: int
    is_uniform: bool
