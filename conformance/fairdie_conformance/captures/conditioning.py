"""Conditioning a stream of samples on the fast path."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain, pairwise
from math import log2

import numpy as np

from fairdie.model import model_after
from fairdie.streams import shortest_piece
from fairdie_conformance.arithmetic import fast
from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.claims import limits
from fairdie_conformance.claims.claim import Claim, longest_input
from fairdie_conformance.claims.spelling import parse_integer
from fairdie_conformance.subjects.reference import reference_answer
from fairdie_conformance.support.errors import InputError
from fairdie_conformance.support.workers import Workers

_TASK_SAMPLES = 2**13
_SAMPLES_BEFORE_WORKERS = 2**10

_Draw = tuple[int, int, int]
"""The samples that a piece took, its value and its range."""


@dataclass(frozen=True)
class Piece:
    """A block or a word: where it starts, its samples, and its draw, which is (0, 1) if none."""

    offset: int
    samples: int
    value: int
    range: int


@dataclass
class Totals:
    """Running counts of a stream. Samples that were read but not used are the dropped ones."""

    read: int = 0
    used: int = 0
    pieces: int = 0
    empty: int = 0
    bits: float = 0.0


def parse_block(text: str | None, claim: Claim) -> int | None:
    """Read --block, which an FVR needs and a VFR does not take."""
    least = shortest_piece(claim.model)
    if claim.rate.stops:
        if text is not None:
            raise InputError("--block does not apply to kind vfr; --depth bounds a word")
        if claim.depth and claim.depth < least:
            raise InputError(f"with an unknown state, depth must be at least the order, {least}")
        return None
    if text is None:
        raise InputError("give --block N, the samples per block, or --range M for a VFR")
    return parse_integer(
        "block", text, least, longest_input(claim.kind, claim.model.alphabet, limits.BLOCK_LENGTH)
    )


def _after(claim: Claim, recent: Iterable[int], carry: bool) -> Claim:
    """Return the claim for what follows, given the last `order` samples."""
    if carry and claim.model.order and not claim.estimates_order:
        return replace(claim, model=model_after(recent, claim.model))
    return claim


def _words(chunks: Iterable[Array], claim: Claim, carry: bool) -> Iterator[_Draw]:
    """Each word starts where the last one ended, so words cannot be shared among processes."""
    recent: deque[int] = deque(maxlen=claim.model.order)
    taken = 0

    def noted() -> Iterator[int]:
        nonlocal taken
        for symbol in chain.from_iterable(chunk.tolist() for chunk in chunks):
            taken += 1
            recent.append(symbol)
            yield symbol

    symbols = noted()
    while True:
        if word := fast.g2(symbols, claim.model, claim.range, claim.depth):
            yield taken, word.value or 0, claim.range
        elif taken == claim.depth:
            yield taken, 0, 1
        else:
            return
        claim, taken = _after(claim, recent, carry), 0


def _block_draws(blocks: Array, claim: Claim, carry: bool) -> list[_Draw]:
    """Condition consecutive blocks. The axes are block and sample."""
    draws = []
    for samples in blocks.tolist():
        draws.append((len(samples), *reference_answer(claim, samples)))
        claim = _after(claim, samples[max(len(samples) - claim.model.order, 0) :], carry)
    return draws


def _block_tasks(
    chunks: Iterable[Array], claim: Claim, block: int, carry: bool
) -> Iterator[Callable[[], list[_Draw]]]:
    """Cut the stream into runs of blocks, each with the state that it starts in.

    The runs start at one block and grow, so that little is wasted on a reader who stops early.
    """
    held, wanted, most = np.zeros(0, np.uint8), 1, max(_TASK_SAMPLES // block, 1)
    for chunk in chunks:
        held = np.concatenate([held, chunk])
        while count := min(wanted, len(held) // block):
            run, held = held[: count * block], held[count * block :]
            yield partial(_block_draws, run.reshape(count, block), claim, carry)
            claim = _after(claim, run[max(len(run) - claim.model.order, 0) :].tolist(), carry)
            wanted = min(2 * wanted, most)


def _blocks(
    chunks: Iterable[Array], claim: Claim, block: int, carry: bool, jobs: int
) -> Iterator[_Draw]:
    tasks, done = _block_tasks(chunks, claim, block, carry), 0
    while done < _SAMPLES_BEFORE_WORKERS and (task := next(tasks, None)):
        draws = task()
        done += len(draws) * block
        yield from draws
    with closing(Workers(jobs).results(tasks)) as results:
        yield from chain.from_iterable(results)


def condition(
    chunks: Iterable[Array],
    claim: Claim,
    block: int | None,
    totals: Totals,
    carry: bool = True,
    jobs: int = 1,
) -> Iterator[Piece]:
    """Yield each complete block or word. Unless `carry` is off, the state goes on to the next.

    Blocks are shared among `jobs` processes. `totals.read` runs ahead of the pieces.
    """

    def counted() -> Iterator[Array]:
        for chunk in chunks:
            totals.read += len(chunk)
            yield chunk

    # A reader first looks at more of its file than one chunk. Staying a chunk ahead keeps the
    # samples read in proportion to its place in the file, which is how progress is reckoned.
    ahead = (chunk for chunk, _ in pairwise(chain(counted(), [np.zeros(0)])))
    draws = _blocks(ahead, claim, block, carry, jobs) if block else _words(ahead, claim, carry)
    for samples, value, span in draws:
        piece = Piece(totals.used, samples, value, span)
        totals.used, totals.pieces = totals.used + samples, totals.pieces + 1
        totals.empty, totals.bits = totals.empty + (span == 1), totals.bits + log2(span)
        yield piece
