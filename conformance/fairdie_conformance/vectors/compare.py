"""Comparing a folder of vectors with freshly generated ones, case by case."""

import json
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from fairdie_conformance.support.text import shortened


def _cases(data: bytes) -> dict[str, dict[str, Any]]:
    return {
        case["id"]: {"parameters": group["parameters"], **case}
        for group in json.loads(data).get("groups", [])
        for case in group["cases"]
    }


def _case_differences(stored: bytes, fresh: bytes) -> Iterator[str]:
    try:
        found = _cases(stored)
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError) as error:
        yield f"not a vector file ({type(error).__name__}: {error})"
        return
    expected = _cases(fresh)
    yield from (f"{name}: not a published case" for name in found if name not in expected)
    for name, case in expected.items():
        if name not in found:
            yield f"{name}: missing"
            continue
        for key in dict.fromkeys([*case, *found[name]]):
            was, now = (shortened(json.dumps(each.get(key))) for each in (found[name], case))
            if found[name].get(key) != case.get(key):
                yield f"{name}: {key} is {was}, should be {now}"


def differences(folder: Path, files: Mapping[str, bytes]) -> Iterator[str]:
    """Yield one line for each way in which `folder` differs from `files`."""
    present = {
        path.relative_to(folder).as_posix() for path in folder.rglob("*.json") if path.is_file()
    }
    yield from (f"{name}: not a published file" for name in sorted(present - set(files)))
    for name, fresh in files.items():
        if name not in present:
            yield f"{name}: missing"
        elif (stored := (folder / name).read_bytes()) != fresh:
            found = list(_case_differences(stored, fresh))
            other = "no case differs, but other bytes do (header, line ends, encoding or order)"
            yield from (f"{name}: {line}" for line in found or [other])
