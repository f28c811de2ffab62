"""The facts of proofs for every length, and of what stands in their way."""

from dataclasses import dataclass
from enum import Enum, auto


class OfMachine(Enum):
    TOKEN_TRUSTED = auto()


@dataclass(frozen=True)
class UnevenMachine:
    """The evidence has two outputs that one class gives unequally often."""

    outputs: tuple[str, str]
    counts: tuple[int, int]
    is_shortest: bool
    machine: str
    """Its name, which tells it from the subject's other machines."""


MachineFact = OfMachine | UnevenMachine
