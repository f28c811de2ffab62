"""The facts of designs: their wires, timings and power-ups."""

from dataclasses import dataclass


@dataclass(frozen=True)
class HeldWire:
    name: str
    value: int


CircuitFact = HeldWire
