"""VHDL statements that move a value of any usual type to and from bits, most significant first."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from fairdie_conformance.subjects.circuit.simulators.vhdl_source import Source

_DEFINITION = re.compile(r"\b(subtype|type)\s+(\w+)\s+is\b\s*(record\b.*?\bend\b|[^;]*;)")
_MARK = re.compile(r"\s*(?:\w+\.)*(\w+)")
# Types that are defined in terms of one another go no deeper than this.
_DEEPEST = 16


@dataclass(frozen=True)
class _Logic:
    """Anything with the values '0' and '1'."""


@dataclass(frozen=True)
class _Discrete:
    """An integer or an enumeration. No `width` stands for that of the whole signal."""

    mark: str
    width: int = 0


@dataclass(frozen=True)
class _Array:
    element: "Shape"


@dataclass(frozen=True)
class _Record:
    fields: tuple[tuple[str, "Shape"], ...]


Shape = _Logic | _Discrete | _Array | _Record

_VECTORS = "std_logic_vector std_ulogic_vector bit_vector signed unsigned u_signed u_unsigned"
_STANDARD: dict[str, Shape] = {
    **dict.fromkeys(("std_logic", "std_ulogic", "bit"), _Logic()),
    **dict.fromkeys(_VECTORS.split(), _Array(_Logic())),
    **{mark: _Discrete(mark) for mark in ("integer", "natural", "positive")},
    "boolean": _Discrete("boolean", 1),
}


class Types:
    """The types that a design's files define. A name that is defined in two ways is not known."""

    def __init__(self, sources: Iterable[Source]) -> None:
        self.definitions: dict[str, str] = {}
        for source in sources:
            for found in _DEFINITION.finditer(source.outline):
                is_enumeration = found[3].startswith("(")
                text = source.words[slice(*found.span(3))] if is_enumeration else found[3]
                text = " ".join(text.split())
                if self.definitions.setdefault(found[2], text) != text:
                    self.definitions[found[2]] = "?"

    def _part(self, subtype: str, depth: int) -> Shape | None:
        """The width of an integer within a composite is not to be had from its text."""
        shape = self.shape(subtype, depth + 1)
        return None if isinstance(shape, _Discrete) and not shape.width else shape

    def shape(self, subtype: str, depth: int = 0) -> Shape | None:
        """Return how a subtype lies in bits, if that is known."""
        found = _MARK.match(subtype.lower())
        if not found or depth > _DEEPEST:
            return None
        if (text := self.definitions.get(found[1])) is None:
            return _STANDARD.get(found[1])
        if text.startswith("("):
            return _Discrete(found[1], max(text.count(",").bit_length(), 1))
        if text.startswith("range "):
            return _Discrete(found[1])
        if array := re.match(r"array ?\( \) ?of (.*)", text):
            element = self._part(array[1], depth)
            return element and _Array(element)
        if text.startswith("record "):
            fields = [
                (name, self._part(each, depth))
                for names, each in re.findall(r"([\w ,]+):([^;]*);", text.removeprefix("record"))
                for name in re.findall(r"\w+", names)
            ]
            known = tuple((name, shape) for name, shape in fields if shape)
            return _Record(known) if len(known) == len(fields) else None
        return self.shape(text, depth + 1)


def _each_scalar(
    name: str, shape: Shape, statement: Callable[[str, _Logic | _Discrete], str]
) -> str:
    match shape:
        case _Array(element):
            index = f"fairdie_{name.count('(')}"
            inner = _each_scalar(f"{name}({index})", element, statement)
            return f"for {index} in {name}'range loop {inner} end loop;"
        case _Record(fields):
            # GHDL puts the first field in the lowest bits.
            parts = (_each_scalar(f"{name}.{at}", each, statement) for at, each in fields[::-1])
            return " ".join(parts)
        case _:
            return statement(name, shape)


def narrowed(shape: Shape, subtype_name: str) -> Shape:
    """Let a number have the range of its own subtype."""
    return _Discrete(subtype_name) if isinstance(shape, _Discrete) else shape


def setting(name: str, shape: Shape, assignment: str) -> str:
    """Return statements that give `name` the bits that the probes' package hands out."""

    def statement(scalar: str, shape: _Logic | _Discrete) -> str:
        if isinstance(shape, _Logic):
            return (
                f"case work.fairdie_probes.take is when '0' | 'L' => {scalar} {assignment} '0'; "
                f"when '1' => {scalar} {assignment} '1'; when others => null; end case;"
            )
        mark = shape.mark
        return (
            f"if work.fairdie_probes.took({shape.width}, {mark}'pos({mark}'low), "
            f"{mark}'pos({mark}'high)) then "
            f"{scalar} {assignment} {mark}'val(work.fairdie_probes.number); end if;"
        )

    return _each_scalar(name, shape, statement)


def default_value(subtype: str, shape: Shape, ahead: int) -> str:
    """Return a port's `:= VALUE`, which is all the first bit of a coming site's power-up."""
    bit = f"work.fairdie_probes.first_bit({ahead})"
    if shape == _Logic() and subtype.lower().startswith("std_"):
        return f":= ieee.std_logic_1164.std_ulogic'val(2 + {bit})"
    if shape == _Array(_Logic()) and re.match(r"(?i)(std_\w+|(un)?signed)\s*\(", subtype):
        return f":= (others => ieee.std_logic_1164.std_ulogic'val(2 + {bit}))"
    return ""


def showing(name: str, shape: Shape) -> str:
    """Return statements that hand the bits of `name` to the probes' package."""

    def statement(scalar: str, shape: _Logic | _Discrete) -> str:
        if isinstance(shape, _Logic):
            return f"work.fairdie_probes.put({scalar} = '0', {scalar} = '1');"
        return f"work.fairdie_probes.put_number({shape.width}, {shape.mark}'pos({scalar}));"

    return _each_scalar(name, shape, statement)
