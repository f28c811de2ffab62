"""The design units of VHDL source, as far as GHDL's synthesis needs help with them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from fairdie_conformance.subjects.circuit.reading.pragmas import VHDL_ASIDES, blank
from fairdie_conformance.subjects.circuit.reading.vhdl_operators import MENDED_OPERATORS

_HEAD = re.compile(
    r"\b(?:(entity|package|context)\s+(\w+)|(architecture)\s+\w+\s+of\s+(\w+)"
    r"|package\s+(body)\s+(\w+))\s+is\b"
)
_CLAUSES = re.compile(r"(?:\b(?:library|use|context)\s[^;]*;\s*)+\Z")
_TOKEN = re.compile(r"\w+|:=|=>|\??(?:[<>/]=|[<>=])|\S")
_INSTANCE = re.compile(
    r":\s*(?:entity\s+|component\s+)?(?:\w+\.)?(\w+)\s*(?:\(\s*\w+\s*\)\s*)?(?:generic|port)\s+map\b"
)
_NAMES = r"(\w+(?:\s*,\s*\w+)*)\s*:\s*"
_SIGNALS = re.compile(rf"\bsignal\s+{_NAMES}|{_NAMES}(?:in|out|inout|buffer)\b")
_PROCESS = re.compile(r"\bprocess\s*\((.*?)\bbegin\b(.*?)\bend\s+process\b", re.DOTALL)
_TARGET = re.compile(r"(?:;|=>|\b(?:then|else|loop|select)\b)\s*(\w+)(?=[^;=]*?<=)(?!\s+\w)")
_EDGE = re.compile(r"\b(?:rising|falling)_edge\b|'\s*(?:event|stable)\b")
# Static attributes, assertions, and calls of procedures, which may write what they are given.
_NOT_READ = re.compile(
    r"\w+\s*'\s*(?:length|left|right|high|low|range|reverse_range)\b|\b(?:assert|report)\b[^;]*"
    r"|(?:(?<=;)|(?<=then)|(?<=else))\s*(?!if\b|case\b|elsif\b)\w+\s*\([^;=]*\)\s*(?=;)"
)


@dataclass(frozen=True)
class Unit:
    """`code` is in lower case, without comments or strings, and goes on from the unit's `is`."""

    kind: str
    name: str
    """For an architecture or a package's body, that of what it belongs to."""
    context: str
    code: str
    start: int


def units_of(text: str) -> list[Unit]:
    code = VHDL_ASIDES.sub(lambda aside: blank(aside[0]), text).lower()
    heads = list(_HEAD.finditer(code))
    ends = [head.start() for head in heads[1:]] + [len(code)]
    starts = [0] + [head.end() for head in heads]
    units = []
    for head, previous, end in zip(heads, starts, ends, strict=False):
        kind, name = filter(None, head.groups())
        context = _CLAUSES.search(code, previous, head.start())
        body = _CLAUSES.sub("", code[head.end() : end])
        units.append(Unit(kind, name, context[0] if context else "", body, head.end()))
    return units


def _family(unit: Unit, units: Sequence[Unit]) -> list[Unit]:
    """Return a unit, with the entity or package whose declarations it sees."""
    primary = "entity" if unit.kind == "architecture" else "package"
    return [unit, *(each for each in units if (each.kind, each.name) == (primary, unit.name))]


def _packages(unit: Unit, units: Sequence[Unit]) -> set[str]:
    """Name the IEEE packages that a unit uses."""
    seen = " ".join(each.context + each.code for each in _family(unit, units))
    for each in units:
        if each.kind == "context" and re.search(rf"\.\s*{each.name}\b", seen):
            seen += each.code
    seen = seen.replace("ieee_std_context", "numeric_std.all")
    return set(re.findall(r"\bieee\s*\.\s*(\w+)\s*\.\s*all\b", seen))


def with_mended_operators(text: str, units: Sequence[Unit]) -> str:
    """Declare them in each unit of a file that could use them, with no change to line numbers."""
    for unit in reversed(units_of(text)):
        if unit.kind in ("architecture", "body"):
            own = re.findall(r'(?i)\bfunction\s+"?([^\s"(]+)', text[unit.start :][: len(unit.code)])
            used = set(_TOKEN.findall(unit.code)) - {name.lower() for name in own}
            if re.search(r"\bresize\s*[:,]", " ".join(it.code for it in _family(unit, units))):
                used.discard("resize")
            declarations = dict.fromkeys(
                declaration
                for package in sorted(_packages(unit, units) & MENDED_OPERATORS.keys())
                for name, declaration in MENDED_OPERATORS[package]
                if name in used
            )
            text = f"{text[: unit.start]} {''.join(declarations)}{text[unit.start :]}"
    return text


def unused_entities(units: Sequence[Unit]) -> list[str]:
    """Name the entities with ports that no other such entity instantiates, or else all those."""
    entities = [it.name for it in units if it.kind == "entity" and re.search(r"\bport\b", it.code)]
    used = {name for it in units if it.name in entities for name in _INSTANCE.findall(it.code)}
    return [name for name in entities if name not in used] or entities


def generic_type(units: Sequence[Unit], entity: str, generic: str) -> str:
    """Return the name of a generic's type, or nothing if it is not in sight."""
    code = " ".join(each.code for each in units if (each.kind, each.name) == ("entity", entity))
    name = re.escape(generic.lower())
    found = re.search(rf"[(;,\s]{name}(?:\s*,\s*\w+)*\s*:\s*(?:in\s+)?(?:\w+\.)*(\w+)", code)
    kind = found[1] if found else ""
    subtypes = re.findall(r"\bsubtype\s+(\w+)\s+is\s+(\w+)", " ".join(it.code for it in units))
    for subtype, base in reversed(subtypes):
        kind = base if kind == subtype else kind
    return kind


def insensitive(units: Sequence[Unit]) -> Iterator[tuple[str, str, str]]:
    """Yield an entity, a signal that a process there writes, and one that the process misses."""
    for unit in (each for each in units if each.kind == "architecture"):
        declared = " ".join(each.code for each in _family(unit, units))
        declared = re.sub(r"(?s)\bcomponent\s+\w+\s.*?\bend\s+component\b", "", declared)
        signals = set(re.findall(r"\w+", " ".join(map(" ".join, _SIGNALS.findall(declared)))))
        for heading, body in _PROCESS.findall(unit.code):
            # The heading holds the list, and the variables, which hide signals.
            known = set(re.findall(r"\w+", heading)) | set(re.findall(r"\bfor\s+(\w+)", body))
            if "all" in known or _EDGE.search(body):
                continue
            written = signals.intersection(_TARGET.findall(f";{body}"))
            read = re.findall(r"(?<![.\w])\w+\b(?!\s*=>)", _NOT_READ.sub("", f";{body}"))
            for missing in sorted(signals.intersection(read) - known - written)[:1]:
                yield from ((unit.name, name, missing) for name in sorted(written))
