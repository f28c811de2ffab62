"""Tests on the bits of outputs: by position, in patterns, and over all outputs end to end."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from operator import xor

import numpy as np
from gmpy2 import mpz, popcount

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.findings.samples import Counted, Event
from fairdie_conformance.gate.sampled.counts import Counts, fair, with_chances
from fairdie_conformance.subjects.lines import Answer

# Start-up goes wrong near the front, and padding near the end. The rest is counted by word.
_FIRST_POSITIONS = 1024
_LAST_POSITIONS = 128
# The sizes of words, registers and buffers in which a stuck or repeated bit would recur.
_WORD_WIDTHS = (2, 3, 4, 8, 16, 24, 32, 64, 128, 256, 512)
_LAGS = (*range(7, 33), 48, 64, 96, 128, 192, 256, 384, 512)
_BUFFER_LAGS = (768, 1024, 2048, 4096)
# Each set of places within 7 bits that holds the first, and the pairs further apart.
_TAPS = [
    *(tuple(at for at in range(7) if mask >> at & 1) for mask in range(3, 2**7, 2)),
    *((0, lag) for lag in _LAGS),
]
_BYTE_MASKS = range(1, 256)
_ODD_UNDER_MASK = np.bitwise_count(np.bitwise_and.outer(_BYTE_MASKS, range(256))).astype(int) % 2


@dataclass(frozen=True)
class Bits:
    """Outputs as fair bits. Both tables have a row for each output, padded with zeros."""

    lengths: Array
    from_start: Array
    from_end: Array


def fair_bits(draws: Sequence[Answer]) -> Bits:
    """Turn draws into bits that are fair if the draws are uniform.

    Cut a range into blocks by its binary digits: the value's block is at the highest digit where
    value and range differ. For a power of two, these are just the output's bits.
    """
    lengths = [(value ^ span).bit_length() - 1 for value, span in draws]
    width = max(lengths, default=0) // 8 + 1
    values = [draw[0] & (1 << length) - 1 for draw, length in zip(draws, lengths, strict=True)]

    def table(rows: list[bytes]) -> Array:
        return np.frombuffer(b"".join(rows), np.uint8).reshape(len(draws), width)

    shifted = zip(values, lengths, strict=True)
    starts = table([(value << 8 * width - length).to_bytes(width) for value, length in shifted])
    ends = table([value.to_bytes(width, "little") for value in values])
    return Bits(
        np.array(lengths),
        np.unpackbits(starts, axis=1),
        np.unpackbits(ends[:, : _LAST_POSITIONS // 8], axis=1, bitorder="little"),
    )


def _first(values: Array, count: int) -> Array:
    """Return the first `count` entries, with zeros for those that are missing."""
    padded = np.zeros(count)
    padded[: len(values)] = values[:count]
    return padded


def _position_counts(bits: Bits, present: Array) -> Iterator[Counts]:
    table = bits.from_start
    trials, ones = present.sum(axis=0, dtype=np.int32), table.sum(axis=0, dtype=np.int32)
    changes = ((table[:, :-1] != table[:, 1:]) & present[:, 1:]).sum(axis=0, dtype=np.int32)
    first, last = range(_FIRST_POSITIONS), range(_LAST_POSITIONS)
    last_ones = _first(bits.from_end.sum(axis=0, dtype=np.int32), len(last))
    yield fair(Event(Counted.ANY_BIT), [""], trials.sum(), ones.sum())
    yield fair(Event(Counted.BIT_AT), first, _first(trials, len(first)), _first(ones, len(first)))
    yield fair(Event(Counted.BIT_FROM_END), last, _first(trials, len(last)), last_ones)
    event = Event(Counted.CHANGE_AT)
    yield fair(event, last, _first(trials[1:], len(last)), _first(changes, len(last)))
    for width in _WORD_WIDTHS:
        places = np.arange(len(trials)) % width
        folded = (np.bincount(places, each, width) for each in (trials, ones))
        yield fair(Event(Counted.BIT_IN_WORD, width), range(width), *folded)
        if width <= 64:
            folded = (np.bincount(places[:-1], each, width) for each in (trials[1:], changes))
            event = Event(Counted.CHANGE_IN_WORD, width)
            yield fair(event, range(width), *folded)


def _byte_counts(bits: Bits, present: Array) -> Iterator[Counts]:
    """Count whole bytes, and sums of their bits, which is where a CRC or a shift moves a bias."""
    packed, whole = np.packbits(bits.from_start, axis=1), present[:, 7::8]
    chosen = {
        None: packed[whole],
        0: packed[whole[:, 0], 0],
        -1: np.packbits(bits.from_end[whole[:, 0], 7::-1], axis=1)[:, 0],
    }
    for index, found in chosen.items():
        hits, count = np.bincount(found, minlength=256), len(found)
        yield with_chances(Event(Counted.BYTE, index), range(256), count, hits, count / 256)
        yield fair(Event(Counted.BYTE_SUM, index), _BYTE_MASKS, count, _ODD_UNDER_MASK @ hits)


def _parity_counts(stream: Array) -> Iterator[Counts]:
    """Count, along a stream of bits, the odd sums of each set of taps.

    Each sum brings in a bit that no earlier one holds, so the sums are independent fair bits.
    """
    number = mpz(int.from_bytes(np.packbits(stream, bitorder="little").tobytes(), "little"))
    # Taps far apart are counted by themselves, as a short stream has no room for them.
    distant: list[tuple[int, ...]] = [(0, lag) for lag in _BUFFER_LAGS]
    families = {Counted.TAPS: _TAPS, Counted.DISTANT_TAPS: distant}
    for counted, taps in families.items():
        lags = {lag for each in taps for lag in each}
        trials = max(len(stream) - max(lags), 0)
        mask = (mpz(1) << trials) - 1
        shifted = {lag: number >> lag & mask for lag in lags}
        hits = [popcount(reduce(xor, (shifted[lag] for lag in each))) for each in taps]
        yield fair(Event(counted), taps, trials, np.array(hits))


def bit_counts(bits: Bits) -> list[Counts]:
    present = (
        np.arange(bits.from_start.shape[1], dtype=np.int32) < bits.lengths.astype("i4")[:, None]
    )
    return [
        *_position_counts(bits, present),
        *_byte_counts(bits, present),
        *_parity_counts(bits.from_start[present]),
    ]
