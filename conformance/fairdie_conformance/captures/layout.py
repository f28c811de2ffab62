"""Working out, from its first lines, how a text holds its samples. In doubt, this asks."""

import re
from dataclasses import dataclass
from itertools import takewhile
from statistics import median_low

from fairdie_conformance.captures.columns import Column, find_column, is_blank, is_comment
from fairdie_conformance.captures.notation import Notation
from fairdie_conformance.support.errors import InputError

WORD = re.compile(r"""[^\s,;"'\[\]]+""")
_MOST_TITLES = 20
_OFFSETS = re.compile(r"0{6,8}:? +[0-9a-f]{1,8} +[0-9a-f]{1,8} | *\[1\] ", re.I)


@dataclass(frozen=True)
class Layout:
    """After `skipped` lines come a table's column, symbols run together, or symbols as words."""

    skipped: int
    column: Column | None = None
    runs: bool = False


def _is_title(line: str, notation: Notation) -> bool:
    """Tell a title or a heading from data, even from data with a slip or a label in it."""
    if is_blank(line) or is_comment(line):
        return True
    words, used = WORD.findall(line.lower()), notation.characters
    marks = "".join(
        "s" if char in used else "x" if char.isalpha() else " " for char in line.lower()
    )
    if "x" not in marks or notation.symbol(words[0]) is not None:
        return False
    if re.search("[:=]", line) and notation.spells(re.split("[:=]", line)[-1].strip()):
        return len(words) > 3  # `bit: 1` is a sample, where `Run of 3 May at 10:00` is not.
    if not re.search(r"\d", line) and notation.description == "hex":
        return True
    named = re.search(r"[^\W\d]{3}", line) or not re.search(r"\d", line)
    return bool(named) and "s" * 6 not in marks and marks.count("s") < marks.count("x")


def _title_lines(lines: list[str], notation: Notation) -> int:
    titles = list(takewhile(lambda line: _is_title(line, notation), lines))
    worded = sum(not is_blank(line) and not is_comment(line) for line in titles)
    # With no data in sight these are not titles, and reading them gives the best message.
    return len(titles) if len(titles) < len(lines) and worded <= _MOST_TITLES else 0


def _runs_together(lines: list[str], notation: Notation, form: str | None) -> bool:
    """Tell `0110 1001` from `1 10 4`, where 10 is one sample and outside the alphabet."""
    words = WORD.findall("\n".join(lines).lower())
    if notation.width is None or not words or words[0].startswith("0x") or "." in words[0]:
        return False
    lengths = [len(word) for word in words[:-1] or words]
    if 2 * sum(length <= notation.width for length in lengths) > len(lengths):
        return False
    padded = len(words) > 2 and all(len(word) == 2 and word[0] == "0" for word in words)
    if padded and notation.description == "hex":
        return False
    digits = "0" in notation.names and notation.spells("".join(words))
    unpadded = digits and not any(word[0] == "0" for word in words if word[1:])
    if unpadded and len(words) >= 16 and len(set(lengths)) > 1 and form != "text":
        raise InputError(
            "its words look like numbers printed without their leading zeros, so samples are "
            "missing; if every digit is a sample, give --format text"
        )
    # Any short number is a run of decimal digits, so only long runs can be told from readings.
    return notation.given or len(notation.names) < 10 or median_low(lengths) > 6


def layout_of(
    lines: list[str], notation: Notation, form: str | None, column: str | None, skip: int | None
) -> Layout:
    """Lay out a text from its first lines. `form`, `column` and `skip` are the user's flags."""
    skipped = _title_lines(lines, notation) if skip is None else skip
    if _OFFSETS.match("".join(lines[skipped:][:1])):
        raise InputError("its lines begin with offsets; dump it without, as `xxd -p` does")
    if form != "text":
        found = find_column(lines, skip or 0, skipped, notation, column, form == "csv")
        if found:
            return Layout(found.first_line, found)
    return Layout(skipped, runs=_runs_together(lines[skipped:], notation, form))
