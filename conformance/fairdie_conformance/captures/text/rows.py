"""The rows of a table, and where samples stand in them."""

import csv
import re
from dataclasses import dataclass


@dataclass(frozen=True)
class Column:
    """Where samples are: cell `index` of `width`, in each row from `first_line` on.

    With a `clock`, only the rows count in which that cell has risen. `labels` are the fixed
    cells before the samples.
    """

    delimiter: str
    index: int
    width: int
    first_line: int
    heading: str | None
    clock: int | None = None
    labels: tuple[str, ...] = ()


@dataclass(frozen=True)
class Heading:
    """A header of known form: how many lines it takes, and the names that it gives the columns."""

    lines: int
    names: list[str]


def is_blank(line: str) -> bool:
    """Tell whether a line has nothing but separators, as a spreadsheet's empty row does."""
    return not line.strip(" \t\n,;|")


def is_comment(line: str) -> bool:
    """Tell whether a line starts with `#`, other than in a spreadsheet's error such as #N/A."""
    return bool(re.match(r"\s*#(?!N/A|[A-Z/0]+[!?])", line))


def cells(line: str, delimiter: str) -> list[str]:
    """Split one row, leaving off empty cells at its end."""
    if delimiter == " ":
        return line.split()
    split = next(csv.reader([line], delimiter=delimiter)) if '"' in line else line.split(delimiter)
    row = [cell.strip() for cell in split]
    while row and not row[-1]:
        row.pop()
    return row
