"""Reading a text: choosing its notation, laying it out, and saying how it was read."""

import re
from dataclasses import replace
from statistics import median_low

import numpy as np

from fairdie_conformance.captures.format import BIT_ORDERS, WIDEST_SAMPLE, Format
from fairdie_conformance.captures.notation import Notation, is_number, notation_of, numerals
from fairdie_conformance.captures.numbers import Numbers, Samples, samples_of
from fairdie_conformance.captures.source import Source
from fairdie_conformance.captures.text.headers import Dieharder, dieharder_header
from fairdie_conformance.captures.text.layout import WORD, Layout, layout_of
from fairdie_conformance.captures.text.streaming import text_samples
from fairdie_conformance.support.errors import InputError
from fairdie_conformance.support.text import counted, shortened

_WIDE_HEX = re.compile(r"\b0x[0-9a-f]{3}", re.IGNORECASE)


def _described(source: Source, layout: Layout, notation: Notation) -> str:
    if column := layout.column:
        name = f" ({shortened(column.heading, 40)!r})" if column.heading else ""
        shape = f"csv, column {column.index + 1}{name} of {column.width}"
        if layout.runs:
            shape += ", symbols run together"
        if column.clock is not None:
            shape += f", in each row where column {column.clock + 1} has risen"
    else:
        shape = "text, symbols run together" if layout.runs else "text, one sample per word"
    encoding = (source.encoding or "utf-8").removesuffix("-sig").upper()
    spelled = notation.description if notation.radix else f"symbols {notation.description}"
    parts = [shape, encoding, spelled]
    if layout.skipped:
        first = next((line for line in source.first_lines()[: layout.skipped] if line.strip()), "")
        parts.append(f"after {counted(layout.skipped, 'skipped line')} ({shortened(first, 40)!r})")
    return ", ".join(parts)


def _looks_hex(lines: list[str]) -> bool:
    """Decimals have no letters, so letters in lines of nothing but hex digits settle it."""
    words = WORD.findall(" ".join(lines[len(lines) // 2 :] if len(lines) > 4 else lines))
    spelled = all(re.fullmatch("(0x)?[0-9a-f]+", word, re.I) for word in words)
    binary = len(words) > 1 and all(re.fullmatch("0b[01]+", word) for word in words)
    return spelled and not binary and not all(map(is_number, words))


def _symbols(source: Source, alphabet: int, given: Format) -> Samples:
    lines = source.first_lines()
    is_hex = given.symbols is None and alphabet in (16, 256) and _looks_hex(lines)
    notation = notation_of("hex" if is_hex else given.symbols, alphabet)
    layout = layout_of(lines, notation, given)
    chunks = text_samples(source.text(), layout, notation)
    return Samples(_described(source, layout, notation), chunks)


def _readings(source: Source, given: Format) -> Numbers:
    """Read numbers of any size, of which --bits keeps a part."""
    lines = source.first_lines()
    notation = numerals(16 if given.symbols == "hex" or _looks_hex(lines) else 10)
    layout = layout_of(lines, notation, given)
    words = layout.words(lines)
    if words and not "".join(words).strip("01") and median_low(map(len, words)) > 2:
        raise InputError(
            "its words hold only 0 and 1, and --bits would take them for numbers in base "
            f"{notation.radix}; leave it out to read every bit, or write 0b before each word"
        )
    chunks = text_samples(source.text(), layout, notation)
    return Numbers(_described(source, layout, notation), chunks, WIDEST_SAMPLE)


def _dump(source: Source, given: Format) -> Numbers:
    """Read packed bits in hex: bytes from left to right, or wider numbers written with 0x."""
    lines = source.first_lines()
    if any(map(_WIDE_HEX.search, lines)):
        # The digits of each word are counted below; until then, any number is a sample.
        layout = layout_of(lines, replace(numerals(16), is_dump=True), given)
        if wide := [word for word in layout.words(lines) if _WIDE_HEX.match(word)]:
            digits = max(map(len, wide)) - len("0x")
            if 4 * digits > WIDEST_SAMPLE:
                raise InputError(
                    f"its words are past the limit of {WIDEST_SAMPLE} bits; without 0x they are "
                    "read as bytes, from left to right"
                )
            chunks = text_samples(source.text(), layout, numerals(16, 4 * digits, digits))
            return Numbers("written in hex", chunks, 4 * digits, "word")
    octets = _symbols(source, 256, given)
    return Numbers("written in hex", (each.astype(np.uint8) for each in octets.chunks), 8, "byte")


def _dieharder(source: Source, header: Dieharder) -> Numbers:
    chunks = text_samples(source.text(), Layout(header.lines), numerals(header.radix, header.size))
    return Numbers(
        f"dieharder's text, {counted(header.count, 'number')} of {counted(header.size, 'bit')}",
        header.checked(chunks),
        header.size,
        advice="--format packed-msb reads all the bits of each number, and --bits some of them",
    )


def read_text(source: Source, alphabet: int, given: Format) -> Samples:
    """Read the samples of a text."""
    header = None if given.implies_text else dieharder_header(source.first_lines())
    if header:
        return samples_of(_dieharder(source, header), alphabet, given)
    if given.form in BIT_ORDERS:
        if given.symbols != "hex":
            raise InputError("packed bits are read as text only with --symbols hex")
        return samples_of(_dump(source, given), alphabet, given)
    if given.bits is not None:
        return samples_of(_readings(source, given), alphabet, given)
    return _symbols(source, alphabet, given)
