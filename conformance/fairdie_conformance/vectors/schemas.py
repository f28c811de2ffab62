"""The JSON Schemas of the vector files.

They are spelled out here, not derived by a library, so that their bytes never move with one.
"""

from typing import Any

Schema = dict[str, Any]

_BIG: Schema = {"type": "string", "pattern": "^(0|[1-9][0-9]*)$"}
_SMALL: Schema = {"type": "integer", "minimum": 0}
_SYMBOLS: Schema = {"type": "string", "pattern": "^([0-9]+( [0-9]+)*)?$"}
_TEXT: Schema = {"type": "string"}


def _object(required: Schema, optional: Schema | None = None) -> Schema:
    properties = required | (optional or {})
    return {
        "type": "object",
        "properties": properties,
        "required": list(required),
        "additionalProperties": False,
    }


def _list(items: Schema) -> Schema:
    return {"type": "array", "items": items}


def _tuple(*items: Schema) -> Schema:
    return {"type": "array", "prefixItems": list(items), "minItems": len(items), "items": False}


def _or_null(schema: Schema) -> Schema:
    return {"anyOf": [schema, {"type": "null"}]}


_INPUT = {"input": _SYMBOLS}
_DRAW, _DIGITS = {"r": _BIG, "M": _BIG}, {"digits": _SYMBOLS}
_WORD = _object({"r": _or_null(_BIG), "consumed": _SMALL})
_CASES: dict[str, tuple[Schema, Schema]] = {
    "class-size": ({"counts": _list(_tuple(_SYMBOLS, _SMALL)), "size": _BIG}, _INPUT),
    "rank": (_INPUT | {"rank": _BIG, "size": _BIG}, {}),
    "draw": (_INPUT | _DRAW, _DIGITS),
    "word": (
        _INPUT | {"r": _or_null(_BIG), "consumed": _or_null(_SMALL)},
        {"trace": _list(_tuple(_SMALL, _BIG, _BIG, _BIG))},
    ),
    "order-estimate": (_INPUT | {"order": _SMALL}, {}),
    "fvr-stream": (_INPUT | {"outputs": _list(_object(_DRAW, _DIGITS)), "dropped": _SMALL}, {}),
    "vfr-stream": (_INPUT | {"outputs": _list(_WORD), "dropped": _SMALL}, {}),
}
_PARAMETERS = {
    "kind": {"enum": ["fvr", "vfr", "twice-universal", "plug-in"]},
    "order": _SMALL,
    "state": {"anyOf": [_SYMBOLS, {"const": "unknown"}]},
    "target": {"type": "string", "pattern": "^(all|pow[0-9]+|1(,[0-9]+)*)$"},
    "ordering": {"enum": ["lex", "colex"]},
    "beta": {"type": "string", "pattern": "^[0-9]+(/[0-9]+)?$"},
    "range": _BIG,
    "depth": _SMALL,
    "block": _SMALL,
}


def schema_of(shape: str) -> Schema:
    """Return the schema of a file whose cases have the named shape."""
    required, optional = _CASES[shape]
    case = _object({"id": _TEXT, "flags": _list(_TEXT)} | required, optional)
    group = _object(
        {"parameters": _object({"alphabet": _SMALL}, _PARAMETERS), "cases": _list(case)}
    )
    file = {
        "$schema": _TEXT,
        "format": {"const": "fairdie-vectors"},
        "version": {"const": 1},
        "family": _TEXT,
        "description": _TEXT,
        "flags": {"type": "object", "additionalProperties": _TEXT},
        "groups": _list(group),
    }
    title = f"fairdie test vectors, version 1: {shape}"
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", "title": title} | _object(
        file
    )
