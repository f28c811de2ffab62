"""Running the implementation on the capture's own blocks."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from fairdie_conformance.arithmetic import targets
from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.audit.samples import Samples
from fairdie_conformance.captures.conditioning import Piece
from fairdie_conformance.captures.output import digits_of
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.jobs.job import Job, implementation_of
from fairdie_conformance.subjects.lines import Answer
from fairdie_conformance.support.errors import UndecidedError
from fairdie_conformance.support.seeded import Seeded

# Statistics take this many samples from the start of a capture. Only a replay takes all.
MEASURED_SAMPLES = 2**20
_BATCH_SAMPLES = 2**18


def _blocks(job: Job, samples: Samples, block: int, length: int) -> Iterator[Array]:
    """Yield batches of the blocks in the first `length` samples, one block to a row."""
    state, step = job.claim.model.state, max(_BATCH_SAMPLES // block, 1) * block
    before = 0 if isinstance(state, str) else len(state)
    end = length - length % block
    for start in range(0, end, step):
        window = samples.read(start - before, min(start + step, end))
        rows = sliding_window_view(window, before + block)[::block]
        if before:
            # The implementation is told one state, so only the blocks that begin in it are fair.
            rows = rows[(rows[:, :before] == state).all(axis=1)]
        if len(rows):
            yield np.ascontiguousarray(rows[:, before:])


def draws_on(job: Job, samples: Samples, block: int, length: int) -> Iterator[Answer]:
    """Yield the implementation's (r, M) for each block in the first `length` samples."""
    name = "capture"
    examiner = Examiner(job.claim, implementation_of(job), name, Seeded(name), 0, job.settings)
    for rows in _blocks(job, samples, block, length):
        for answers in examiner.batches(name, len(rows), rows.__getitem__):
            draws = examiner.draws(answers).pairs()
            for value, span in set(draws):
                if not (0 <= value < span and targets.in_target(span, examiner.target)):
                    raise UndecidedError("a block of the capture gets an answer outside the target")
            yield from draws


def pieces_on(job: Job, samples: Samples, block: int) -> Iterator[Piece]:
    """Yield the implementation's answer for every block of the capture."""
    for number, draw in enumerate(draws_on(job, samples, block, samples.length)):
        yield Piece(number * block, block, *draw)


def digits_in(draws: list[Answer], base: int) -> Array:
    """Put the digits of draws end to end."""
    spelled = lru_cache(2**12)(lambda draw: digits_of(Piece(0, 0, *draw), base))
    digits = [digit for draw in draws for digit in spelled(draw)]
    return np.array(digits, np.int64 if base < 2**63 else object)
