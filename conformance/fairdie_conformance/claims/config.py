"""Finding and reading the file of claims: fairdie.toml, or a table of pyproject.toml."""

from collections.abc import Collection
from pathlib import Path

from fairdie_conformance.support.errors import InputError, unknown_name
from fairdie_conformance.support.files import read_text


def _table(path: Path) -> object:
    import tomllib  # A check that is given by flags need not load it.

    try:
        document = tomllib.loads(read_text(path))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(f"{path} is not valid TOML: {error}") from None
    if path.name != "pyproject.toml":
        return document
    tools = document.get("tool")
    return tools.get("fairdie") if isinstance(tools, dict) else None


def may_hold_claims(path: Path) -> bool:
    """Tell whether a file has a table of claims, or is broken so that one cannot be ruled out."""
    try:
        return _table(path) is not None
    except InputError:
        return True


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


def _claims(table: object, claim_keys: Collection[str]) -> dict[str, object]:
    if not isinstance(table, dict):
        raise InputError("there is no [tool.fairdie] table")
    for key in table.keys() - {"version", "claims"}:
        if key in claim_keys:
            raise InputError(f"{key} belongs in a claim, under [claims.NAME]")
        raise unknown_name("key", key, ("version", "claims"))
    if str(table.get("version", 1)) != "1":
        raise InputError(f"this fairdie reads version 1, not {table['version']!r}")
    claims = table.get("claims")
    if not claims or not isinstance(claims, dict):
        raise InputError("there are no claims; each is a table, like [claims.my-extractor]")
    return claims


def read_claims(path: Path, claim_keys: Collection[str]) -> dict[str, object]:
    """Return what a file holds under each claim's name. `claim_keys` are those a claim takes."""
    table = _table(path)
    try:
        return _claims(table, claim_keys)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
