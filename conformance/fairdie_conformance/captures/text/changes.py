"""Telling a list of changes, as logic analysers export, from a table with a row for each sample."""

import re
from collections import Counter
from itertools import pairwise

from fairdie_conformance.captures.notation import is_number
from fairdie_conformance.support.errors import InputError

_SALEAE_TIME = re.compile(r"time ?\[s\]", re.IGNORECASE)
_SECONDS = re.compile(r".*:(\d\d(?:\.\d+)?)Z?")
# Independent rows miss this many expected repeats with a chance of about e^-8.
_TELLING_REPEATS = 8


def _is_uneven(times: list[str]) -> bool:
    """Tell whether some rows are further apart than jitter or rounding would put them."""
    written = [cell.replace(",", ".") for cell in times]
    dated = [_SECONDS.fullmatch(re.sub(r"[+-]\d\d:\d\d$", "", cell)) for cell in written]
    if all(dated):
        steps = [(b - a) % 60 for a, b in pairwise(float(each[1]) for each in dated if each)]
    else:
        steps = [b - a for a, b in pairwise(map(float, filter(is_number, written)))]
    return bool(steps) and max(steps) > 1.5 * min(steps) > 0


def refuse_changes(times: list[list[str]], signals: list[list[str]], heading: list[str]) -> None:
    """Refuse a table in which no row repeats the one before, and time passes unevenly.

    `times` and `signals` are its columns. An export may end with a row that changes nothing.
    """
    rows = list(zip(*signals, strict=True))[:-1]
    if not times or len(rows) < 2 or any(first == second for first, second in pairwise(rows)):
        return
    expected_repeats = sum(count * (count - 1) for count in Counter(rows).values()) / len(rows)
    telling = expected_repeats >= _TELLING_REPEATS
    uneven = any(map(_is_uneven, times))
    levels = all(cell in ("0", "1", "X") for row in rows for cell in row)
    saleae = levels and any(map(_SALEAE_TIME.fullmatch, heading))
    if (telling and uneven) or (saleae and (telling or uneven)):
        raise InputError(
            "it lists only changes of level, so its rows are not samples; sample it at a clock's "
            "rising edges with --clock NAME, or export a row for every sample"
        )
