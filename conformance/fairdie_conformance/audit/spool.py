"""Keeping a stream on disk, to go through it many times in bounded memory."""

import pickle
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from tempfile import TemporaryFile
from typing import IO

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.support.errors import InputError


@dataclass(frozen=True)
class Spool:
    file: IO[bytes]
    offsets: list[int]
    length: int

    def __iter__(self) -> Iterator[Array]:
        for offset in self.offsets:
            self.file.seek(offset)
            yield pickle.load(self.file)


@contextmanager
def spooled(chunks: Iterable[Array]) -> Iterator[Spool]:
    """Copy chunks to a private temporary file."""
    with TemporaryFile() as file:
        offsets, length = [], 0
        for chunk in filter(len, chunks):
            offsets.append(file.tell())
            length += len(chunk)
            try:
                pickle.dump(chunk, file)
            except OSError as error:
                raise InputError(f"cannot write a temporary file: {error.strerror}") from None
        yield Spool(file, offsets, length)
