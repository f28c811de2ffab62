"""The text of a batch: writing its inputs, and reading its answers, in bulk."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.claims.spelling import spell_symbols
from fairdie_conformance.subjects.forms import Form, form_of, parse_answer
from fairdie_conformance.subjects.lines import Answer, MalformedAnswerError, without_tokens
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
    text = np.full((len(rows), rows.shape[1] + 1), _NEWLINE, np.uint8)
    text[:, :-1] = rows + _ZERO
    return text.tobytes()


def _bits(text: Array, ends: Array, widths: Array) -> Array:
    """Read runs of bits. This saves over a tenth of fairdie's own time in the n = 22 benchmark."""
    # Packed, any run of up to 56 bits lies within the eight bytes from the one where it starts.
    packed, starts = np.packbits(text & 1).tobytes() + bytes(8), ends - widths
    words = np.ndarray(len(packed) - 7, ">u8", packed, strides=1).astype(np.uint64)
    runs: Array = words.take(starts >> 3)
    runs <<= (starts & 7).view(np.uint64)
    runs >>= (64 - widths).view(np.uint64)  # In numpy, a shift by all 64 bits gives 0.
    return runs


def _numbers(text: Array, ends: Array, widths: Array, base: int) -> Array | None:
    """Read the runs of digits that end at `ends`; None if one could overflow."""
    width = max(int(widths.max(initial=0)), 1)
    if base**width > 2**56:
        return None
    if base == 2:
        return _bits(text, ends, widths)
    powers = base ** np.arange(width + 1)
    padded = np.concatenate([np.zeros(width, np.uint8), text & 15])
    # What precedes a short run lands on higher powers, which the remainder removes.
    sums = np.einsum("ij,j->i", sliding_window_view(padded, width)[ends], powers[-2::-1])
    result: Array = sums % powers[widths]
    return result


def _parse_words(text: Array, ends: Array, widths: Array, base: int) -> Answers | None:
    """Read lines that are each one word of digits."""
    values = _numbers(text, ends, widths, base)
    if values is None:
        return None
    return Answers(as_column(values), as_column(base ** np.arange(widths.max() + 1)).take(widths))


def _parse_pairs(
    text: Array, ends: Array, widths: Array, form: Form, lengths: Array
) -> Answers | None:
    """Read lines that are each two decimals with one space between, or of width 0."""
    full, spaces = np.flatnonzero(widths), np.flatnonzero(text == _SPACE)
    if len(spaces) != len(full):
        return None
    after = ends[full] - spaces - 1
    before = widths[full] - after - 1
    if min(after.min(initial=1), before.min(initial=1)) < 1:
        return None
    first, second = _numbers(text, spaces, before, 10), _numbers(text, ends[full], after, 10)
    if first is None or second is None or np.any(form.is_impossible(first, second, lengths[full])):
        return None
    values, seconds = (np.full(len(ends), each) for each in form.no_output)
    values[full], seconds[full] = first, second
    return Answers(as_column(values), as_column(seconds))


def _parse_plain(data: bytes, ends: Array, form: Form, lengths: Array) -> Answers | None:
    """Parse the usual case in bulk: small decimals, single spaces. None leaves it to `forms`."""
    text = np.frombuffer(data, np.uint8)
    widths = ends - 1
    widths[1:] -= ends[:-1]
    widths[:1] += 1
    if not (form.may_be_blank or widths.all()):
        return None
    if b"-" in data:
        widths[(widths == 1) & (text[ends - 1] == _DASH)] = 0
    spaces = np.count_nonzero(text == _SPACE) if b" " in data else 0
    base = None if spaces else form.word_base
    # Apart from a dash alone, a line may hold only digits and spaces.
    if text.max(initial=0) >= _ZERO + (base or 10):
        return None
    if np.count_nonzero(text >= _ZERO) + spaces != widths.sum():
        return None
    if base:
        return _parse_words(text, ends, widths, base)
    return _parse_pairs(text, ends, widths, form, lengths)


def parse_answers(data: bytes, claim: Claim, rows: Rows) -> Answers:
    """Read one answer per input, and pass over state tokens."""
    return parse_mixed(data, claim, np.broadcast_to(rows.shape[1], len(rows)))


def parse_mixed(data: bytes, claim: Claim, lengths: Array) -> Answers:
    """Do the same for inputs that each have their own length."""
    data = data.replace(b"\r\n", b"\n") if b"\r" in data else data
    if data and not data.endswith(b"\n"):
        data += b"\n"
    data = without_tokens(data)
    count = len(lengths)
    line_ends = np.frombuffer(data, np.uint8) == _NEWLINE
    if (found := int(np.count_nonzero(line_ends))) != count:
        raise BrokenBatchError(f"gave {counted(found, 'line')} for {counted(count, 'input')}")
    if plain := _parse_plain(data, np.flatnonzero(line_ends), form_of(claim), lengths):
        return plain
    parsed: list[Answer] = []
    for line, length in zip(data.split(b"\n")[:-1], lengths.tolist(), strict=True):
        try:
            parsed.append(parse_answer(line, claim, length))
        except MalformedAnswerError as error:
            shown = shortened(line.decode(errors="replace"))
            problem = f"gave the malformed answer {shown!r} ({error})"
            raise BrokenBatchError(problem, len(parsed)) from None
    return Answers(*map(as_column, zip(*parsed, strict=True)))
