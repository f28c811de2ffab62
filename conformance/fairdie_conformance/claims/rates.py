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
    extent_key: Literal["lengths", "depth"]
    """The key that says how long the judged inputs are."""
    extent: Literal["length", "depth"]
    yield_unit: Literal["bits out", "symbols in"]

    def share(self, achieved: float, optimum: float) -> float | None:
        """Return a yield's share of the optimum: more output is better, and so is less input."""
        less, more = (optimum, achieved) if self.stops else (achieved, optimum)
        return less / more if more else None


FIXED = Rate(False, "lengths", "length", "bits out")
VARIABLE = Rate(True, "depth", "depth", "symbols in")
