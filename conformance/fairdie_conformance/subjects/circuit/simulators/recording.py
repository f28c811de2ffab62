"""What a simulator recorded. It writes to a file of its own, so a design's printing is not read."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.subjects.circuit.simulators.rig import Stimulus
from fairdie_conformance.support.text import shortened

MOST_PRINTED = 2**28
"""The bytes that a design may print: thousands on each clock."""
STARTED, UNFIT = "started", "unfit"
"""The line before a run's clocks, which tells whether its power-up could be set."""
# This outlasts the delays that designs are usually written with.
_QUICK_HALF_CLOCK_NS = 100


@dataclass(frozen=True)
class Recording:
    seen: list[Array | None]
    """For each stimulus, the characters of the observed wires on the axes (clock, bit), as far as
    the run got. None stands for a power-up that could not be set."""
    last_words: str
    """What to tell the user if the run did not get to the end."""


class Simulation(Protocol):
    """A design that a simulator has taken."""

    @property
    def name(self) -> str:
        """The simulator and its version."""

    def run(self, stimuli: Sequence[Stimulus], slowly: bool) -> Recording:
        """Run each from power-up. A slow clock outlasts any delay, but costs oscillators dearly."""


def half_clock_ns(stimuli: Sequence[Stimulus], slowly: bool, ticks_a_nanosecond: int) -> int:
    """A slow clock is as slow as a simulator's 63 bits of time allow."""
    clocks = sum(len(each.inputs) + 2 for each in stimuli)
    return 2**61 // clocks // ticks_a_nanosecond if slowly else _QUICK_HALF_CLOCK_NS


def read_lines(
    path: Path, stimuli: Sequence[Stimulus], width: int, places: list[int]
) -> list[Array | None]:
    """Read runs of lines with `width` bits each, up to the first line that is not as it must be."""
    text, at = path.read_bytes() if path.exists() else b"", 0
    clocks = re.compile(
        rb"(%b|%b)\n((?:[01xz]{%d}\n)*+)" % (STARTED.encode(), UNFIT.encode(), width)
    )
    runs: list[Array | None] = []
    for stimulus in stimuli:
        found = clocks.match(text, at)
        lines = np.frombuffer(found[2] if found else b"", np.uint8).reshape(-1, width + 1)
        if found and len(lines) > len(stimulus.inputs):
            lines = lines[:0]
        runs.append(None if found and found[1] == UNFIT.encode() else lines[:, places])
        at = found.end() if found else len(text)
    return runs


def complaint(output: str, scratch: Path) -> str:
    """Return the first line of a tool's output that tells of an error, without scratch folders."""
    lines = [each for each in output.splitlines() if not re.search("warning|note[:)]", each)]
    errors = [each for each in lines if re.search("error|sorry|fail", each, re.IGNORECASE)]
    line = next(iter(errors or lines), "")
    return shortened(re.sub(rf"\S*{re.escape(scratch.name)}/(\d+/)?|^\d+/", "", line).strip(), 300)
