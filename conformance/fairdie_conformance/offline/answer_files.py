"""A challenge's files as editors, terminals and other systems save them."""

import re

from fairdie_conformance.subjects.batch_text import BrokenBatchError
from fairdie_conformance.support.files import as_utf8
from fairdie_conformance.support.text import counted

_BLANK_LINE = re.compile(rb"^[ \t]*\n", re.MULTILINE)
_DASH_LINE = re.compile(rb"^[ \t]*-[ \t]*$", re.MULTILINE)


def _with_lf(data: bytes) -> bytes:
    data = as_utf8(data)
    if b"\r" not in data:
        return data
    if b"\n" in data:
        # CR beside LF is part of one line end: terminals send LF CR, and Windows may double the CR.
        data = b"\n".join(line.strip(b"\r") for line in data.split(b"\n"))
    return data.replace(b"\r", b"\n")


def same_lines(data: bytes, text: bytes) -> bool:
    """Tell whether a file is `text`, but for its encoding and line ends."""
    return _with_lf(data).rstrip(b"\n") == text.rstrip(b"\n")


def answer_lines(data: bytes, count: int) -> bytes:
    """Return a file of `count` answers as UTF-8, with LF ends and no surplus blank lines.

    A blank line can itself be an answer, "no output". A stray one above other answers would give
    those to the wrong inputs, so blank lines are dropped only if they all stand at the end.
    """
    data = _with_lf(data).rstrip(b" \t")
    if data and not data.endswith(b"\n"):
        raise BrokenBatchError("does not end with a line end, so it may be cut short")
    written = data.rstrip()
    filled = written.count(b"\n") + 1 if written else 0
    found = data.count(b"\n")
    inner_blank = _BLANK_LINE.search(written) if filled < found or found > count else None
    if found > count and inner_blank:
        line = written.count(b"\n", 0, inner_blank.start()) + 1
        raise BrokenBatchError(
            f"gave {counted(found, 'line')} for {counted(count, 'input')}, and a blank line, such "
            f"as line {line:,}, may be an answer or a stray; write `-` for no output"
        )
    if filled < count <= found and not inner_blank and _DASH_LINE.search(written):
        raise BrokenBatchError(
            f"gave {counted(filled, 'answer')} and then a blank line for "
            f"{counted(count, 'input')}; an answer is missing, or the blank line should be `-`"
        )
    if filled <= count < found:
        return written + b"\n" * (count - max(filled - 1, 0))
    return data
