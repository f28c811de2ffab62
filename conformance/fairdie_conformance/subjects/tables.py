"""Batches of inputs and answers as arrays, and their text."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from fairdie_conformance.arithmetic.arrays import Array, first_true
from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.claims.spelling import spell_symbols
from fairdie_conformance.subjects import lines
from fairdie_conformance.subjects.lines import Answer, MalformedAnswerError
from fairdie_conformance.support.text import counted, shortened

Rows = NDArray[Any]
"""Inputs of one length, one to a row."""

_NEWLINE, _SPACE, _DASH, _ZERO = b"\n -0"


class BrokenBatchError(Exception):
    """The answers to a batch are unusable. `line` is the index of the one at fault, if known."""

    def __init__(self, problem: str, line: int | None = None) -> None:
        super().__init__(problem)
        self.line = line


@dataclass(frozen=True)
class Answers:
    """The two numbers of each answer line. Integers too large for a machine word stay Python's.

    Read the second column by what it holds: `ranges` for (r, M), or `consumed` for a VFR's lines.
    """

    values: Array
    second_column: Array

    @property
    def ranges(self) -> Array:
        return self.second_column

    @property
    def consumed(self) -> Array:
        return self.second_column

    def __getitem__(self, index: int) -> Answer:
        return int(self.values[index]), int(self.second_column[index])

    def pairs(self) -> list[Answer]:
        return list(zip(self.values.tolist(), self.second_column.tolist(), strict=True))

    def take(self, which: Array | slice) -> "Answers":
        return Answers(self.values[which], self.second_column[which])

    def first_difference(self, other: "Answers") -> int | None:
        """Return the first index where the answers are not the same."""
        return first_true(
            (self.values != other.values) | (self.second_column != other.second_column)
        )


def _column(numbers: Sequence[int] | Array) -> Array:
    largest = np.max(numbers) if isinstance(numbers, np.ndarray) else max(numbers)
    return np.asarray(numbers, np.int32 if largest < 2**31 else object)


def joined(parts: Sequence[Answers]) -> Answers:
    """Put the answers of several batches end to end."""
    values = np.concatenate([part.values for part in parts])
    return Answers(values, np.concatenate([part.second_column for part in parts]))


def symbol_type(alphabet: int) -> type[np.uint8 | np.uint16]:
    return np.uint8 if alphabet <= 256 else np.uint16


def as_rows(sequences: Iterable[Sequence[int]], alphabet: int) -> Rows:
    """Stack sequences of one length."""
    return np.array([np.array(each, symbol_type(alphabet)) for each in sequences])


def input_text(rows: Rows, alphabet: int) -> bytes:
    """Write one input per line."""
    if alphabet > 10:
        return "".join(spell_symbols(row, alphabet) + "\n" for row in rows.tolist()).encode()
    text = np.empty((len(rows), rows.shape[1] + 1), np.uint8)
    text[:, :-1] = rows
    text += _ZERO
    text[:, -1] = _NEWLINE
    return text.tobytes()


def _numbers(text: Array, ends: Array, widths: Array, base: int) -> Array | None:
    """Read the runs of digits that end at `ends`; None if one could overflow."""
    width = max(int(widths.max(initial=0)), 1)
    if base**width > 2**56:
        return None
    if base == 2:
        # Packed, any run of bits lies within the eight bytes from the one where it starts.
        packed, starts = np.packbits(text & 1).tobytes() + bytes(8), ends - widths
        words = np.ndarray(len(packed) - 7, ">i8", packed, strides=1).astype(np.int64)[starts >> 3]
        bits: Array = words >> (64 - (starts & 7) - widths) & ((1 << widths) - 1)
        return bits
    powers = base ** np.arange(width + 1)
    padded = np.concatenate([np.zeros(width, np.uint8), text & 15])
    # What precedes a short run lands on higher powers, which the remainder removes.
    sums = np.einsum("ij,j->i", sliding_window_view(padded, width)[ends], powers[-2::-1])
    result: Array = sums % powers[widths]
    return result


def _parse_plain(data: bytes, claim: Claim, length: int) -> Answers | None:
    """Parse the usual case in bulk: small decimals, single spaces. None leaves it to `lines`."""
    base, is_vfr = lines.word_base(claim), claim.kind == "vfr"
    paired = b" " in data
    if data.translate(None, b"\n -" + b"0123456789"[: 10 if paired else base or 0]):
        return None
    text = np.frombuffer(data, np.uint8)
    ends = np.flatnonzero(text == _NEWLINE)
    widths = np.diff(ends, prepend=-1) - 1
    dashed = np.zeros(len(ends), bool)
    if b"-" in data:
        dashed = (widths == 1) & (text[ends - 1] == _DASH)
        if dashed.sum() != np.count_nonzero(text == _DASH):
            return None
        widths[dashed] = 0
    if not paired:
        values = _numbers(text, ends, widths, base) if base else None
        if base is None or values is None:
            return None
        return Answers(_column(values), _column((base ** np.arange(widths.max() + 1))[widths]))
    full = np.flatnonzero(~dashed if is_vfr else widths)
    spaces = np.flatnonzero(text == _SPACE)
    if len(spaces) != len(full):
        return None
    after = ends[full] - spaces - 1
    before = widths[full] - after - 1
    if min(after.min(), before.min()) < 1:
        return None
    first, second = _numbers(text, spaces, before, 10), _numbers(text, ends[full], after, 10)
    if first is None or second is None or (second > length if is_vfr else first >= second).any():
        return None
    values, seconds = (np.full(len(ends), each) for each in (lines.NO_WORD if is_vfr else (0, 1)))
    values[full], seconds[full] = first, second
    return Answers(_column(values), _column(seconds))


def parse_answers(data: bytes, claim: Claim, rows: Rows) -> Answers:
    """Read one answer per input."""
    data = data.replace(b"\r\n", b"\n") if b"\r" in data else data
    if data and not data.endswith(b"\n"):
        data += b"\n"
    count, length = rows.shape
    if (found := int(np.count_nonzero(np.frombuffer(data, np.uint8) == _NEWLINE))) != count:
        raise BrokenBatchError(f"gave {counted(found, 'line')} for {counted(count, 'input')}")
    if plain := _parse_plain(data, claim, length):
        return plain
    parsed: list[Answer] = []
    for line in data.split(b"\n")[:-1]:
        try:
            parsed.append(lines.parse_answer(line, claim, length))
        except MalformedAnswerError as error:
            shown = shortened(line.decode(errors="replace"))
            problem = f"gave the malformed answer {shown!r} ({error})"
            raise BrokenBatchError(problem, len(parsed)) from None
    return Answers(*map(_column, zip(*parsed, strict=True)))


def by_answer(rows: Rows, draws: Sequence[Answer]) -> dict[Answer, Rows]:
    """Group the distinct inputs by their answer."""
    groups: defaultdict[Answer, dict[bytes, int]] = defaultdict(dict)
    for at, draw in enumerate(draws):
        groups[draw][rows[at].tobytes()] = at
    return {draw: rows[list(found.values())] for draw, found in groups.items()}
