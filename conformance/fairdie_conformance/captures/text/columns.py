"""Finding the column of samples in a table.

A column is picked unasked only if every other one plainly holds times, indices or a fixed label.
"""

import re
from collections import Counter
from itertools import pairwise

from fairdie_conformance.captures.format import Format
from fairdie_conformance.captures.notation import Notation, is_number
from fairdie_conformance.captures.text.changes import refuse_changes
from fairdie_conformance.captures.text.rows import Column, Heading, cells, is_blank, is_comment
from fairdie_conformance.support.errors import InputError
from fairdie_conformance.support.text import counted, shortened

_DELIMITERS = (";", "\t", "|", ",", " ")
ROWS_EXAMINED = 2000
NARROW = 3
_DATE_OR_TIME = re.compile(r".*\d([-/.]\d+[-/.]|:\d)\d.*")
_ADDRESS = re.compile("0[xX][0-9a-fA-F]{4,16}:?")


def _mostly(flags: list[bool]) -> bool:
    """Allow for a few damaged cells, or one in a short table; reading reports those that matter."""
    return flags.count(False) <= max(len(flags) // 10, len(flags) > 2)


def _is_time(column: list[str], notation: Notation) -> bool:
    """Tell whether a column holds dates or addresses, or counts up. A counter may stall or wrap."""
    if _mostly([bool(_DATE_OR_TIME.fullmatch(cell)) for cell in column]):
        return True
    if all(_ADDRESS.fullmatch(cell) for cell in column):
        addresses = [int(cell.rstrip(":"), 16) for cell in column]
        gaps = {second - first for first, second in pairwise(addresses)}
        return len(column) > 3 and len(gaps) == 1 and min(gaps) > 0
    written = [cell.replace(",", ".") for cell in column]
    values = [float(cell) for cell in written if is_number(cell)]
    steps = [second - first for first, second in pairwise(values)]
    if not _mostly(list(map(is_number, written))) or not any(step > 0 for step in steps):
        return False
    if all(notation.symbol(cell) is not None for cell in column):
        return len(steps) >= 7 and min(steps) > 0
    return 50 * sum(step < 0 for step in steps) <= len(steps) and len(set(values)) > 2


def _is_name(cell: str, notation: Notation) -> bool:
    return not is_number(cell) and not notation.spells(cell)


def _is_label(column: list[str], notation: Notation) -> bool:
    return len(set(column)) == 1 and len(column[0]) != 1 and _is_name(column[0], notation)


def _is_heading(row: list[str], below: list[str], notation: Notation) -> bool:
    """Tell whether a row has names, or pandas's empty corner, above numbers."""
    pairs = zip(row, below, strict=False)
    named = [_is_name(cell, notation) for cell, under in pairs if is_number(under)]
    return bool(named) and (all(named) or (not row[0] and below[0] == "0"))


def _listed(width: int, heading: list[str] | None) -> str:
    return counted(width, "column") + (
        f" ({shortened(', '.join(heading), 200)})" if heading else ""
    )


def _named(flag: str, name: str, rows: list[list[str]], above: list[list[str]]) -> tuple[int, int]:
    """Return the index of the column that the user named, and the table's width."""
    width = max(map(len, rows))
    for heading in above:
        names = [each.lower() for each in heading]
        if names.count(name.lower()) == 1:
            return names.index(name.lower()), max(width, len(names))
    if re.fullmatch("[0-9]{1,8}", name) and 1 <= int(name) <= width:
        return int(name) - 1, width
    heading_found = next((row for row in above if len(row) == width), None)
    raise InputError(f"{flag} {name} is not one of the {_listed(width, heading_found)}")


def _columns(rows: list[list[str]], width: int) -> list[list[str]]:
    return list(map(list, zip(*(row for row in rows if len(row) == width), strict=True)))


def _evident(
    rows: list[list[str]],
    above: list[list[str]],
    notation: Notation,
    asked: bool,
    clock: int | None,
) -> tuple[int, int] | None:
    """Like `_named`, for the one column that can be the samples; None if this is no table."""
    width = Counter(map(len, rows)).most_common(1)[0][0]
    if width < 2 or not _mostly([len(row) == width for row in rows]):
        return None
    columns = _columns(rows, width)
    rest = [
        at
        for at, each in enumerate(columns)
        if at != clock and not _is_time(each, notation) and not _is_label(each, notation)
    ]
    if len(rest) == 1:
        return rest[0], width
    heading = next((row for row in above if len(row) == width), None)
    sizes = {max(map(len, each)) for each in columns}
    narrow = width <= NARROW and not notation.is_dump
    if asked or heading or len(rest) < width or narrow or max(sizes) > min(sizes) + 2:
        every_cell = ", or read every cell with --format text" if clock is None else ""
        raise InputError(
            f"it looks like a table of {_listed(width, heading)}; pick the samples with --column"
            + every_cell
        )
    return None


def _delimiter(last: list[str]) -> str:
    for each in _DELIMITERS:
        if _mostly([each in line for line in last]) and each in "".join(last):
            return each
    return ","


def _check_rows_are_samples(
    columns: list[list[str]], index: int, heading: list[str], notation: Notation
) -> None:
    timed = [at != index and _is_time(each, notation) for at, each in enumerate(columns)]
    times = [each for each, is_time in zip(columns, timed, strict=True) if is_time]
    signals = [each for each, is_time in zip(columns, timed, strict=True) if not is_time]
    refuse_changes(times, signals, heading)


def find_column(
    lines: list[str], titles: int, notation: Notation, given: Format, known: Heading | None
) -> Column | None:
    """Return the column of samples, or None if the lines are no table.

    The lines before `titles` look like titles, or are the `known` header.
    """
    start = known.lines if known else given.skip_lines or 0
    numbers = [at for at in range(start, len(lines)) if not is_blank(lines[at])]
    top, body = [at for at in numbers if at < titles], [at for at in numbers if at >= titles]
    body = body[:ROWS_EXAMINED]
    if not body or (len(numbers) == 1 and not given.names_signals and not known):
        return None
    delimiter = _delimiter([lines[at].strip() for at in body[-20:]])
    row_at = {at: cells(lines[at].lstrip("# "), delimiter) for at in top + body}
    if len(body) > 1 and _is_heading(row_at[body[0]], row_at[body[1]], notation):
        top.append(body.pop(0))
    rows, above = [row_at[at] for at in body], [row_at[at] for at in top]
    if known:
        above.append(known.names)
    clock = None if given.clock is None else _named("--clock", given.clock, rows, above)[0]
    if given.column:
        found: tuple[int, int] | None = _named("--column", given.column, rows, above)
    else:
        found = _evident(rows, above, notation, given.form == "csv", clock)
    if clock is not None and (found is None or found[0] == clock):
        raise InputError("--clock needs another column for the samples; pick it with --column")
    if found is None:
        return None
    index, width = found
    alike = [at for at in top if len(row_at[at]) == width]
    # What looked like a title is a row of data if it has a symbol where the samples are.
    data = [at for at in alike if row_at[at][0] and not is_comment(lines[at])]
    first = next((at for at in data if notation.symbol(row_at[at][index]) is not None), body[0])
    headings = [row_at[at] for at in alike if at < first]
    heading = known.names if known and len(known.names) == width else next(iter(headings), [])
    if clock is None:
        _check_rows_are_samples(_columns(rows, width), index, heading, notation)
    labels = tuple(each[0] for each in _columns(rows, width)[:index] if _is_label(each, notation))
    name = heading[index] if heading else None
    return Column(delimiter, index, width, first, name, clock, labels)
