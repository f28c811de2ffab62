"""The ways in which a device may run the implementation on a capture, and the words it emits."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.arithmetic.targets import largest_power
from fairdie_conformance.audit.conditioner import Conditioner, digits_in
from fairdie_conformance.audit.output_entropy import UNKNOWN_WORDS, Words
from fairdie_conformance.audit.running import Running, running_on, step_sizes
from fairdie_conformance.captures.conditioning import Piece
from fairdie_conformance.subjects.command import Command
from fairdie_conformance.subjects.lines import Answer
from fairdie_conformance.support.text import counted

# Statistics on blocks take this many samples from the start of a capture. A replay takes all.
_MEASURED_SAMPLES = 2**20
# With no block named, this is the shortest line that is tried: a whole number of the usual words.
_SHORTEST_LINE = 256


@dataclass(frozen=True)
class Way:
    """A way to run over the capture. `restarts` says when it starts afresh, if it ever does."""

    pieces: Callable[[], Iterator[Piece]]
    unit: str | None
    restarts: str | None = None
    gives_up: bool = False
    """Whether a VFR also restarts at its depth."""


def _after_each(block: int) -> str:
    return f"after each block of {counted(block, 'sample')}"


def _after_each_word(depth: int | None) -> str:
    return "after each word" + (f" or {counted(depth, 'sample')} without one" if depth else "")


@dataclass(frozen=True)
class Runs:
    """`block` is how many samples the implementation takes at a time, if anything says so."""

    conditioner: Conditioner
    block: int | None
    is_replay: bool = False

    @property
    def _follows(self) -> bool:
        """An implementation that is told one state cannot follow a stream through the others."""
        model = self.conditioner.job.claim.model
        return model.state == "unknown" or not model.order

    @cached_property
    def running(self) -> Running | None:
        """Its one run from the first sample, unless it can only be run a block at a time."""
        claim, length = self.conditioner.job.claim, self.conditioner.samples.length
        if claim.rate.stops or not claim.digit_base or not self._follows:
            return None
        return running_on(
            self.conditioner, min(self.block or _SHORTEST_LINE, length), self.is_replay
        )

    @property
    def _has_states(self) -> bool:
        examiner = self.conditioner.examiner
        return examiner.saw_tokens or not isinstance(examiner.implementation, Command)

    def _ways_of_a_vfr(self) -> list[Way]:
        """With states, a VFR is taken to give up only if nothing else explains its output."""
        follow, depth = self.conditioner.word_by_word, self.conditioner.job.claim.depth
        patient = Way(partial(follow, None), "word", _after_each_word(None))
        if not depth:
            return [patient]
        giving_up = Way(partial(follow, depth), "word", _after_each_word(depth), gives_up=True)
        self.conditioner.on_the_first(1)  # Only an answer shows whether there are tokens.
        return [patient, giving_up] if self._has_states else [giving_up, patient]

    def ways(self) -> Iterator[Way]:
        """Yield the ways in which the device's output may have come about, the likeliest first."""
        conditioner, claim = self.conditioner, self.conditioner.job.claim
        if not self._follows:
            return
        if claim.rate.stops:
            yield from self._ways_of_a_vfr()
        if self.running:
            yield Way(self.running.pieces, None)
        if block := self.block:
            yield Way(partial(conditioner.block_by_block, block), "block", _after_each(block))

    @property
    def restarts(self) -> str | None:
        """When it has to be started afresh, if it cannot run on."""
        if self.conditioner.job.claim.rate.stops:
            return _after_each_word(self.conditioner.job.claim.depth)
        if self.running and self.running.is_limit:
            return f"after each {self.running.length:,} samples, the longest line that it takes"
        return _after_each(self.block) if self.block and not self.running else None

    @cached_property
    def _measured(self) -> int:
        return min(self.conditioner.samples.length, _MEASURED_SAMPLES)

    @cached_property
    def draws(self) -> list[Answer]:
        """Its answer to each block at the start of the capture, from a fresh start."""
        return list(self.conditioner.draws(self.block, self._measured)) if self.block else []

    def digits(self, base: int) -> tuple[Array, int]:
        """Return its output, with as few restarts as it allows, and the samples that went in."""
        running = self.running
        if not running:
            return digits_in(self.draws, base), self._measured
        if running.is_limit and running.length < self._measured:
            lines = list(self.conditioner.draws(running.length, self._measured))
            return digits_in(lines, base), len(lines) * running.length
        return digits_in([running.draw], base), running.length

    def _block_is_word(self, base: int) -> bool:
        """Tell whether bounds are on blocks: no states are known, and blocks do not interact."""
        if self._has_states or not self.running or not self.block:
            return False
        apart, together = digits_in(self.draws, base), digits_in([self.running.draw], base)
        shared = min(len(apart), len(together))
        return shared > 0 and np.array_equal(apart[:shared], together[:shared])

    def words(self, base: int, restarted: bool) -> Words:
        """Say how the output falls into words. `restarted` tells that the device was seen to."""
        claim, length = self.conditioner.job.claim, self.conditioner.samples.length
        # A packed file holds bits, of which several may make one digit of the claim.
        each_digit = largest_power(base, claim.digit_base or base)[1]
        if claim.rate.stops:
            return Words(each_digit)
        if self.running and not restarted and not self._block_is_word(base):
            sizes = {each * each_digit for each in step_sizes(self.conditioner, self.running)}
            if len(sizes) == 1:
                return Words(max(sizes), first=-claim.discard * each_digit % max(sizes))
            if sizes:
                # Words of several sizes may come in a larger one than was seen at the start.
                return Words(2 * max(sizes), is_even=False)
        spans = {span for _, span in self.draws if span > 1}
        if not spans or not self.block:
            return UNKNOWN_WORDS
        largest = largest_power(base, max(spans))[1]
        return Words(largest, is_even=len(spans) == 1, answers=length // self.block)
