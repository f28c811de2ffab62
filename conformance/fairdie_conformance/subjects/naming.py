"""The keys that name a subject, and say how it is run."""

import shlex
from collections.abc import Mapping
from pathlib import Path

from fairdie_conformance.claims.spelling import parse_fraction
from fairdie_conformance.subjects.circuit.design import DESIGN_KEYS, Design, parse_design
from fairdie_conformance.subjects.command import Command
from fairdie_conformance.support.errors import InputError

SUBJECT_KEYS = ("command", "python", "timeout", *DESIGN_KEYS)
_NAMING_KEYS = ("command", "python", "rtl")
_NAME_ONE = "name one implementation: a command, a python module:function, or rtl files"

Subject = Command | Design


def _words(command: object) -> tuple[str, ...]:
    if isinstance(command, str):
        try:
            return tuple(shlex.split(command))
        except ValueError as error:
            raise InputError(f"command {command!r} cannot be split into words: {error}") from None
    if not isinstance(command, list | tuple) or not all(isinstance(each, str) for each in command):
        raise InputError('command must be a list of strings, like ["./extract", "{n}"]')
    return tuple(command)


def _seconds(timeout: object) -> float:
    seconds = Command.timeout if timeout is None else float(parse_fraction("timeout", str(timeout)))
    if not seconds:
        raise InputError("timeout must be above 0 seconds")
    return seconds


def names_subject(values: Mapping[str, object]) -> bool:
    """Tell whether keys name anything to judge."""
    return any(values.get(key) for key in _NAMING_KEYS)


def parse_command(values: Mapping[str, object], folder: Path) -> Command:
    """Read the keys that name a command or a function, which is to run in `folder`."""
    argv, function = _words(values.get("command") or ()), values.get("python")
    if bool(argv) == bool(function):
        raise InputError(_NAME_ONE)
    seconds = _seconds(values.get("timeout"))
    return Command(argv, str(function) if function else None, str(folder.absolute()), seconds)


def refuse_design_keys(values: Mapping[str, object]) -> None:
    """Refuse the keys that describe a design, where there is none."""
    for key in DESIGN_KEYS:
        if values.get(key) is not None:
            raise InputError(f"{key} describes a design; name its files with --rtl FILE")


def parse_subject(values: Mapping[str, object], folder: Path) -> Subject:
    """Read the keys that name any implementation, whose paths are relative to `folder`."""
    if not values.get("rtl"):
        refuse_design_keys(values)
        return parse_command(values, folder)
    if values.get("command") or values.get("python"):
        raise InputError(_NAME_ONE)
    return parse_design(values, folder, _seconds(values.get("timeout")))
