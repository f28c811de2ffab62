"""A file's bytes, and what their beginning looks like."""

import io
import re
from hashlib import sha256
from typing import Any, BinaryIO, TextIO

from fairdie_conformance.support.files import marked_encoding

_HEAD = 2**17
_CONTAINERS = (
    b"\x1f\x8b\x08", b"PK\x03\x04", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd", b"BZh9",
    b"\x93NUMPY", b"RIFF", b"\xd0\xcf\x11\xe0", b"\x89HDF",
)  # fmt: skip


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
    """A stream whose head can be examined before it is read, hashed and counted on the way."""

    def __init__(self, file: BinaryIO) -> None:
        self.head = self._unread = file.read(_HEAD)
        self.encoding = _encoding(self.head)
        self._file, self.digest, self.position = file, sha256(), 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self._unread[: len(buffer)] or self._file.read(len(buffer))
        self._unread = self._unread[len(data) :]
        buffer[: len(data)] = data
        self.digest.update(data)
        self.position += len(data)
        return len(data)

    def text(self) -> TextIO:
        return io.TextIOWrapper(io.BufferedReader(self), self.encoding or "utf-8", "replace")

    def first_lines(self) -> list[str]:
        """Return the head as lines, without one that its end cuts short."""
        lines = re.split(r"\r\n|\r|\n", self.head.decode(self.encoding or "utf-8", "replace"))
        return lines[:-1] if len(self.head) == _HEAD and len(lines[-1]) < _HEAD // 8 else lines

    def other_reading(self) -> str | None:
        """Say what the file seems to be, if not one sample per byte."""
        if self.head.startswith(_CONTAINERS):
            return "an archive or a container; unpack it"
        for width in (8, 4, 2):
            lanes = [self.head[lane::width] for lane in range(width)]
            used = [len(lane) - lane.count(0) for lane in lanes]
            if not self.encoding and max(used) == sum(used) >= 40:
                return f"integers of {width} bytes each; save one sample per byte"
        return None
