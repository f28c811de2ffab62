"""Small operations on arrays that several parts need."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

_CHUNK = 2**15


def chunks(count: int) -> Iterator[slice]:
    """Cut the positions below `count` into pieces, which bounds the temporary arrays."""
    return (slice(start, min(start + _CHUNK, count)) for start in range(0, count, _CHUNK))


def run_starts(ordered: Array) -> Array:
    """Return where each run of equal values begins."""
    return np.flatnonzero(np.concatenate([[True], ordered[1:] != ordered[:-1]])[: len(ordered)])


def first_true(flags: Array) -> int | None:
    """Return the first index whose flag is set."""
    return int(flags.argmax()) if flags.any() else None


def row_keys(rows: Array) -> Array:
    """Return a value for each row, which compares and sorts as the row's bytes do."""
    return np.ascontiguousarray(rows).view(f"V{rows.shape[1] * rows.itemsize}").ravel()
