"""A simulation in progress, in which each lane's source waits as long as its design asks."""

from collections.abc import Sequence
from copy import copy
from itertools import cycle, islice

from fairdie_conformance.subjects.circuit.simulation import (
    Clock,
    Rails,
    Simulator,
    UnknownOutputError,
    trace_of,
)
from fairdie_conformance.subjects.command import ImplementationError

# Four times the period of a design that samples on a slow tick of 14 bits.
_LONGEST_WAIT = 2**16

ENDLESS_OUTPUT = "the design gives output without end while in-ready stays low and a sample waits"


class Run:
    """It raises UnknownOutputError at an output that is unknown."""

    def __init__(self, simulator: Simulator, state: Rails) -> None:
        self.simulator, self.state = simulator, state
        self.lanes = simulator.every
        """Those that go on. A lane drops out when its design will never take a sample again."""
        self.played: list[tuple[Clock, int]] = []
        """Each clock so far, with the lanes that had it."""
        self.words: list[Rails] = []
        """The outputs of the clocks on which some lane delivered a word."""

    def branch(self) -> "Run":
        """Return a run that goes on from here, and has no words yet."""
        other = copy(self)
        other.played, other.words = list(self.played), []
        return other

    def step(self, clock: Clock, lanes: int) -> tuple[Rails, int]:
        """Move some lanes on. Return the outputs, and the lanes in which those are unknown."""
        simulator = self.simulator
        outputs, following = simulator.step(self.state, clock)
        unknown = simulator.unknown_lanes(outputs) | simulator.unknown_waits(following)
        if lanes != simulator.every:
            pairs = zip(following, self.state, strict=True)
            following = [new & lanes | old & ~lanes for new, old in pairs]
        self.state = following
        self.played.append((clock, lanes))
        outputs[0] &= lanes & ~unknown
        if outputs[0]:
            self.words.append(outputs)
        return outputs, unknown & lanes

    def play(self, clock: Clock, lanes: int | None = None) -> Rails:
        """Move some lanes on, by default all that are left, and return the outputs."""
        outputs, unknown = self.step(clock, self.lanes if lanes is None else lanes)
        if unknown:
            lane = unknown & -unknown
            clocks = [each for each, lanes in self.played if lanes & lane]
            causes = clocks[: max(len(clocks) - self.simulator.circuit.latency, 1)]
            raise UnknownOutputError(trace_of(causes, lane))
        return outputs

    @property
    def waiting(self) -> int:
        """The lanes whose sample has not been taken yet."""
        return self.simulator.waiting(self.state)[0] & self.lanes

    def wait(self, clocks: Sequence[Clock]) -> None:
        """Repeat some clocks in the lanes that wait, until their samples are taken.

        A lane that is back in an earlier state waits for ever. Brent's method finds that.
        """
        earlier, delivered = self.state, 0
        for count, clock in enumerate(islice(cycle(clocks), _LONGEST_WAIT), 1):
            if not self.waiting:
                return
            delivered |= self.play(clock, self.waiting)[0]
            rounds, rest = divmod(count, len(clocks))
            if rest:
                continue
            stuck = self.waiting
            for now, before in zip(self.state, earlier, strict=True):
                stuck &= ~(now ^ before)
            if stuck & delivered:
                raise ImplementationError(ENDLESS_OUTPUT)
            self.lanes &= ~stuck
            if rounds.bit_count() == 1:
                earlier, delivered = self.state, 0
        raise ImplementationError(f"in-ready stayed low for {_LONGEST_WAIT:,} clocks")
