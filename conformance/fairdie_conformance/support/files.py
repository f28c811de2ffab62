"""Reading and writing users' files."""

import codecs
import os
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from fairdie_conformance.support.errors import InputError

# UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}


def marked_encoding(start: bytes) -> str | None:
    """Return the encoding that a byte-order mark at `start` declares."""
    return next((name for mark, name in _MARKS.items() if start.startswith(mark)), None)


def as_utf8(data: bytes) -> bytes:
    """Undo a byte-order mark and the encoding it declares; leave other data as it is."""
    encoding = marked_encoding(data)
    return data.decode(encoding, "replace").encode() if encoding else data


@contextmanager
def _naming(action: str, path: Path) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot {action} {path}: {error.strerror or error}") from None


@contextmanager
def opened(path: Path) -> Iterator[BinaryIO]:
    """Open a file for reading; `-` is standard input."""
    if str(path) == "-":
        if sys.stdin is None:
            raise InputError("standard input is closed")
        yield sys.stdin.buffer
        return
    with _naming("read", path):
        file = path.open("rb")
    with file:
        yield file


def read_text(path: Path) -> str:
    """Read a text file in UTF-8, or in whatever its byte-order mark declares."""
    with _naming("read", path):
        data = as_utf8(path.read_bytes())
    try:
        return data.decode()
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}, line {line}: the file is not UTF-8; save it as UTF-8") from None


def _is_open_as(path: Path, descriptor: int) -> bool:
    try:
        return os.path.samestat(path.stat(), os.fstat(descriptor))
    except OSError:
        return False


def is_standard_output(path: Path) -> bool:
    """Tell whether a path is `-`, or another name for standard output, such as /dev/stdout."""
    return str(path) == "-" or (_is_open_as(path, 1) and path.resolve() != Path(os.devnull))


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """Write a file that appears whole or not at all; `-` is standard output."""
    if is_standard_output(path):
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
        return
    with _naming("write", path):
        if path.exists() and (not path.is_file() or _is_open_as(path, 2)):
            # A device, a pipe or /dev/stderr must be written to, not replaced.
            with path.open("ab") as file:
                yield file
            return
        target = path.resolve()
        target.parent.mkdir(parents=True, exist_ok=True)
        draft = target.with_name(f".fairdie-{os.urandom(6).hex()}.part")
        try:
            with draft.open("xb") as file:
                yield file
            if target.exists():
                draft.chmod(stat.S_IMODE(target.stat().st_mode))
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)


def write_file(path: Path, content: str | bytes) -> None:
    """Write a whole file atomically."""
    with replacing(path) as file:
        file.write(content.encode(errors="replace") if isinstance(content, str) else content)


def require_empty(folder: Path) -> None:
    """Refuse a folder that already holds something, so that nothing in it is overwritten."""
    with _naming("use", folder):
        if folder.exists() and any(folder.iterdir()):
            raise InputError(f"{folder} is not empty; name a new or empty folder")


def check_writable(path: Path, *inputs: Path | None) -> None:
    """Refuse, before any long work, an output that cannot be written or would replace an input."""
    if str(path) == "-":
        return
    with _naming("write", path):
        for each in filter(None, inputs) if path.is_file() else ():
            if _is_open_as(path, 0) if str(each) == "-" else each.exists() and path.samefile(each):
                raise InputError(f"{path} is also an input; name another file")
        folder = next(each for each in path.absolute().parents if each.exists())
    if not folder.is_dir() or not os.access(path if path.exists() else folder, os.W_OK):
        raise InputError(f"cannot write {path}: {folder} is not a writable folder")
