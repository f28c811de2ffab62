"""Keeping a stream of integers of any size on disk, to go through it many times."""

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
def writing_scratch() -> Iterator[None]:
    """Name a full disk as the cause, and not the file that was being read."""
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot write a temporary file: {error.strerror}") from None


@contextmanager
def spooled(chunks: Iterable[Array]) -> Iterator[Spool]:
    """Copy chunks to a private temporary file."""
    with TemporaryFile() as file:
        offsets, length = [], 0
        for chunk in filter(len, chunks):
            offsets.append(file.tell())
            length += len(chunk)
            with writing_scratch():
                pickle.dump(chunk, file)
        yield Spool(file, offsets, length)
