"""The text of a batch: writing its inputs, and reading its answers, in bulk."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.claims.spelling import spell_symbols
from fairdie_conformance.subjects import lines
from fairdie_conformance.subjects.lines import Answer, MalformedAnswerError
from fairdie_conformance.subjects.tables import Answers, Rows, as_column
from fairdie_conformance.support.text import counted, shortened

_NEWLINE, _SPACE, _DASH, _ZERO = b"\n -0"


class BrokenBatchError(Exception):
    """The answers to a batch are unusable. `line` is the index of the one at fault, if known."""

    def __init__(self, problem: str, line: int | None = None) -> None:
        super().__init__(problem)
        self.line = line


def input_text(rows: Rows, alphabet: int) -> bytes:
    """Write one input per line."""
    if alphabet > 10:
        return "".join(spell_symbols(row, alphabet) + "\n" for row in rows.tolist()).encode()
    text = np.empty((len(rows), rows.shape[1] + 1), np.uint8)
    text[:, :-1] = rows
    text += _ZERO
    text[:, -1] = _NEWLINE
    return text.tobytes()


def line_count(data: bytes) -> int:
    """Count line ends, many times faster than `bytes.count` does."""
    return int(np.count_nonzero(np.frombuffer(data, np.uint8) == _NEWLINE))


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
        return Answers(as_column(values), as_column((base ** np.arange(widths.max() + 1))[widths]))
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
    return Answers(as_column(values), as_column(seconds))


def parse_answers(data: bytes, claim: Claim, rows: Rows) -> Answers:
    """Read one answer per input, and pass over state tokens."""
    data = data.replace(b"\r\n", b"\n") if b"\r" in data else data
    if data and not data.endswith(b"\n"):
        data += b"\n"
    data = lines.without_tokens(data)
    count, length = rows.shape
    if (found := line_count(data)) != count:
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
    return Answers(*map(as_column, zip(*parsed, strict=True)))
