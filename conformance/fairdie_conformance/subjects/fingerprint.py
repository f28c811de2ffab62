"""The files that a command names, and their hashes: which implementation a run was about."""

import glob
import os
import re
import shutil
import socket
import sys
from collections.abc import Iterator, Mapping
from functools import lru_cache
from hashlib import file_digest
from importlib.machinery import PathFinder
from importlib.util import find_spec
from itertools import pairwise
from pathlib import Path

from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.subjects.command import Command
from fairdie_conformance.support.errors import UndecidedError

_NamedFile = tuple[str, str | Path | None]
_ANY_LENGTH = 10**18
"""Stands in for {n}, so that it can be found again in the filled words."""


def _module_files(name: str, folder: Path) -> Iterator[_NamedFile]:
    """Find a module and the packages around it as Python would from `folder`, running none."""
    parts, places = name.split("."), [str(folder), *filter(os.path.isabs, sys.path)]
    if not all(part.isidentifier() for part in parts):
        return
    for depth, part in enumerate([*parts, "__main__"], 1):
        spec = PathFinder.find_spec(part, places)
        if spec is None and depth == 1 and part not in sys.modules:
            spec = find_spec(part)  # An editable install has a finder of its own.
        if spec is None:
            return
        yield ".".join([*parts, "__main__"][:depth]), spec.origin
        places = list(spec.submodule_search_locations or ())


def _word_files(word: str, folder: Path) -> Iterator[_NamedFile]:
    """Read a word as a path, and as a line or a flag with paths in it, less where it writes."""
    inner = re.split(r"""[\s=,:;|&<()'"]+""", re.sub(r">+\s*\S+", " ", word))
    for name in dict.fromkeys([word, *inner]):
        if str(_ANY_LENGTH) not in name:
            yield name, folder / name
        elif name != str(_ANY_LENGTH):
            pattern = glob.escape(name).replace(str(_ANY_LENGTH), "[0-9]*")
            for match in sorted(glob.glob(pattern, root_dir=folder)):  # noqa: PTH207
                yield match, folder / match


def _named_files(command: Command, claim: Claim) -> Iterator[_NamedFile]:
    folder = Path(command.folder or ".").absolute()
    if command.function:
        module = command.function.rpartition(":")[0]
        if module.endswith(".py"):
            yield module, folder / module
        else:
            yield from _module_files(module, folder)
        return
    words = command.words(claim, _ANY_LENGTH)
    if "/" in words[0]:
        yield from _word_files(words[0], folder)
    else:
        yield words[0], shutil.which(words[0])
    for before, word in pairwise(words):
        yield from _word_files(word, folder)
        if before == "-m":
            yield from _module_files(word, folder)


@lru_cache(maxsize=256)
def _digest(path: Path, version: tuple[int, ...]) -> str:
    """`version` only keys the cache: a worker would hash an interpreter again for each unit."""
    with path.open("rb") as file:
        return file_digest(file, "sha256").hexdigest()


def file_hashes(command: Command, claim: Claim) -> dict[str, str]:
    """Return the SHA-256 of each file that a command names, by the name that it has there.

    An empty file, such as a new log, holds nothing of an implementation, and is left out.
    """
    hashes = {}
    for name, place in _named_files(command, claim):
        try:
            path = Path(place or "")
            stat = path.stat()
            if path.is_file() and stat.st_size and not name.startswith("/dev/"):
                version = (stat.st_ino, stat.st_size, stat.st_mtime_ns, stat.st_ctime_ns)
                hashes[name] = _digest(path, version)
        except (OSError, ValueError):  # Most words are not files.
            continue
    return hashes


def check_same_files(command: Command, claim: Claim, expected: Mapping[str, str]) -> None:
    """On a worker, refuse to go on without the client's folder and the client's files."""
    worker = f"a worker on {socket.gethostname()}"
    if command.folder and not Path(command.folder).is_dir():
        raise UndecidedError(f"{worker} does not have the run's folder, {command.folder}")
    found = file_hashes(command, claim)
    for name, digest in expected.items():
        if name not in found:
            raise UndecidedError(f"{worker} does not have {name}")
        if found[name] != digest:
            raise UndecidedError(f"{worker} has another {name} than the client had at the start")
