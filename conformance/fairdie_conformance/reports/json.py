"""The report as JSON, and the schema of that form."""

import re
from typing import Any

import msgspec

from fairdie_conformance.reports.report import Report


def _text(value: object) -> object:
    """Replace the stand-ins for undecodable bytes in file names, which JSON cannot hold."""
    if isinstance(value, str):
        return value.encode(errors="replace").decode()
    if isinstance(value, dict):
        return {_text(key): _text(each) for key, each in value.items()}
    return [_text(each) for each in value] if isinstance(value, list) else value


def render(report: Report) -> str:
    text = msgspec.json.format(msgspec.json.encode(_text(msgspec.to_builtins(report)))).decode()
    # The same strings, spelled so that a CI runner finds no command in them.
    return re.sub(r"(##(?:vso)?)\[", r"\1\\u005b", text) + "\n"


def schema() -> dict[str, Any]:
    """Return the JSON Schema of a report."""
    head = {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "fairdie report, version 1",
    }
    return head | msgspec.json.schema(Report)


def schema_text() -> str:
    return msgspec.json.format(msgspec.json.encode(schema())).decode() + "\n"
