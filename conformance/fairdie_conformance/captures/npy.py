"""NumPy's .npy files, read as a stream. Nothing in them is unpickled."""

import io
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from math import prod
from tokenize import TokenError
from typing import Any

import numpy as np
from numpy.lib import format as npy_format

from fairdie_conformance.arithmetic.arrays import Array, first_true
from fairdie_conformance.captures.binary import items
from fairdie_conformance.captures.format import BIT_ORDERS, WIDEST_SAMPLE, Format
from fairdie_conformance.captures.numbers import Numbers, named, thinned
from fairdie_conformance.captures.source import Source
from fairdie_conformance.captures.text.columns import NARROW
from fairdie_conformance.support.errors import InputError

MAGIC = b"\x93NUMPY"


@dataclass(frozen=True)
class NpyArray:
    """An array's header, and the bytes that follow it."""

    dtype: np.dtype[Any]
    shape: tuple[int, ...]
    fortran_order: bool
    pieces: Iterator[bytes]


def _exactly(pieces: Iterator[bytes], size: int) -> Iterator[bytes]:
    found = 0
    for piece in pieces:
        found += len(piece)
        if found > size:
            raise InputError("more follows its array; save the samples as one array")
        yield piece
    if found < size:
        raise InputError(f"its array is cut short, at {found:,} of {size:,} bytes")


def open_array(source: Source) -> NpyArray:
    """Read the header of a .npy file."""
    head = io.BytesIO(source.head)
    try:
        with warnings.catch_warnings(action="ignore"):
            if npy_format.read_magic(head) == (1, 0):
                shape, fortran_order, dtype = npy_format.read_array_header_1_0(head)
            else:
                shape, fortran_order, dtype = npy_format.read_array_header_2_0(head)
    except (ValueError, TypeError, SyntaxError, TokenError, RecursionError):
        raise InputError("its .npy header is damaged") from None
    if dtype.kind not in "biuf":
        raise InputError(f"its array holds {dtype.name}; save the samples as integers")
    source.read(head.tell())
    pieces = _exactly(source.pieces(), prod(shape) * dtype.itemsize)
    return NpyArray(dtype, shape, fortran_order, pieces)


def _whole(chunks: Iterator[Array]) -> Iterator[Array]:
    """Convert floats that hold whole numbers exactly."""
    done = 0
    for chunk in chunks:
        exact = 2.0 ** min(np.finfo(chunk.dtype).nmant + 1, 62)
        with np.errstate(invalid="ignore"):
            at = first_true((chunk != np.floor(chunk)) | (abs(chunk) > exact))
        if at is not None:
            raise InputError(f"{chunk[at]} at sample {done + at} is not an exact whole number")
        done += len(chunk)
        yield chunk.astype(np.int64)


def _in_order(array: NpyArray, given: Format) -> tuple[Iterator[Array], str]:
    """Return the array's samples, row by row or down one column, and say which."""
    chunks = items(array.pieces, np.dtype("u1") if array.dtype.kind == "b" else array.dtype)
    sides = [side for side in array.shape if side != 1]
    if len(sides) > 1 and array.fortran_order:
        raise InputError("its array is stored by columns; save np.ascontiguousarray of it")
    if given.column is not None:
        width = array.shape[1] if len(array.shape) == 2 else 1
        if not (given.column.isdecimal() and 1 <= float(given.column) <= width):
            raise InputError(f"--column must be a number from 1 to {width} for this array")
        return thinned(chunks, width, int(given.column) - 1), f", column {given.column}"
    if len(sides) == 2 and 0 < sides[1] <= NARROW and given.form is None:
        raise InputError(
            f"its array is a table of {sides[1]} columns; pick the samples with --column, "
            "or save it flattened"
        )
    return chunks, ", row by row" if len(sides) > 1 else ""


def array_numbers(array: NpyArray, given: Format) -> Numbers:
    """Read an array's elements by their own type."""
    if given.clock is not None or given.skip_lines is not None:
        raise InputError("--clock and --skip-lines do not apply to a .npy file")
    chunks, order = _in_order(array, given)
    kind, size = array.dtype.kind, 8 * array.dtype.itemsize
    description = f"npy, {' x '.join(map(str, array.shape)) or 1} {array.dtype.name}{order}"
    if kind == "f":
        chunks, size = _whole(chunks), WIDEST_SAMPLE
    if given.form not in BIT_ORDERS:
        advice = f"{Numbers.advice}; if bits are packed, give --format packed-msb or packed-lsb"
        return Numbers(description, chunks, 1 if kind == "b" else size, advice=advice)
    if kind == "b":
        raise InputError("these are not packed bits; its array holds one bit in each element")
    if kind == "u" or size == 8:
        return Numbers(description, _filled(chunks, size), size)
    # NumPy's default types say nothing of a word's size, so they may hold only bytes.
    octets = Numbers(description, chunks, size, advice="save packed words in an unsigned type")
    return Numbers(description, _filled(named(octets, 256, None).chunks, 8), 8)


def _filled(chunks: Iterator[Array], size: int) -> Iterator[Array]:
    """Refuse packed words that begin as lone bits or bytes in a wider type would."""
    for number, chunk in enumerate(chunks):
        if number == 0 and len(chunk) >= 64:
            used = int(chunk.astype(np.uint64).max()).bit_length()
            if 0 < used <= (size // 2 if size > 8 else 1):
                raise InputError(
                    f"these are not packed bits; its elements use only {used} of their {size} bits"
                )
        yield chunk
