"""Opening a capture: its format is given, or detected where that is safe, and always reported."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path
from typing import Any, BinaryIO, Literal, TextIO

import numpy as np

from fairdie_conformance.captures.layout import WORD, Layout, layout_of
from fairdie_conformance.captures.notation import Notation, foreign_symbol, notation_of
from fairdie_conformance.captures.text import PIECE, pieces, text_samples
from fairdie_conformance.errors import InputError
from fairdie_conformance.files import marked_encoding, opened
from fairdie_conformance.filters.lines import read_integer
from fairdie_conformance.filters.tables import Array
from fairdie_conformance.text import counted, shortened

BIT_ORDERS: dict[str, Literal["big", "little"]] = {"packed-msb": "big", "packed-lsb": "little"}
_ARCHIVES = (
    b"\x1f\x8b\x08",
    b"PK\x03\x04",
    b"\xfd7zXZ",
    b"\x28\xb5\x2f\xfd",
    b"\x93NUMPY",
    b"RIFF",
)
_HEAD = 2**17


@dataclass(frozen=True)
class Format:
    """How the user says a file is laid out. None leaves a thing to be detected."""

    form: str | None = None
    symbols: str | None = None
    column: str | None = None
    skip_lines: int | None = None
    flag: str = "--format"


class Source(io.RawIOBase):
    """A stream whose head can be examined before it is read, hashed and counted on the way."""

    def __init__(self, file: BinaryIO) -> None:
        self.head = self._unread = file.read(_HEAD)
        self._file, self.digest, self.position = file, sha256(), 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self._unread[: len(buffer)] or self._file.read(len(buffer))
        self._unread = self._unread[len(data) :]
        buffer[: len(data)] = data
        self.digest.update(data)
        self.position += len(data)
        return len(data)

    def text(self) -> TextIO:
        return io.TextIOWrapper(io.BufferedReader(self), _encoding(self.head) or "utf-8", "replace")


@dataclass(frozen=True)
class Reading:
    """An open capture. `chunks` can be gone through once."""

    description: str
    chunks: Iterator[Array]
    source: Source


def _encoding(head: bytes) -> str | None:
    """Return the encoding if the bytes are plainly text. Titles may be in any code page."""
    if marked := marked_encoding(head):
        return marked
    for encoding in ("utf-8", "utf-16-le", "utf-16-be"):
        text = head.decode(encoding, "replace").rstrip("\x1a")
        foreign = len(re.sub(r"[\t\n\r -~]+", "", text))
        if (
            not re.search(r"[\x00-\x08\x0e-\x1f]", text)
            and foreign * 4 < len(text)
            and text.strip()
        ):
            return encoding
    return None


def _byte_table(notation: Notation) -> Array:
    """Map each byte to the symbol that its value names, or to -1."""
    table = np.full(256, -1, np.int32)
    for name, symbol in notation.names.items():
        if name.isascii() and name.isdigit() and int(name) < 256:
            table[int(name)] = symbol
    return table


def _byte_samples(source: Source, notation: Notation, flag: str) -> Iterator[Array]:
    table = _byte_table(notation)
    while data := source.read(PIECE):
        found = table[np.frombuffer(data, np.uint8)]
        for at in np.flatnonzero(found < 0)[:1].tolist():
            position, alphabet = source.position - len(data) + at, len(notation.names)
            if _encoding(source.head):
                advice = f"the file looks like text, which {flag} text reads"
            elif data[at] == alphabet or notation.given:
                raise foreign_symbol(str(data[at]), position, "one per byte", notation)
            else:
                advice = (
                    f"if bits are packed eight to a byte, give their order with {flag} packed-msb "
                    "or packed-lsb; if samples are wider, give --alphabet"
                )
            raise InputError(
                f"the byte {data[at]} at sample {position} is outside alphabet {alphabet}; {advice}"
            )
        yield found.astype(np.uint16)


def _text_description(layout: Layout, notation: Notation, lines: list[str], encoding: str) -> str:
    if layout.delimiter:
        name = f" ({shortened(layout.heading, 40)!r})" if layout.heading else ""
        shape = f"csv, column {layout.column + 1}{name} of {layout.width}"
    else:
        shape = "text, symbols run together" if layout.runs else "text, one sample per word"
    parts = [shape, encoding.removesuffix("-sig").upper(), f"symbols {notation.description}"]
    if layout.skipped:
        first = next((line for line in lines[: layout.skipped] if line.strip()), "")
        parts.append(f"after {counted(layout.skipped, 'skipped line')} ({shortened(first, 40)!r})")
    return ", ".join(parts)


def _read_text(source: Source, alphabet: int, given: Format) -> Reading:
    encoding = _encoding(source.head) or "utf-8"
    lines = re.split(r"\r\n|\r|\n", source.head.decode(encoding, "replace"))
    if len(source.head) == _HEAD and len(lines) > 1 and len(lines[-1]) < PIECE:
        lines.pop()
    notation = notation_of(given.symbols, alphabet)
    if given.symbols is None and alphabet in (16, 256):
        # Decimals have no letters, so letters in lines of nothing but hex digits settle it.
        words = WORD.findall(" ".join(lines[len(lines) // 2 :] if len(lines) > 4 else lines))
        if (
            all(re.fullmatch("(0x)?[0-9a-f]+", word, re.I) for word in words)
            and not "".join(words or "0").isdigit()
        ):
            notation = notation_of("hex", alphabet)
    layout = layout_of(lines, notation, given.form, given.column, given.skip_lines)
    description = _text_description(layout, notation, lines, encoding)
    return Reading(description, text_samples(source.text(), layout, notation), source)


def _read_packed(
    source: Source, alphabet: int, given: Format, order: Literal["big", "little"]
) -> Reading:
    if alphabet != 2:
        raise InputError(f"{given.flag} {given.form} holds bits, but the alphabet is {alphabet}")
    if given.symbols == "hex":
        octets = _read_text(source, 256, Format("text", "hex", None, given.skip_lines))
    elif given.symbols:
        raise InputError("with packed bits, --symbols can only be hex")
    elif len(source.head) >= 64 and (set(source.head) == {0, 1} or _encoding(source.head)):
        other = "bytes" if max(source.head) == 1 else "text (or add --symbols hex for a dump)"
        raise InputError(f"these are not packed bits; the file looks like {given.flag} {other}")
    else:
        octets = Reading("", _byte_samples(source, notation_of(None, 256), given.flag), source)
    first = "most" if order == "big" else "least"
    description = f"{given.form}, eight samples per byte, {first} significant bit first"
    chunks = (np.unpackbits(each.astype(np.uint8), bitorder=order) for each in octets.chunks)
    return Reading(description + ", written in hex" * bool(given.symbols), chunks, source)


def _read(source: Source, alphabet: int, given: Format) -> Reading:
    form, head = given.form, source.head
    textual = given.column is not None or given.skip_lines is not None
    if given.column is not None and form not in (None, "csv"):
        raise InputError(f"--column applies to {given.flag} csv, not {form}")
    if form in BIT_ORDERS:
        return _read_packed(source, alphabet, given, BIT_ORDERS[form])
    if form == "bytes" and textual:
        raise InputError(f"--skip-lines applies to text, not to {given.flag} bytes")
    if form is None and not textual:
        if head.startswith(_ARCHIVES):
            raise InputError(
                f"it looks like an archive or a container; unpack it, or give {given.flag}"
            )
        textual = _encoding(head) is not None
        if textual and given.symbols is None and max(head) < alphabet:
            raise InputError(
                "it reads both as text and as one sample per byte; "
                f"choose with {given.flag} text, csv or bytes"
            )
    if form in ("text", "csv") or textual:
        return _read_text(source, alphabet, given)
    notation = notation_of(given.symbols, alphabet)
    description = f"bytes, one sample per byte, symbols {notation.description}"
    if _encoding(head):
        description += ", although the file looks like text"
    return Reading(description, _byte_samples(source, notation, given.flag), source)


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """Put the file's name in front of errors about its content."""
    try:
        yield
    except (InputError, csv.Error, UnicodeError) as error:
        raise InputError(f"{'standard input' if str(path) == '-' else path}: {error}") from None


@contextmanager
def open_capture(path: Path, alphabet: int, given: Format) -> Iterator[Reading]:
    """Open a file of samples, or standard input for `-`."""

    def named(chunks: Iterator[Array]) -> Iterator[Array]:
        with naming(path):
            yield from chunks

    with opened(path) as file:
        with naming(path):
            reading = _read(Source(file), alphabet, given)
        how = "" if given.form else " (detected)"
        yield Reading(reading.description + how, named(reading.chunks), reading.source)


@contextmanager
def open_integers(path: Path) -> Iterator[Reading]:
    """Open a text of integers too large to be symbols, such as a VFR's values."""

    def chunks(source: Source) -> Iterator[Array]:
        with naming(path):
            for piece in pieces(source.text()):
                words = [word.encode() for word in WORD.findall(piece)]
                if wrong := [word for word in words if read_integer(word) is None]:
                    raise InputError(f"{shortened(wrong[0].decode(), 40)!r} is not a whole number")
                yield np.array(list(map(read_integer, words)), object)

    with opened(path) as file:
        source = Source(file)
        yield Reading("text, one integer per word", chunks(source), source)
