"""What differs between the two families of generator.

An FVR reads a fixed number of symbols and gives as much output as they allow; the two kinds that
estimate the order do so too. A VFR reads as many as it needs for one value in a fixed range.
"""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Rate:
    stops: bool
    """Whether it stops at its first output, and says how many symbols it consumed."""
    no_output: tuple[int, int]
    """The answer that a dash stands for."""
    extent_key: Literal["lengths", "depth"]
    """The key that says how long the judged inputs are."""
    extent: Literal["length", "depth"]
    yield_unit: Literal["bits out", "symbols in"]


FIXED = Rate(False, (0, 1), "lengths", "length", "bits out")
VARIABLE = Rate(True, (-1, 0), "depth", "depth", "symbols in")
