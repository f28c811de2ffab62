"""Asking the implementation about stretches of the capture, each from a fresh start."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from fairdie_conformance.arithmetic import targets
from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.audit.samples import Samples, type_below
from fairdie_conformance.captures.conditioning import Piece
from fairdie_conformance.captures.output import digits_of
from fairdie_conformance.claims import limits
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.jobs.job import Job, implementation_of
from fairdie_conformance.subjects.lines import Answer
from fairdie_conformance.subjects.tables import Answers
from fairdie_conformance.support.errors import UndecidedError
from fairdie_conformance.support.seeded import Seeded

_NAME = "capture"
_BATCH_SAMPLES = 2**18
# A VFR is first shown this many samples for each word, which is enough for most small ranges.
_FIRST_WIDTH = 32
# A filter in Python reads this many symbols in about ten seconds.
_MOST_ASKED_SYMBOLS = 2**27


class CutShortError(UndecidedError):
    """The implementation's output was had for only the start of the capture."""


@dataclass(frozen=True)
class Conditioner:
    job: Job
    samples: Samples

    @cached_property
    def examiner(self) -> Examiner:
        job = self.job
        return Examiner(job.claim, implementation_of(job), _NAME, Seeded(_NAME), 0, job.settings)

    def _checked(self, answers: Answers) -> list[Answer]:
        draws = self.examiner.draws(answers).pairs()
        for value, span in set(draws):
            if not (0 <= value < span and targets.in_target(span, self.job.claim.ranges)):
                raise UndecidedError("a stretch of the capture gets an answer outside the target")
        return draws

    def on_the_first(self, length: int) -> Answer:
        """Return the (r, M) for the first `length` samples, as one line."""
        answers = self.examiner.exchange(_NAME, self.samples.read(0, length)[None])[0]
        return self._checked(answers)[0]

    def _blocks(self, block: int, length: int) -> Iterator[Array]:
        """Yield batches of the blocks in the first `length` samples, one block to a row."""
        state, step = self.job.claim.model.state, max(_BATCH_SAMPLES // block, 1) * block
        before = 0 if isinstance(state, str) else len(state)
        end = length - length % block
        for start in range(0, end, step):
            window = self.samples.read(start - before, min(start + step, end))
            rows = sliding_window_view(window, before + block)[::block]
            if before:
                # The implementation is told one state, so only blocks that begin in it are fair.
                rows = rows[(rows[:, :before] == state).all(axis=1)]
            if len(rows):
                yield np.ascontiguousarray(rows[:, before:])

    def draws(self, block: int, length: int) -> Iterator[Answer]:
        """Yield the (r, M) for each block in the first `length` samples."""
        for rows in self._blocks(block, length):
            for answers in self.examiner.batches(_NAME, len(rows), rows.__getitem__):
                yield from self._checked(answers)

    def block_by_block(self, block: int) -> Iterator[Piece]:
        for number, draw in enumerate(self.draws(block, self.samples.length)):
            yield Piece(number * block, block, *draw)

    def _words_at(self, offsets: list[int], width: int) -> dict[int, Piece]:
        """Return the word that a VFR makes from each offset, if `width` samples give one."""
        first, last = offsets[0], offsets[-1] + width
        known = self.samples.read(first, last)
        windows = sliding_window_view(np.pad(known, (0, last - first - len(known))), width)
        starts = np.array(offsets) - first
        answers = self.examiner.ask(_NAME, len(offsets), lambda which: windows[starts[which]])
        found = zip(offsets, answers.consumed.tolist(), self._checked(answers), strict=True)
        return {at: Piece(at, max(used, 1), *draw) for at, used, draw in found if draw[1] > 1}

    def word_by_word(self, depth: int | None) -> Iterator[Piece]:
        """Start a VFR again where its last word ended, or after `depth` samples without one.

        Each start depends on the answer before it, and a process takes long to start. So every
        offset is asked at once, and those without a word are asked again with more samples.
        """
        length, widest = self.samples.length, depth or limits.CHECKED_LENGTH
        at = stop = width = asked = 0
        words: dict[int, Piece] = {}
        while at < length:
            if at >= stop:
                stop, width, words = min(at + _BATCH_SAMPLES // 4, length), 0, {}
            if piece := words.get(at) or (Piece(at, width, 0, 1) if width == depth else None):
                if (at := at + piece.samples) <= length:
                    yield piece
                continue
            if at + width >= length:
                return
            offsets = [each for each in range(at, stop) if each not in words]
            wider = min(max(2 * width, _FIRST_WIDTH), widest)
            if wider == width or (asked := asked + len(offsets) * wider) > _MOST_ASKED_SYMBOLS:
                raise CutShortError(f"following a VFR past sample {at:,} would take too long")
            words |= self._words_at(offsets, width := wider)


def digits_in(draws: list[Answer], base: int) -> Array:
    """Put the digits of draws end to end."""
    spelled = lru_cache(2**12)(lambda draw: digits_of(Piece(0, 0, *draw), base))
    digits = [digit for draw in draws for digit in spelled(draw)]
    return np.array(digits, type_below(base) if base < 2**63 else object)
