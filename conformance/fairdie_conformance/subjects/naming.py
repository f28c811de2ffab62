"""The keys that name a subject, and say how it is run."""

import shlex
from collections.abc import Mapping
from pathlib import Path

from fairdie_conformance.claims.spelling import parse_fraction
from fairdie_conformance.subjects.command import Command
from fairdie_conformance.support.errors import InputError

SUBJECT_KEYS = ("command", "python", "timeout")


def _words(command: object) -> tuple[str, ...]:
    if isinstance(command, str):
        try:
            return tuple(shlex.split(command))
        except ValueError as error:
            raise InputError(f"command {command!r} cannot be split into words: {error}") from None
    if not isinstance(command, list | tuple) or not all(isinstance(each, str) for each in command):
        raise InputError('command must be a list of strings, like ["./extract", "{n}"]')
    return tuple(command)


def parse_command(values: Mapping[str, object], folder: Path) -> Command:
    """Read the keys that name an implementation, which is to run in `folder`."""
    argv, function = _words(values.get("command") or ()), values.get("python")
    if bool(argv) == bool(function):
        raise InputError("name one implementation: a command, or a python module:function")
    timeout = values.get("timeout")
    seconds = Command.timeout if timeout is None else float(parse_fraction("timeout", str(timeout)))
    if not seconds:
        raise InputError("timeout must be above 0 seconds")
    return Command(argv, str(function) if function else None, str(folder.absolute()), seconds)
