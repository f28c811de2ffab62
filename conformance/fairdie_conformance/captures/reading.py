"""Opening a capture: its format is given, or detected where that is safe, and always reported."""

import csv
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.captures.layout import WORD, Layout, layout_of
from fairdie_conformance.captures.notation import Notation, foreign_symbol, is_number, notation_of
from fairdie_conformance.captures.plain_text import PIECE, pieces, text_samples
from fairdie_conformance.captures.source import Source
from fairdie_conformance.subjects.lines import read_integer
from fairdie_conformance.support.errors import InputError
from fairdie_conformance.support.files import opened
from fairdie_conformance.support.text import counted, shortened

BIT_ORDERS: dict[str, Literal["big", "little"]] = {"packed-msb": "big", "packed-lsb": "little"}


@dataclass(frozen=True)
class Format:
    """How the user says a file is laid out. None leaves a thing to be detected."""

    form: str | None = None
    symbols: str | None = None
    column: str | None = None
    skip_lines: int | None = None


@dataclass(frozen=True)
class Reading:
    """An open capture. `chunks` can be gone through once."""

    description: str
    chunks: Iterator[Array]
    source: Source


def _byte_table(notation: Notation) -> Array:
    """Map each byte to the symbol that its value names, or to -1."""
    table = np.full(256, -1, np.int32)
    for name, symbol in notation.names.items():
        if name.isascii() and name.isdigit() and int(name) < 256:
            table[int(name)] = symbol
    return table


def _byte_samples(source: Source, notation: Notation) -> Iterator[Array]:
    table = _byte_table(notation)
    while data := source.read(PIECE):
        found = table[np.frombuffer(data, np.uint8)]
        for at in np.flatnonzero(found < 0)[:1].tolist():
            position, alphabet = source.position - len(data) + at, len(notation.names)
            if source.encoding:
                advice = "the file looks like text, which --format text reads"
            elif data[at] == alphabet or notation.given:
                raise foreign_symbol(str(data[at]), position, "one per byte", notation)
            else:
                advice = (
                    "if bits are packed eight to a byte, give their order with --format packed-msb "
                    "or packed-lsb; if samples are wider, give --alphabet"
                )
            raise InputError(
                f"the byte {data[at]} at sample {position} is outside alphabet {alphabet}; {advice}"
            )
        yield found.astype(np.uint16)


def _text_description(layout: Layout, notation: Notation, lines: list[str], encoding: str) -> str:
    if column := layout.column:
        name = f" ({shortened(column.heading, 40)!r})" if column.heading else ""
        shape = f"csv, column {column.index + 1}{name} of {column.width}"
    else:
        shape = "text, symbols run together" if layout.runs else "text, one sample per word"
    parts = [shape, encoding.removesuffix("-sig").upper(), f"symbols {notation.description}"]
    if layout.skipped:
        first = next((line for line in lines[: layout.skipped] if line.strip()), "")
        parts.append(f"after {counted(layout.skipped, 'skipped line')} ({shortened(first, 40)!r})")
    return ", ".join(parts)


def _read_text(source: Source, alphabet: int, given: Format) -> Reading:
    encoding, lines = source.encoding or "utf-8", source.first_lines()
    notation = notation_of(given.symbols, alphabet)
    if given.symbols is None and alphabet in (16, 256):
        # Decimals have no letters, so letters in lines of nothing but hex digits settle it.
        words = WORD.findall(" ".join(lines[len(lines) // 2 :] if len(lines) > 4 else lines))
        spelled = all(re.fullmatch("(0x)?[0-9a-f]+", word, re.I) for word in words)
        if spelled and not all(map(is_number, words)):
            notation = notation_of("hex", alphabet)
    layout = layout_of(lines, notation, given.form, given.column, given.skip_lines)
    description = _text_description(layout, notation, lines, encoding)
    return Reading(description, text_samples(source.text(), layout, notation), source)


def _read_packed(
    source: Source, alphabet: int, given: Format, order: Literal["big", "little"]
) -> Reading:
    if alphabet != 2:
        raise InputError(f"--format {given.form} holds bits, but the alphabet is {alphabet}")
    if given.symbols == "hex":
        octets = _read_text(source, 256, replace(given, form=None))
    elif given != Format(given.form):
        raise InputError("packed bits are read as text only with --symbols hex")
    elif len(source.head) >= 64 and (set(source.head) in ({0, 1}, {0, 255}) or source.encoding):
        other = "text (or add --symbols hex for a dump)" if source.encoding else "bytes"
        raise InputError(f"these are not packed bits; the file looks like --format {other}")
    else:
        octets = Reading("", _byte_samples(source, notation_of(None, 256)), source)
    first = "most" if order == "big" else "least"
    description = f"{given.form}, eight samples per byte, {first} significant bit first"
    chunks = (np.unpackbits(each.astype(np.uint8), bitorder=order) for each in octets.chunks)
    if given.symbols:
        description += ", written in hex"
    return Reading(description, chunks, source)


def _read(source: Source, alphabet: int, given: Format) -> Reading:
    form, head = given.form, source.head
    textual = given.column is not None or given.skip_lines is not None
    if form in BIT_ORDERS:
        return _read_packed(source, alphabet, given, BIT_ORDERS[form])
    if given.column is not None and form not in (None, "csv"):
        raise InputError(f"--column applies to --format csv, not {form}")
    if form == "bytes" and textual:
        raise InputError("--skip-lines applies to text, not to --format bytes")
    if form is None and not textual:
        if other := source.other_reading():
            raise InputError(f"it looks like {other}, or insist with --format bytes")
        textual = source.encoding is not None
        if textual and given.symbols is None and max(head) < alphabet:
            raise InputError(
                "it reads both as text and as one sample per byte; "
                "choose with --format text, csv or bytes"
            )
    if form in ("text", "csv") or textual:
        return _read_text(source, alphabet, given)
    notation = notation_of(given.symbols, alphabet)
    description = f"bytes, one sample per byte, symbols {notation.description}"
    if source.encoding:
        description += ", although the file looks like text"
    return Reading(description, _byte_samples(source, notation), source)


@contextmanager
def _naming(path: Path, prefix: str) -> Iterator[None]:
    """Name the file in errors about its content, and the flags that apply to it in their advice."""
    try:
        yield
    except (InputError, csv.Error, UnicodeError) as error:
        message = re.sub("--(?=format|symbols|column|skip-lines)", prefix, str(error))
        raise InputError(f"{'standard input' if str(path) == '-' else path}: {message}") from None


@contextmanager
def open_capture(path: Path, alphabet: int, given: Format, prefix: str = "--") -> Iterator[Reading]:
    """Open a file of samples, or standard input for `-`. Its flags begin with `prefix`."""

    def named(chunks: Iterator[Array]) -> Iterator[Array]:
        with _naming(path, prefix):
            yield from chunks

    with opened(path) as file:
        with _naming(path, prefix):
            reading = _read(Source(file), alphabet, given)
        how = "" if given.form else " (detected)"
        yield Reading(reading.description + how, named(reading.chunks), reading.source)


@contextmanager
def open_integers(path: Path) -> Iterator[Reading]:
    """Open a text of integers too large to be symbols, such as a VFR's values."""

    def chunks(source: Source) -> Iterator[Array]:
        with _naming(path, "--"):
            for piece in pieces(source.text()):
                words = [word.encode() for word in WORD.findall(piece)]
                if wrong := [word for word in words if read_integer(word) is None]:
                    raise InputError(f"{shortened(wrong[0].decode(), 40)!r} is not a whole number")
                yield np.array(list(map(read_integer, words)), object)

    with opened(path) as file:
        source = Source(file)
        yield Reading("text, one integer per word", chunks(source), source)
