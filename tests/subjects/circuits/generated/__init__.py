"""Seeded designs made of everyday constructs, to hold fairdie's gates against a simulator.

Each has the ports clk, rst, din and dout. Each of its parts drives one byte of dout.
"""

from dataclasses import dataclass

IN_BITS, PART_BITS = 12, 8


@dataclass(frozen=True)
class Generated:
    file: str
    text: str
    parts: list[str]
    parameters: dict[str, str]

    @property
    def out_bits(self):
        return PART_BITS * len(self.parts)
