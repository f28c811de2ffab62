"""When samples arrive: the idle clocks that lie between them."""

from dataclasses import dataclass
from enum import Enum

from fairdie_conformance.claims.spelling import parse_integer
from fairdie_conformance.support.errors import unknown_name
from fairdie_conformance.support.seeded import Seeded

LONGEST_GAP = 1024
_RANDOM = "random"
DEFAULT_GAPS = ("0", "1", "2", _RANDOM)
_SEEDED_GAPS = 13


class Reader(Enum):
    """How out-ready is driven. The values are those of --reader."""

    ALWAYS = "always"
    PULSE = "pulse"
    RANDOM = _RANDOM


@dataclass(frozen=True)
class Timing:
    """`gaps` is how many idle clocks follow each sample, as a cycle.

    `at_random` asks for a proof under any gaps. Single inputs are then still run under the cycle.
    """

    gaps: tuple[int, ...]
    at_random: bool = False

    def __str__(self) -> str:
        if self.at_random:
            return "with gaps at random"
        if self.gaps[1:]:
            return "with seeded gaps"
        return f"with a gap of {self.gaps[0]}" if self.gaps[0] else "back to back"

    @property
    def flag(self) -> str:
        """Its spelling after --gap."""
        return _RANDOM if self.gaps[1:] else str(self.gaps[0])

    @property
    def valids(self) -> tuple[bool, ...]:
        """Whether each clock of the cycle has a sample."""
        return tuple(each for gap in self.gaps for each in (True, *[False] * gap))


def parse_gap(text: str) -> str:
    """Check one value of --gap, and return its plain spelling."""
    if text.strip() == _RANDOM:
        return _RANDOM
    return str(parse_integer(f"a gap that is not {_RANDOM!r}", text, 0, LONGEST_GAP))


def parse_reader(text: str) -> Reader:
    """Read one value of --reader."""
    try:
        return Reader(text.strip())
    except ValueError:
        raise unknown_name("reader", text, [each.value for each in Reader]) from None


def timing_of(gap: str, seed: int, every_length: bool) -> Timing:
    """Return the timing that a value of --gap stands for. Only a machine can take any gaps."""
    if gap != _RANDOM:
        return Timing((int(gap),))
    random = Seeded(seed, "gaps")
    gaps = tuple(random.pick((0, 0, 1, 1, 2, 3)) for _ in range(_SEEDED_GAPS))
    return Timing(gaps, at_random=every_length)
