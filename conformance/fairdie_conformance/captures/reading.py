"""Opening a capture: its format is given, or detected where that is safe, and always reported."""

import csv
import re
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.captures import npy
from fairdie_conformance.captures.binary import WIDE, binary_numbers, refuse_wide_samples
from fairdie_conformance.captures.compression import content_of
from fairdie_conformance.captures.format import BIT_ORDERS, FORMAT_KEYS, Format, check_alphabet
from fairdie_conformance.captures.intel_hex import hex_bytes, lines_before_records
from fairdie_conformance.captures.numbers import Samples, samples_of, thinned, until
from fairdie_conformance.captures.source import Source, Stored
from fairdie_conformance.captures.text.headers import dieharder_header, sigrok_heading
from fairdie_conformance.captures.text.layout import WORD
from fairdie_conformance.captures.text.readers import read_text
from fairdie_conformance.captures.text.streaming import pieces
from fairdie_conformance.captures.vcd import is_vcd, vcd_numbers
from fairdie_conformance.subjects.lines import read_integer
from fairdie_conformance.support.errors import InputError
from fairdie_conformance.support.files import opened
from fairdie_conformance.support.text import counted, shortened

_OWN_FLAGS = re.compile(f"--(?={'|'.join(FORMAT_KEYS)})")


@dataclass(frozen=True)
class Reading:
    """An open capture. `chunks` can be gone through once."""

    description: str
    chunks: Iterator[Array]
    source: Stored


def _check_flags(alphabet: int, given: Format) -> None:
    if given.stop is not None and given.stop <= (given.start or 0):
        raise InputError(f"--stop {given.stop} keeps nothing after --start {given.start}")
    renamed = given.symbols not in (None, "hex")
    if given.form in BIT_ORDERS and renamed:
        raise InputError("packed bits are read as text only with --symbols hex")
    if given.bits is None:
        return
    if given.form in BIT_ORDERS:
        raise InputError(f"--bits cannot cut the samples of --format {given.form}; try bytes")
    if renamed:
        raise InputError("--bits takes its bits from numbers as they are; leave out --symbols")
    check_alphabet(given.bits, alphabet)


def _is_text(source: Source, alphabet: int, given: Format) -> bool:
    """Decide between text and binary; refuse a file that could be either."""
    form = given.form
    if given.names_signals and form not in (None, "csv", *BIT_ORDERS):
        raise InputError(f"--column and --clock apply to --format csv or vcd, not {form}")
    if form in ("text", "csv"):
        return True
    if form is not None and form not in BIT_ORDERS:
        if given.skip_lines is not None:
            raise InputError(f"--skip-lines applies to text, not to --format {form}")
        return False
    if given.implies_text or dieharder_header(source.first_lines()):
        return True
    if form in BIT_ORDERS:
        return given.symbols == "hex"
    if source.encoding is None:
        refuse_wide_samples(source)
        return False
    if source.encoding in ("utf-16-le", "utf-16-be") and (alphabet > 256 or given.bits):
        raise InputError(
            "it reads both as UTF-16 text and as integers of 16 bits; "
            f"choose with --format text, csv or u16{source.encoding[-2:]}"
        )
    could_be_bytes = given.symbols is None and max(source.head) < alphabet <= 256
    if could_be_bytes and given.bits is None and not sigrok_heading(source.first_lines()):
        raise InputError(
            "it reads both as text and as one sample per byte; "
            "choose with --format text, csv or bytes"
        )
    return True


def _read(source: Source, alphabet: int, given: Format) -> Samples:
    if source.head.startswith(npy.MAGIC):
        array = npy.open_array(source)
        holds_a_file = given.form in ("text", "csv") or WIDE.fullmatch(given.form or "")
        if not (holds_a_file and array.dtype == np.uint8 and len(array.shape) == 1):
            return samples_of(npy.array_numbers(array, given), alphabet, given)
        inner = _read_plain(Source(array.pieces), alphabet, given)
        return replace(inner, description=f"npy, holding {inner.description}")
    if (skipped := lines_before_records(source)) is not None:
        held = Source(hex_bytes(source, skipped, given.column))
        inner = _read_plain(held, alphabet, replace(given, column=None, skip_lines=None))
        which = f", stretch {given.column} of its addresses" if given.column else ""
        which += f", after {counted(skipped, 'skipped line')}" if skipped else ""
        return replace(inner, description=f"Intel HEX{which}, holding {inner.description}")
    return _read_plain(source, alphabet, given)


def _read_plain(source: Source, alphabet: int, given: Format) -> Samples:
    if given.form == "vcd" or is_vcd(source):
        return samples_of(vcd_numbers(source, given), alphabet, given)
    if _is_text(source, alphabet, given):
        return read_text(source, alphabet, given)
    return samples_of(binary_numbers(source, alphabet, given), alphabet, given)


def _kept(samples: Samples, given: Format) -> Samples:
    """Keep the samples that --start, --stop and --every pick."""
    start, every, chunks = given.start or 0, given.every or 1, samples.chunks
    if not start and every == 1 and not given.stop:
        return samples
    which = f"one sample in {every:,}," if every > 1 else "the samples"
    which += f" from sample {start:,}" if start else " from the first"
    if given.stop:
        which, chunks = f"{which} and before sample {given.stop:,}", until(chunks, given.stop)
    return Samples(f"{samples.description}, keeping {which}", thinned(chunks, every, start))


@contextmanager
def _naming(path: Path, prefix: str) -> Iterator[None]:
    """Name the file in errors about its content, and the flags that apply to it in their advice."""
    try:
        yield
    except (InputError, csv.Error, UnicodeError, OSError) as error:
        message = _OWN_FLAGS.sub(prefix, str(error))
        raise InputError(f"{'standard input' if str(path) == '-' else path}: {message}") from None


@contextmanager
def _opening(path: Path, prefix: str, read: Callable[[Source], Samples]) -> Iterator[Reading]:
    def named(chunks: Iterator[Array]) -> Iterator[Array]:
        with _naming(path, prefix):
            yield from chunks

    with opened(path) as file:
        stored = Stored(file)
        with _naming(path, prefix):
            source, compression = content_of(iter(stored))
            samples = read(source)
        wrapping = f"{compression}, holding " if compression else ""
        yield Reading(wrapping + samples.description, named(samples.chunks), stored)


def open_capture(
    path: Path, alphabet: int, given: Format, prefix: str = "--"
) -> AbstractContextManager[Reading]:
    """Open a file of samples, or standard input for `-`. Its flags begin with `prefix`."""

    def read(source: Source) -> Samples:
        _check_flags(alphabet, given)
        samples = _read(source, alphabet, given)
        description = samples.description + ("" if given.form else " (detected)")
        return _kept(replace(samples, description=description), given)

    return _opening(path, prefix, read)


def _integers(source: Source) -> Iterator[Array]:
    for piece in pieces(source.text()):
        words = [word.encode() for word in WORD.findall(piece)]
        if wrong := [word for word in words if read_integer(word) is None]:
            raise InputError(f"{shortened(wrong[0].decode(), 40)!r} is not a whole number")
        yield np.array(list(map(read_integer, words)), object)


def open_integers(path: Path, given: Format) -> AbstractContextManager[Reading]:
    """Open a text of integers too large to be symbols, such as a VFR's values."""

    def read(source: Source) -> Samples:
        return _kept(Samples("text, one integer per word", _integers(source)), given)

    return _opening(path, "--", read)
