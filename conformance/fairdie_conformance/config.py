"""Jobs: a claim with its implementation and settings, from flags or from a configuration file."""

import shlex
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from fairdie_conformance import limits
from fairdie_conformance.claims.claim import KEYS, Claim, parse_claim
from fairdie_conformance.claims.spelling import parse_fraction, parse_integer
from fairdie_conformance.errors import InputError, unknown_name
from fairdie_conformance.files import read_text
from fairdie_conformance.filters.command import Command
from fairdie_conformance.gate.plan import Settings

SETTING_KEYS = ("seed", "samples", "max-inputs")
_JOB_KEYS = (*KEYS, *SETTING_KEYS, "command", "python", "timeout")


@dataclass(frozen=True)
class Job:
    name: str
    claim: Claim
    command: Command
    settings: Settings


def parse_settings(values: Mapping[str, object]) -> Settings:
    """Read the keys that say how thorough a run is. None means not given."""
    given = {key: value for key, value in values.items() if value is not None}
    samples, most = given.get("samples"), given.get("max-inputs", Settings.max_inputs)
    return Settings(
        seed=parse_integer("seed", given.get("seed", Settings.seed), 0),
        samples=None if samples is None else parse_integer("samples", samples, 48, limits.SAMPLES),
        max_inputs=parse_integer("max-inputs", most, 2, limits.ENUMERATED_INPUTS),
    )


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


def parse_job(name: str, values: Mapping[str, object], folder: Path) -> Job:
    """Build a job from all its keys."""
    for key in values:
        if key not in _JOB_KEYS:
            raise unknown_name("key", key, _JOB_KEYS)
    claim = parse_claim({key: values.get(key) for key in KEYS})
    return Job(name, claim, parse_command(values, folder), parse_settings(values))


def _table(path: Path) -> object:
    try:
        document = tomllib.loads(read_text(path))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(f"{path} is not valid TOML: {error}") from None
    if path.name != "pyproject.toml":
        return document
    tools = document.get("tool")
    return tools.get("fairdie") if isinstance(tools, dict) else None


def find_config(start: Path) -> Path:
    """Return the nearest file with claims, in `start` or a folder above it."""
    for folder in (start, *start.parents):
        for path in (folder / "fairdie.toml", folder / "pyproject.toml"):
            if path.is_file() and _table(path) is not None:
                return path
    raise InputError(
        "found no fairdie.toml and no [tool.fairdie] in pyproject.toml; run `fairdie init`, "
        "or name an implementation with `-- COMMAND` or --python"
    )


def load_jobs(path: Path, overrides: Mapping[str, object]) -> list[Job]:
    """Read all claims of a file. `overrides` that are not None replace the file's values."""
    table = _table(path)
    given = {key: value for key, value in overrides.items() if value is not None}
    where = str(path)
    try:
        if not isinstance(table, dict):
            raise InputError("there is no [tool.fairdie] table")
        for key in table.keys() - {"version", "claims"}:
            if key in _JOB_KEYS:
                raise InputError(f"{key} belongs in a claim, under [claims.NAME]")
            raise unknown_name("key", key, ("version", "claims"))
        if str(table.get("version", 1)) != "1":
            raise InputError(f"this fairdie reads version 1, not {table['version']!r}")
        claims = table.get("claims")
        if not claims or not isinstance(claims, dict):
            raise InputError("there are no claims; each is a table, like [claims.my-extractor]")
        jobs = []
        for name, values in claims.items():
            where = f"{path}, claim {name!r}"
            if not isinstance(values, dict):
                raise InputError("a claim is a table, like [claims.my-extractor]")
            jobs.append(parse_job(name, values | given, path.parent))
    except InputError as error:
        raise InputError(f"{where}: {error}") from None
    # The bound on a false alarm is for the whole run, so the claims share it.
    share = Settings.false_alarm / len(jobs)
    return [replace(job, settings=replace(job.settings, false_alarm=share)) for job in jobs]
