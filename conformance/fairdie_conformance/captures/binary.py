"""Integers of one fixed size, one after another."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.captures.format import BIT_ORDERS, Format
from fairdie_conformance.captures.notation import notation_of
from fairdie_conformance.captures.numbers import Numbers
from fairdie_conformance.captures.source import Source
from fairdie_conformance.support.errors import InputError
from fairdie_conformance.support.text import counted

WIDE = re.compile("([ui])(16|32)([lb])e")
_HEX_TEXT = re.compile(rb"[0-9a-fA-FxX,\s]{16,}")
_BYTE_ADVICE = (
    "if bits are packed eight to a byte, give their order with --format packed-msb or packed-lsb; "
    "if samples are wider, give --alphabet, or keep some of their bits with --bits"
)


def items(pieces: Iterator[bytes], dtype: np.dtype[Any]) -> Iterator[Array]:
    """Yield the bytes as arrays of `dtype`; refuse an incomplete last item."""
    rest = b""
    for piece in pieces:
        data = rest + piece
        count = len(data) // dtype.itemsize
        rest = data[count * dtype.itemsize :]
        yield np.frombuffer(data, dtype, count)
    if rest:
        raise InputError(
            f"it ends with {counted(len(rest), 'byte')} of a sample of {dtype.itemsize} bytes; "
            "it is cut short, or --format is wrong"
        )


def _variety(lane: bytes) -> tuple[int, float]:
    """Return how many values occur, and how many equally likely ones would collide as often."""
    counts = np.bincount(np.frombuffer(lane, np.uint8))
    return int(np.count_nonzero(counts)), len(lane) ** 2 / max(1, int(counts @ counts))


def _far_above(first: tuple[int, float], second: tuple[int, float]) -> bool:
    return first[0] >= 4 * second[0] and first[1] >= 4 * second[1]


def refuse_wide_samples(source: Source) -> None:
    """Refuse bytes whose places in a wider integer show: the high ones vary far less."""
    for width in (8, 4, 2):
        lanes = [source.head[lane::width] for lane in range(width)]
        used = [len(lane) - lane.count(0) for lane in lanes]
        # Narrower integers would make the two halves of this width alike.
        halves = lanes[: width // 2], lanes[width // 2 :]
        first, second = (max(map(_variety, half)) for half in halves)
        lopsided = len(lanes[-1]) >= 32 and (_far_above(first, second) or _far_above(second, first))
        if max(used) == sum(used) >= 40 or lopsided:
            end = "le" if first > second else "be"
            name = f"{8 * width}{end}"
            advice = f"give --format u{name} or i{name}" if width < 8 else "save them as .npy"
            raise InputError(
                f"it looks like integers of {width} bytes each; {advice}, "
                "or insist with --format bytes"
            )


def _refuse_unpacked(source: Source, alphabet: int) -> None:
    head, values = source.head, set(source.head)
    small = len(values) > 1 and max(values) < min(alphabet, 16)
    if (len(head) >= 64 and source.encoding) or _HEX_TEXT.fullmatch(head):
        other = "text (or add --symbols hex for a dump)"
    elif len(head) >= 64 and (small or values == {0, 255}):
        other = "bytes"
    else:
        return
    raise InputError(f"these are not packed bits; the file looks like --format {other}")


def binary_numbers(source: Source, alphabet: int, given: Format) -> Numbers:
    """Read bytes, or the wider integers that --format names."""
    if given.form in BIT_ORDERS:
        _refuse_unpacked(source, alphabet)
        return Numbers("", items(source.pieces(), np.dtype("u1")), 8, "byte")
    symbols = None if given.symbols == "hex" else given.symbols
    negative = min(notation_of(symbols, alphabet).numbers, default=0) < 0
    if wide := WIDE.fullmatch(given.form or ""):
        kind, size, end = wide[1], int(wide[2]), wide[3]
        if negative and kind == "u":
            raise InputError(f"--format {given.form} holds no negative symbols; give i{size}{end}e")
        order = "little" if end == "l" else "big"
        dtype = np.dtype(f"{'<' if end == 'l' else '>'}{kind}{size // 8}")
        sign = "signed" if kind == "i" else "unsigned"
        description = f"{given.form}, {sign} {order}-endian integers of {size} bits"
        noun, advice = "value", f"check the byte order, {Numbers.advice}"
    else:
        dtype, noun, advice = np.dtype("i1" if negative else "u1"), "byte", _BYTE_ADVICE
        description = f"bytes, one {'signed ' if negative else ''}sample per byte"
    if source.encoding:
        description += ", although the file looks like text"
        advice = "the file looks like text, which --format text reads"
    return Numbers(description, items(source.pieces(), dtype), 8 * dtype.itemsize, noun, advice)
