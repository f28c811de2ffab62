"""Working out, from its first lines, how a text holds its samples."""

import csv
import re
from dataclasses import dataclass
from itertools import pairwise, takewhile

from fairdie_conformance.captures.notation import Notation, is_number
from fairdie_conformance.errors import InputError
from fairdie_conformance.text import shortened

WORD = re.compile(r"""[^\s,;"'\[\]]+""")
_DELIMITERS = (";", "\t", "|", ",", " ")
_ROWS_EXAMINED = 2000


@dataclass(frozen=True)
class Layout:
    """After `skipped` lines come symbols run together, symbols as words, or a table's column."""

    skipped: int
    runs: bool = False
    delimiter: str | None = None
    column: int = 0
    width: int = 0
    heading: str | None = None


def cells(line: str, delimiter: str) -> list[str]:
    """Split one row of a table."""
    if delimiter == " ":
        return line.split()
    plain = (
        line.split(delimiter) if '"' not in line else next(csv.reader([line], delimiter=delimiter))
    )
    return [cell.strip() for cell in plain]


def is_blank(line: str) -> bool:
    """Tell whether a line has nothing but separators, as a spreadsheet's empty row does."""
    return not line.strip(' \t\n,;|"')


def _is_title(line: str, notation: Notation) -> bool:
    """Tell a title or a heading from data, even from data with a slip in it."""
    if is_blank(line) or line.lstrip().startswith("#"):
        return True
    words = WORD.findall(line.lower())
    symbolic = [
        notation.symbol(word) is not None
        or (len(word) > 1 and set(word) <= set("".join(notation.names)))
        for word in words
    ]
    lettered = [
        word
        for word, used in zip(words, symbolic, strict=True)
        if not used and re.search(r"[^\W\d]", word)
    ]
    if not lettered or any(
        len(word) > 7 and used for word, used in zip(words, symbolic, strict=True)
    ):
        return False
    named = any(re.search(r"[^\W\d]{3}", word) for word in lettered)
    return (named or not re.search(r"\d", line)) and sum(symbolic) <= len(lettered)


def _rises(column: list[str]) -> bool:
    """Tell whether a column counts upwards, as times and indices do."""
    if len(column) < 8 or not all(map(is_number, column)):
        return False
    return all(float(first) < float(second) for first, second in pairwise(column))


def _named_column(name: str, heading: list[str] | None, width: int) -> int:
    names = [each.lower() for each in heading or []]
    if names.count(name.lower()) == 1:
        return names.index(name.lower())
    if name.isascii() and name.isdigit() and len(name) < 9 and 1 <= int(name) <= width:
        return int(name) - 1
    known = f" ({shortened(', '.join(heading), 200)})" if heading else ""
    raise InputError(f"--column {name} is not one of the {width} columns{known}")


def _table(
    lines: list[str], skipped: int, notation: Notation, column: str | None, asked: bool
) -> Layout | None:
    """Return the layout if the lines are a table in which only some columns are samples."""
    body = [(at, line) for at, line in enumerate(lines) if at >= skipped and not is_blank(line)][
        :_ROWS_EXAMINED
    ]
    shared = (
        each for each in _DELIMITERS if all(each in line.strip(" ") for _, line in body[-20:])
    )
    delimiter = next(shared, "," if column else None)
    if delimiter is None or not body or (len(body) == 1 and not column):
        return None
    rows = [cells(line, delimiter) for _, line in body]
    width = len(rows[-1])
    # A heading is the last line before the data that is as wide, or a first row unlike the rest.
    above = [cells(line, delimiter) for line in lines[:skipped] if not is_blank(line)]
    heading = above[-1] if above and len(above[-1]) == width else None
    unlike = len(rows) > 1 and any(
        is_number(second) and not is_number(first) and (not first or first[0].isalpha())
        for first, second in zip(rows[0], rows[1], strict=False)
    )
    if heading is None and unlike:
        heading, rows, skipped = rows[0], rows[1:], body[0][0] + 1
    columns = [list(each) for each in zip(*(row for row in rows if len(row) == width), strict=True)]
    filled = [at for at, each in enumerate(columns) if any(each)]
    usable = [
        at
        for at in filled
        if not _rises(columns[at])
        and sum(notation.symbol(cell) is None for cell in columns[at]) * 10 <= len(rows)
    ]
    labelled = heading is not None and delimiter != " "
    counts_up = any(map(_rises, columns))
    if column:
        chosen = _named_column(column, heading, width)
    elif len(usable) == 1 and (
        len(filled) == 1 or labelled or counts_up or _has_foreign_column(columns, notation)
    ):
        chosen = usable[0]
    elif asked or labelled or counts_up:
        known = f" ({shortened(', '.join(heading), 200)})" if heading else ""
        raise InputError(
            f"it is a table of {width} columns{known}, of which {len(usable)} hold the symbols "
            f"{notation.description}; pick one with --column, or read every cell with --format text"
        )
    else:
        return None
    return Layout(skipped, False, delimiter, chosen, width, heading[chosen] if heading else None)


def _has_foreign_column(columns: list[list[str]], notation: Notation) -> bool:
    """Tell whether some column could not be samples in any notation of digits, as dates cannot."""
    return any(
        all(notation.symbol(cell) is None and not cell.isalnum() for cell in each)
        for each in columns
        if any(each)
    )


def _runs_together(words: list[str], notation: Notation) -> bool:
    """Tell `0110 1001` from `1 10 4`, where 10 is one sample and outside the alphabet."""
    if notation.width is None or any(word.lower().startswith("0x") for word in words[:1]):
        return False
    if all("." in word and is_number(word) for word in words):
        return False
    lengths = [len(word) for word in words[:-1] or words]
    if sum(length <= notation.width for length in lengths) * 2 > len(lengths):
        return False
    return notation.given or len(notation.names) == 2 or max(lengths, default=0) > 3


def layout_of(
    lines: list[str], notation: Notation, form: str | None, column: str | None, skip: int | None
) -> Layout:
    """Lay out a text from its first lines. `form`, `column` and `skip` are the user's flags."""
    if skip is None:
        skip = len(list(takewhile(lambda line: _is_title(line, notation), lines)))
        if skip == len(lines):
            # With no data in sight these are not titles, and reading them gives the best message.
            skip = int(bool(column))
    if form != "text" and (table := _table(lines, skip, notation, column, form == "csv")):
        return table
    return Layout(skip, _runs_together(WORD.findall("\n".join(lines[skip:])), notation))
