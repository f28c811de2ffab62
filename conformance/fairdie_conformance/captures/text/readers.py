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
from fairdie_conformance.captures.text.labels import labels_of
from fairdie_conformance.captures.text.layout import MOST_TITLES, WORD, Layout, layout_of
from fairdie_conformance.captures.text.streaming import text_samples
from fairdie_conformance.support.errors import InputError
from fairdie_conformance.support.text import counted, shortened

_LONG_DIGITS = re.compile("[0-9a-f]{9,}")
_WIDE_HEX = re.compile(r"\b0x[0-9a-f]{3}", re.IGNORECASE)


def _described(source: Source, layout: Layout, notation: Notation) -> str:
    if column := layout.column:
        name = f" ({shortened(column.heading, 40)!r})" if column.heading else ""
        shape = f"csv, column {column.index + 1}{name} of {column.width}"
        if column.labels:
            shape += f", after the label {shortened(' '.join(column.labels), 40)!r}"
        if layout.runs:
            shape += ", symbols run together"
        if column.clock is not None:
            shape += f", in each row where column {column.clock + 1} has risen"
    else:
        shape = "text, symbols run together" if layout.runs else "text, one sample per word"
    encoding = (source.stored_encoding or "utf-8").removesuffix("-sig").upper()
    spelled = notation.description if notation.radix else f"symbols {notation.description}"
    parts = [shape, encoding, spelled]
    if layout.skipped:
        first = next((line for line in source.first_lines()[: layout.skipped] if line.strip()), "")
        parts.append(f"after {counted(layout.skipped, 'skipped line')} ({shortened(first, 40)!r})")
    return ", ".join(parts)


def _looks_hex(words: list[str]) -> bool:
    """Decimals have no letters, so letters in words of nothing but hex digits settle it."""
    spelled = all(re.fullmatch("(0x)?[0-9a-f]+", word, re.I) for word in words)
    binary = len(words) > 1 and all(re.fullmatch("0b[01]+", word) for word in words)
    return spelled and not binary and not all(map(is_number, words))


def _hex_or_decimal(
    lines: list[str], given: Format, in_hex: Notation, in_decimal: Notation
) -> tuple[Notation, Layout]:
    below_titles = lines[len(lines) // 2 :] if len(lines) > 4 else lines
    if _looks_hex(WORD.findall(" ".join(below_titles))):
        layout = layout_of(lines, in_hex, given)
        # The letters may stand in another column, such as a label `adc`.
        if not layout.column or _looks_hex(layout.words(lines)):
            return in_hex, layout
    return in_decimal, layout_of(lines, in_decimal, given)


def _symbols(source: Source, alphabet: int, given: Format) -> Samples:
    lines, notation = source.first_lines(), notation_of(given.symbols, alphabet)
    if given.symbols is None and alphabet in (16, 256):
        notation, layout = _hex_or_decimal(lines, given, notation_of("hex", alphabet), notation)
        words = layout.words(lines)
        if not notation.is_hex and words and all(map(_LONG_DIGITS.fullmatch, words[:-1] or words)):
            # A source stuck at 0 leaves no letter to tell hex by, and a line would read as one 0.
            raise InputError("its words are too long for decimal samples; give --symbols hex")
    else:
        layout = layout_of(lines, notation, given)
    chunks = text_samples(source.text(), layout, notation)
    return Samples(_described(source, layout, notation), chunks)


def _readings(source: Source, given: Format) -> Numbers:
    """Read numbers of any size, of which --bits keeps a part."""
    lines = source.first_lines()
    if given.symbols == "hex":
        notation, layout = numerals(16), layout_of(lines, numerals(16), given)
    else:
        notation, layout = _hex_or_decimal(lines, given, numerals(16), numerals(10))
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


def _unlabelled(source: Source, alphabet: int, given: Format) -> Samples:
    if given.form in BIT_ORDERS:
        if given.symbols != "hex":
            raise InputError("packed bits are read as text only with --symbols hex")
        return samples_of(_dump(source, given), alphabet, given)
    if given.bits is not None:
        return samples_of(_readings(source, given), alphabet, given)
    return _symbols(source, alphabet, given)


def read_text(source: Source, alphabet: int, given: Format) -> Samples:
    """Read the samples of a text."""
    lines = source.first_lines()
    if header := None if given.implies_text else dieharder_header(lines):
        return samples_of(_dieharder(source, header), alphabet, given)
    if not (labels := labels_of(lines, given)):
        return _unlabelled(source, alphabet, given)
    # What comes before the first label is a banner, or the end of a line that the log cut.
    if 0 < labels.first <= MOST_TITLES and not given.implies_text:
        given = replace(given, skip_lines=labels.first)
    samples = _unlabelled(labels.dropped_from(source), alphabet, given)
    return replace(samples, description=f"{samples.description}, with {labels} dropped")
