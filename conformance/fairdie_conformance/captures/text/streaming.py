"""Samples from text, a bounded piece at a time."""

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import islice
from typing import Any, TextIO

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.captures.notation import Notation, foreign_symbol
from fairdie_conformance.captures.source import PIECE
from fairdie_conformance.captures.text.layout import WORD, Layout
from fairdie_conformance.captures.text.rows import Column, cells, is_blank
from fairdie_conformance.support.errors import InputError
from fairdie_conformance.support.text import shortened

_LONGEST_WORD = 2**20
_EMPTY_CELL = re.compile(r'""\n|[,;] *[,;] *\w')
_LEVELS = dict.fromkeys(("0", "0.0", "l", "low", "false"), False) | dict.fromkeys(
    ("1", "1.0", "h", "high", "true"), True
)


def _array(found: list[Any], notation: Notation) -> Array:
    return np.array(found, np.uint64 if notation.radix else np.uint16)


def _cut(word: str, width: int) -> list[str]:
    return [word[at : at + width] for at in range(0, len(word), width)]


def pieces(text: TextIO, runs: bool = False) -> Iterator[str]:
    """Yield the text in pieces that split no word. Runs may be split, at an even place."""
    rest = ""
    while piece := text.read(PIECE):
        piece = rest + piece
        last = WORD.match(piece[::-1])
        held = last.end() if last else 0
        held = held % 2 if runs else held
        if held > _LONGEST_WORD:
            raise InputError(f"a word is longer than {_LONGEST_WORD:,} characters")
        rest = piece[len(piece) - held :]
        yield piece[: len(piece) - held]
    yield rest


def _word_samples(text: TextIO, layout: Layout, notation: Notation) -> Iterator[Array]:
    samples, line, width = 0, layout.skipped + 1, notation.width or 1
    symbol = notation.names.get if layout.runs else lru_cache(4096)(notation.symbol)

    def units(word: str) -> list[str]:
        return _cut(word, width) if layout.runs else [word]

    for piece in pieces(text, layout.runs):
        if empty := _EMPTY_CELL.search(piece):
            line += piece.count("\n", 0, empty.start())
            raise InputError(f"a sample is missing on line {line}")
        words = WORD.findall(piece.lower())
        found = list(
            map(
                symbol,
                "".join(words)
                if layout.runs and width == 1
                else (unit for word in words for unit in units(word)),
            )
        )
        if None in found:
            at = found.index(None)
            located = (
                (unit, match.start()) for match in WORD.finditer(piece) for unit in units(match[0])
            )
            unit, offset = next(islice(located, at, None))
            where = f"line {line + piece.count(chr(10), 0, offset)}"
            raise foreign_symbol(unit, samples + at, where, notation)
        samples, line = samples + len(found), line + piece.count("\n")
        yield _array(found, notation)


def _cells(text: TextIO, column: Column) -> Iterator[tuple[int, str]]:
    """Yield the number of each line that holds samples, and their cell."""
    was_high = True  # A clock that is high from the start has not risen.
    for number, line in enumerate(iter(lambda: text.readline(PIECE), ""), column.first_line + 1):
        if is_blank(line) or not (row := cells(line, column.delimiter)):
            continue
        if len(line) == PIECE or len(row) > column.width:
            raise InputError(
                f"line {number} does not have the {column.width} columns of the others"
            )
        if column.clock is not None:
            level = "".join(row[column.clock : column.clock + 1])
            if (high := _LEVELS.get(level.lower())) is None:
                raise InputError(
                    f"the clock is {shortened(level, 40)!r} on line {number}, not 0 or 1"
                )
            rose, was_high = high and not was_high, high
            if not rose:
                continue
        yield number, "".join(row[column.index : column.index + 1])


def _column_samples(
    text: TextIO, column: Column, runs: bool, notation: Notation
) -> Iterator[Array]:
    symbol = notation.names.get if runs else lru_cache(4096)(notation.symbol)
    samples, found = 0, []
    for number, cell in _cells(text, column):
        for unit in _cut(cell, notation.width or 1) if runs and cell else (cell,):
            if (value := symbol(unit.lower())) is None:
                raise foreign_symbol(unit, samples, f"line {number}", notation)
            found.append(value)
            samples += 1
        if len(found) >= PIECE:
            yield _array(found, notation)
            found = []
    yield _array(found, notation)


def text_samples(text: TextIO, layout: Layout, notation: Notation) -> Iterator[Array]:
    """Yield the samples of a text, from its first line."""
    for _ in range(layout.skipped):
        while (line := text.readline(PIECE)) and not line.endswith("\n"):
            pass
    if layout.column:
        yield from _column_samples(text, layout.column, layout.runs, notation)
    else:
        yield from _word_samples(text, layout, notation)
