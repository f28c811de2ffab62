"""Conditioning a stream of samples on the fast path."""

from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import chain, islice
from math import log2

from fairdie.model import model_after
from fairdie.streams import shortest_piece
from fairdie_conformance.arithmetic import fast
from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.claims import limits
from fairdie_conformance.claims.claim import Claim, longest_input
from fairdie_conformance.claims.spelling import parse_integer
from fairdie_conformance.subjects.reference import reference_answer
from fairdie_conformance.support.errors import InputError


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
    if claim.kind == "vfr":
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


def condition(
    chunks: Iterable[Array],
    claim: Claim,
    block: int | None,
    totals: Totals,
    carry: bool = True,
    jobs: int = 1,
) -> Iterator[Piece]:
    """Yield each complete block or word. Unless `carry` is off, the state goes on to the next."""
    recent: deque[int] = deque(maxlen=claim.model.order)

    def noted() -> Iterator[int]:
        for symbol in chain.from_iterable(chunk.tolist() for chunk in chunks):
            totals.read += 1
            recent.append(symbol)
            yield symbol

    symbols = noted()
    while True:
        if block:
            if len(samples := list(islice(symbols, block))) < block:
                return
            value, span = reference_answer(claim, samples)
        elif word := fast.g2(symbols, claim.model, claim.range, claim.depth):
            value, span = word.value or 0, claim.range
        elif totals.read - totals.used == claim.depth:
            value, span = 0, 1
        else:
            return
        piece = Piece(totals.used, totals.read - totals.used, value, span)
        totals.used, totals.pieces = totals.read, totals.pieces + 1
        totals.empty, totals.bits = totals.empty + (span == 1), totals.bits + log2(span)
        yield piece
        if carry and claim.model.order and not claim.estimates_order:
            claim = replace(claim, model=model_after(recent, claim.model))
