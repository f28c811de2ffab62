"""When samples arrive, and when the reader takes words."""

from dataclasses import dataclass, replace
from enum import Enum
from functools import cached_property
from math import ceil

from fairdie_conformance.claims.spelling import parse_integer
from fairdie_conformance.support.errors import unknown_name
from fairdie_conformance.support.seeded import Seeded

LONGEST_GAP = 1024
_RANDOM = "random"
DEFAULT_GAPS = ("0", "1", "2", _RANDOM)
# A prime, so that a seeded pattern does not keep step with a design's own period.
_SEEDED_CYCLE = 13


class Reader(Enum):
    """How out-ready is driven. The values are those of --reader."""

    ALWAYS = "always"
    PULSE = "pulse"
    """High for one clock, after a clock on which out-valid was high and it was not."""
    RANDOM = _RANDOM


@dataclass(frozen=True)
class Timing:
    """`gaps` is how many idle clocks follow each sample, as a cycle. Several stand for random ones.

    `at_random` asks for a machine in which random gaps and stalls are letters. Single inputs are
    then still run under the cycles.
    """

    gaps: tuple[int, ...]
    reader: Reader | None = None
    """None if the design has no out-ready."""
    stalls: tuple[bool, ...] = (False,)
    """Whether a reader at random stalls, as a cycle of clocks."""
    at_random: bool = False

    @property
    def gaps_vary(self) -> bool:
        return len(self.gaps) > 1

    @property
    def stalls_vary(self) -> bool:
        return len(self.stalls) > 1

    @property
    def is_seeded(self) -> bool:
        """Whether one pattern stands in for all."""
        return (self.gaps_vary or self.stalls_vary) and not self.at_random

    @property
    def gap_flag(self) -> str:
        """Its spelling after --gap."""
        return _RANDOM if self.gaps_vary else str(self.gaps[0])

    @cached_property
    def valids(self) -> tuple[bool, ...]:
        """Whether a sample is offered on each clock of a cycle, if the source never waits."""
        once = tuple(each for gap in self.gaps for each in (True, *[False] * gap))
        return once * ceil(len(self.stalls) / len(once))

    def is_ready(self, phase: int, waited: int = 0) -> bool:
        """Tell whether a reader at random is ready, while the source waits to go on at a phase."""
        return not self.stalls[(phase % len(self.valids) + waited) % len(self.stalls)]

    def name(self, has_gaps: bool) -> str:
        """Say it in words that follow a verb. `has_gaps` tells if the design has an in-valid."""
        gaps = f"with a gap of {self.gaps[0]}" if self.gaps[0] else "back to back"
        if self.gaps_vary:
            gaps = "with gaps at random" if self.at_random else "with seeded gaps"
        readers = {
            None: "",
            Reader.ALWAYS: "the reader always ready",
            Reader.PULSE: "the reader answering with a pulse",
            Reader.RANDOM: "stalls at random" if self.at_random else "seeded stalls",
        }
        if not (reader := readers[self.reader]):
            return gaps if has_gaps else ""
        if not has_gaps:
            return f"with {reader}"
        return f"{gaps} {'and' if self.gaps != (0,) else 'with'} {reader}"

    def steady(self) -> "Timing":
        """Return the timing that has no random gap and no stall."""
        gaps = (0,) if self.gaps_vary else self.gaps
        return replace(self, gaps=gaps, stalls=(False,), at_random=False)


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


def timing_of(gap: str, reader: Reader | None, seed: int, every_length: bool) -> Timing:
    """Return the timing that values of --gap and --reader stand for."""
    random = Seeded(seed, "gaps")
    seeded = tuple(random.pick((0, 0, 1, 1, 2, 3)) for _ in range(_SEEDED_CYCLE))
    timing = Timing(seeded if gap == _RANDOM else (int(gap),), reader)
    if reader is Reader.RANDOM:
        # Whatever the seed, there is a stall that outlasts a few samples, and a run of reads.
        fixed = (True,) * 5 + (False,) * 2
        free = (random.pick((False, True)) for _ in range(_SEEDED_CYCLE - len(fixed)))
        timing = replace(timing, stalls=(*free, *fixed))
    return replace(timing, at_random=every_length and timing.is_seeded)
