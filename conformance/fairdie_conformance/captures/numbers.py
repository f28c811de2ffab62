"""Turning the numbers that a file holds into samples: by name, by bits, or by unpacking."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array, first_true
from fairdie_conformance.captures.format import BIT_ORDERS, Format, parse_bits
from fairdie_conformance.captures.notation import Notation, notation_of
from fairdie_conformance.support.errors import InputError
from fairdie_conformance.support.text import counted

_SYMBOL_BITS = {2: 1, 4: 2, 16: 4, 256: 8}


@dataclass(frozen=True)
class Samples:
    """Symbols from 0 up, a chunk at a time, and how they were read."""

    description: str
    chunks: Iterator[Array]


@dataclass(frozen=True)
class Numbers:
    """Whole numbers of `size` bits. `advice` is for one that turns out to be no symbol."""

    description: str
    chunks: Iterator[Array]
    size: int
    noun: str = "value"
    advice: str = "give --alphabet, or keep some bits of each sample with --bits"


def _foreign(numbers: Numbers, value: int, at: int, notation: Notation) -> InputError:
    alphabet = len(notation.names)
    place = f"the {numbers.noun} {value} at sample {at}"
    if notation.given:
        return InputError(
            f"{place} is not one of the symbols {notation.description}; "
            "check --symbols, --alphabet and --format"
        )
    if value < 0 or value == alphabet:
        return InputError(f"{place} is outside alphabet {alphabet}; {notation.advice(str(value))}")
    return InputError(f"{place} is outside alphabet {alphabet}; {numbers.advice}")


def _named(numbers: Numbers, notation: Notation) -> Iterator[Array]:
    values, symbols = np.array(sorted(notation.numbers.items())).T

    def looked_up(chunk: Array) -> Array:
        at = np.searchsorted(values, chunk.astype(np.int64)).clip(max=len(values) - 1)
        return np.where(values[at] == chunk, symbols[at], -1).astype(np.int32)

    byte_table, done = looked_up(np.arange(256)), 0
    for chunk in numbers.chunks:
        found = byte_table[chunk] if chunk.dtype == np.uint8 else looked_up(chunk)
        if (at := first_true(found < 0)) is not None:
            raise _foreign(numbers, int(chunk[at]), done + at, notation)
        done += len(chunk)
        yield found.astype(np.uint16)


def named(numbers: Numbers, alphabet: int, symbols: str | None) -> Samples:
    """Read each number as the symbol that it names."""
    if alphabet > 2**numbers.size:
        raise InputError(
            f"a sample of {counted(numbers.size, 'bit')} ({numbers.description}) cannot hold "
            f"alphabet {alphabet}; lower --alphabet, or name wider samples with --format, "
            "such as u16le"
        )
    notation = notation_of(None if symbols == "hex" else symbols, alphabet)
    if len(notation.numbers) < alphabet:
        raise InputError(f"it holds numbers ({numbers.description}), so --symbols must be numbers")
    description = f"{numbers.description}, symbols {notation.description}"
    return Samples(description, _named(numbers, notation))


def _some_bits(numbers: Numbers, text: str) -> Samples:
    """Keep some bits of each number; of a negative one, those of its two's complement."""
    bits = parse_bits(text)
    if bits.stop > numbers.size:
        raise InputError(
            f"--bits {text} is outside a sample of {counted(numbers.size, 'bit')} "
            f"({numbers.description}); --format names wider samples, such as u16le"
        )
    shift, mask = np.uint64(bits.start), np.uint64(2 ** len(bits) - 1)
    chunks = (
        ((each.astype(np.uint64) >> shift) & mask).astype(np.uint16) for each in numbers.chunks
    )
    which = f"bits {bits[0]}-{bits[-1]}" if len(bits) > 1 else f"bit {bits[0]}"
    return Samples(f"{numbers.description}, {which} of each", chunks)


def _unpacked(numbers: Numbers, alphabet: int, form: str) -> Samples:
    """Cut each number into several samples."""
    width = _SYMBOL_BITS.get(alphabet)
    if width is None or numbers.size % width:
        raise InputError(
            f"--format {form} cannot hold alphabet {alphabet}: samples must have 1, 2, 4 or 8 bits "
            f"and fill each {numbers.noun} of {counted(numbers.size, 'bit')}"
        )
    order = BIT_ORDERS[form]
    shifts = np.arange(0, numbers.size, width, dtype=np.uint8)[:: -1 if order == "big" else 1]

    def cut(chunk: Array) -> Array:
        if chunk.dtype == np.uint8 and width == 1:
            return np.unpackbits(chunk, bitorder=order)
        words = chunk if chunk.dtype == np.uint8 else chunk.astype(np.uint64)
        symbols: Array = (words[:, None] >> shifts) & (alphabet - 1)
        return symbols.astype(np.uint8).ravel()

    first = "most" if order == "big" else "least"
    unit = "byte" if numbers.size == 8 else "word"
    count = "eight samples" if len(shifts) == 8 else counted(len(shifts), "sample")
    description = f"{form}, {count} per {unit}, {first} significant bit first"
    if numbers.description:
        description += f", {numbers.description}"
    return Samples(description, map(cut, numbers.chunks))


def samples_of(numbers: Numbers, alphabet: int, given: Format) -> Samples:
    """Make samples of numbers in the way that the flags ask."""
    if given.form in BIT_ORDERS:
        return _unpacked(numbers, alphabet, given.form)
    if given.bits is not None:
        return _some_bits(numbers, given.bits)
    return named(numbers, alphabet, given.symbols)


def until(chunks: Iterable[Array], stop: int) -> Iterator[Array]:
    """Keep the samples before `stop`, and read no further."""
    for chunk in chunks:
        yield chunk[:stop]
        if (stop := stop - len(chunk)) <= 0:
            return


def thinned(chunks: Iterable[Array], every: int, first: int = 0) -> Iterator[Array]:
    """Keep sample `first`, and from there one in `every`."""
    skip = first
    for chunk in chunks:
        yield chunk[skip::every]
        skip = max(skip - len(chunk), (skip - len(chunk)) % every)
