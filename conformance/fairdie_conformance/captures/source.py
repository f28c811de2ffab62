"""A file's bytes, and what their beginning looks like."""

import io
import re
from collections import deque
from collections.abc import Iterator
from hashlib import sha256
from typing import Any, BinaryIO, TextIO

from fairdie_conformance.support.files import marked_encoding

PIECE = 2**16
_HEAD = 2**17


class Stored:
    """A file as it is stored, hashed and counted while it is read."""

    def __init__(self, file: BinaryIO) -> None:
        self._file, self.digest, self.position = file, sha256(), 0

    def __iter__(self) -> Iterator[bytes]:
        while data := self._file.read(PIECE):
            self.digest.update(data)
            self.position += len(data)
            yield data

    def whole_sha256(self) -> str:
        """Read what is left, as after --stop, so that the hash is the file's."""
        deque(self, maxlen=0)
        return self.digest.hexdigest()


def first_bytes(pieces: Iterator[bytes], size: int) -> bytes:
    """Take whole pieces until they hold `size` bytes or end."""
    taken = bytearray()
    while len(taken) < size and (piece := next(pieces, None)) is not None:
        taken += piece
    return bytes(taken)


def _encoding(head: bytes) -> str | None:
    """Return the encoding if the bytes look like text, stray controls and odd titles included."""
    marked = marked_encoding(head)
    for encoding in [marked] if marked else ["utf-8", "utf-16-le", "utf-16-be"]:
        text = head.decode(encoding, "replace")
        foreign = re.sub(r"[\t\n\r -~]+", "", text)
        controls = len(re.findall(r"[\x00-\x1f]", foreign))
        if 4 * len(foreign) < len(text) and controls <= 1 + len(text) // 10 and text.strip():
            return encoding
    return marked if len(head) < 64 else None


class Source(io.RawIOBase):
    """A stream whose head can be examined before it is read. No piece may be empty."""

    def __init__(self, pieces: Iterator[bytes]) -> None:
        self._pieces, self._unread = pieces, first_bytes(pieces, _HEAD)
        self.head = self._unread[:_HEAD]
        self.encoding = self.stored_encoding = _encoding(self.head)

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        ready = self._unread or next(self._pieces, b"")
        data, self._unread = ready[: len(buffer)], ready[len(buffer) :]
        buffer[: len(data)] = data
        return len(data)

    def pieces(self) -> Iterator[bytes]:
        """Yield all that is still unread."""
        while data := self.read(PIECE):
            yield data

    def rewritten(self, lines: Iterator[str]) -> "Source":
        """Return a source of other text, which is made from this one's."""
        source = Source(line.encode() for line in lines if line)
        source.encoding, source.stored_encoding = "utf-8", self.stored_encoding
        return source

    def text(self) -> TextIO:
        return io.TextIOWrapper(io.BufferedReader(self), self.encoding or "utf-8", "replace")

    def first_lines(self) -> list[str]:
        """Return the head as lines, without one that its end cuts short."""
        lines = re.split(r"\r\n|\r|\n", self.head.decode(self.encoding or "utf-8", "replace"))
        return lines[:-1] if len(self.head) == _HEAD and len(lines[-1]) < _HEAD // 8 else lines
