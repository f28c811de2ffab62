"""Working out, from its first lines, how a text holds its samples. In doubt, this asks."""

import re
from dataclasses import dataclass, replace
from itertools import takewhile

from fairdie_conformance.captures.format import Format
from fairdie_conformance.captures.notation import Notation
from fairdie_conformance.captures.text.columns import find_column
from fairdie_conformance.captures.text.headers import sigrok_heading
from fairdie_conformance.captures.text.padding import run_together
from fairdie_conformance.captures.text.rows import Column, cells, is_blank, is_comment
from fairdie_conformance.support.errors import InputError

WORD = re.compile(r"""[^\s,;"'\[\]{}]+""")
MOST_TITLES = 20
_OFFSETS = re.compile(r"0{6,8}:? +[0-9a-f]{1,8} +[0-9a-f]{1,8} | *\[1\] ", re.I)


@dataclass(frozen=True)
class Layout:
    """After `skipped` lines come words or a table's cells, each a symbol or a run of them."""

    skipped: int
    column: Column | None = None
    runs: bool = False

    def words(self, lines: list[str]) -> list[str]:
        """Return the words or cells that hold samples in a text's first lines, in lower case."""
        body = lines[self.skipped :]
        if not self.column:
            return WORD.findall("\n".join(body).lower())
        rows = (cells(line.lower(), self.column.delimiter) for line in body)
        return [cell for row in rows for cell in row[self.column.index :][:1] if cell]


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
    if not re.search(r"\d", line) and notation.is_hex:
        return True
    named = re.search(r"[^\W\d]{3}", line) or not re.search(r"\d", line)
    return bool(named) and "s" * 6 not in marks and marks.count("s") < marks.count("x")


def _title_lines(lines: list[str], notation: Notation) -> int:
    titles = list(takewhile(lambda line: _is_title(line, notation), lines))
    worded = sum(not is_blank(line) and not is_comment(line) for line in titles)
    # With no data in sight these are not titles, and reading them gives the best message.
    return len(titles) if len(titles) < len(lines) and worded <= MOST_TITLES else 0


def layout_of(lines: list[str], notation: Notation, given: Format) -> Layout:
    """Lay out a text from its first lines."""
    known = sigrok_heading(lines) if given.skip_lines is None else None
    if known:
        skipped = known.lines
    else:
        skipped = _title_lines(lines, notation) if given.skip_lines is None else given.skip_lines
    if _OFFSETS.match("".join(lines[skipped:][:1])):
        raise InputError("its lines begin with offsets; dump it without, as `xxd -p` does")
    insisted = given.form == "text"
    column = None if insisted else find_column(lines, skipped, notation, given, known)
    layout = Layout(column.first_line, column) if column else Layout(skipped)
    runs = run_together(layout.words(lines), notation, insisted, column is not None)
    return replace(layout, runs=runs)
