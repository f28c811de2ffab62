"""A table of plain text, which each rendering lays out in its own way."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Table:
    """If `verbatim`, the last column is there to be copied, so its lines are not broken."""

    title: str
    header: tuple[str, ...]
    rows: list[tuple[str, ...]]
    verbatim: bool = False
