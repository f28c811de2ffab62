"""A capture's samples on disk, to be read many times and at any place in bounded memory."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from tempfile import TemporaryFile
from typing import IO

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.audit.spool import writing_scratch

CHUNK = 2**18


def type_below(bound: int) -> np.dtype[np.integer]:
    """Return the smallest integer type for values below `bound`: narrow arrays are faster."""
    return np.dtype(np.min_scalar_type(bound - 1) if bound <= 2**32 else np.int64)


@dataclass(frozen=True)
class Samples:
    """Symbols from 0 to `alphabet` - 1. `counts` says how often each occurs."""

    file: IO[bytes]
    alphabet: int
    counts: Array
    length: int

    def read(self, start: int, stop: int) -> Array:
        """Return the samples from `start` up to `stop`, with zeros before the first."""
        kind, first = type_below(self.alphabet), max(start, 0)
        self.file.seek(first * kind.itemsize)
        found = np.frombuffer(self.file.read(max(stop - first, 0) * kind.itemsize), kind)
        if start < 0:
            return np.concatenate([np.zeros(min(stop, 0) - start, kind), found])
        return found

    def spans(self, first: int = 0) -> Iterator[tuple[int, int]]:
        """Cut the positions from `first` on into pieces that fit in memory."""
        for start in range(first, self.length, CHUNK):
            yield start, min(start + CHUNK, self.length)

    def changes(self) -> int:
        """Count the samples that differ from the one before."""
        windows = (self.read(start - 1, stop) for start, stop in self.spans(1))
        return sum(int(np.count_nonzero(each[1:] != each[:-1])) for each in windows)

    def __iter__(self) -> Iterator[Array]:
        return (self.read(start, stop) for start, stop in self.spans())


@contextmanager
def stored(chunks: Iterable[Array], alphabet: int) -> Iterator[Samples]:
    """Copy samples to a private temporary file."""
    counts = np.zeros(alphabet, np.int64)
    with TemporaryFile() as file:
        for chunk in chunks:
            narrow = chunk.astype(type_below(alphabet))
            counts += np.bincount(narrow, minlength=alphabet)
            with writing_scratch():
                file.write(narrow.tobytes())
                file.flush()
        yield Samples(file, alphabet, counts, int(counts.sum()))
