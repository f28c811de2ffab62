"""Opening compressed files, and refusing the containers that would be misread as samples."""

import bz2
import lzma
import re
import zlib
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import chain, islice
from typing import Any

from fairdie_conformance.captures.source import PIECE, Source, first_bytes
from fairdie_conformance.support.errors import InputError

# Noise compresses little. The allowance lets in a stuck source, which compresses without end.
EXPANSION_ALLOWANCE = 2**28
EXPANSION_RATIO = 100
_XZ_MEMORY = 2**27  # Twice what `xz -9` needs.
_PIECES_TRIED = 15

_COMPRESSIONS: dict[str, tuple[bytes, Callable[[], Any]]] = {
    "gzip": (rb"\x1f\x8b\x08[\x00-\x1f]", lambda: zlib.decompressobj(16 + zlib.MAX_WBITS)),
    "xz": (rb"\xfd7zXZ\x00", lambda: lzma.LZMADecompressor(lzma.FORMAT_XZ, _XZ_MEMORY)),
    "bzip2": (rb"BZh[1-9](1AY&SY|\x17rE8P\x90)", bz2.BZ2Decompressor),
}
_CONTAINERS = {
    rb"PK\x03\x04": "a zip archive, as .npz, .sr, .sal and .xlsx are; unpack or export the samples",
    rb".{257}ustar[ \x00]": "a tar archive; unpack it",
    rb"7z\xbc\xaf\x27\x1c|Rar!\x1a\x07": "an archive; unpack it",
    rb"\x28\xb5\x2f\xfd": "compressed by zstd; pipe it in from `zstd -dc`",
    rb"\x04\x22\x4d\x18": "compressed by lz4; pipe it in from `lz4 -dc`",
    rb"\x5d\x00\x00..\xff{8}|LZIP\x01": "compressed by lzma or lzip; pipe it in from `xz -dc`",
    rb"<SALEAE>": "Saleae's binary export, which holds times or voltages; export CSV",
    rb"RIFF.{4}WAVE": "a WAV file; save the samples without its header",
    rb"\xd0\xcf\x11\xe0|\x89HDF|MATLAB 5|PAR1\x15": "a container; export the samples from it",
    b"|".join(magic for magic, _ in _COMPRESSIONS.values()): "compressed twice; unpack it once",
}


class _CutShortError(InputError):
    """Compressed data ends within a stream."""


def _decompressed(pieces: Iterable[bytes], name: str) -> Iterator[bytes]:
    """Yield the content of one stream after another, in small pieces.

    The file classes of `lzma` and `bz2` would take a damaged later stream for the end of the file.
    """
    stream, stored, expanded = None, 0, 0
    for data in pieces:
        stored += len(data)
        # Zeros may pad the end of a stream.
        while stream or (data := data.lstrip(b"\0")):
            stream = stream or _COMPRESSIONS[name][1]()
            try:
                content = stream.decompress(data, PIECE)
            except (zlib.error, lzma.LZMAError, OSError) as error:
                raise InputError(f"its {name} data cannot be unpacked: {error}") from None
            expanded += len(content)
            if expanded > EXPANSION_ALLOWANCE + EXPANSION_RATIO * stored:
                raise InputError(
                    f"it expands past the limit of {EXPANSION_ALLOWANCE >> 20} MiB plus "
                    f"{EXPANSION_RATIO} times its size; if that is meant, pipe it in from "
                    f"`{name} -dc`"
                )
            # Only zlib hands back the input that it has not used yet.
            data = getattr(stream, "unconsumed_tail", b"")
            if content:
                yield content
            if stream.eof:
                data, stream = stream.unused_data, None
            elif not content and not data:
                break
    if stream:
        raise _CutShortError(f"its {name} data is cut short")


def content_of(stored: Iterator[bytes]) -> tuple[Source, str | None]:
    """Return a file's content, and the name of its compression if it has one."""
    start = first_bytes(stored, PIECE)
    name = next((key for key, (magic, _) in _COMPRESSIONS.items() if re.match(magic, start)), None)
    if name:
        # A dry run refuses most files that are past the limit before any work is done on them.
        first = [start, *islice(stored, _PIECES_TRIED)]
        with suppress(_CutShortError):
            deque(_decompressed(first, name), maxlen=0)
        source = Source(_decompressed(chain(first, stored), name))
    else:
        source = Source(chain([start], stored))
    for magic, advice in _CONTAINERS.items():
        if re.match(magic, source.head, re.DOTALL):
            raise InputError(f"it is {advice}")
    return source, name
