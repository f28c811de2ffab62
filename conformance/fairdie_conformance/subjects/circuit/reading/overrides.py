"""Settling the values given for parameters and generics by how the design declares them."""

import re
from collections.abc import Mapping
from dataclasses import replace

from fairdie_conformance.subjects.circuit.parameters import (
    TRUTH,
    Bits,
    Parameter,
    Word,
    parse_number,
)
from fairdie_conformance.subjects.circuit.reading.syntax import Declared
from fairdie_conformance.support.errors import InputError

_VECTORS = re.compile(r"(std_u?logic|bit)_vector|(un)?signed")


def _refusal(given: Parameter, advice: str) -> InputError:
    return InputError(f"parameter {given.name} cannot be {given.text!r}; {advice}")


def settled_word(given: Parameter, declared: Declared | None) -> Parameter:
    """A bare word is a string only where the default is one."""
    if not isinstance(given.value, Word):
        return given
    if not declared:
        raise _refusal(given, "its type is not known, so write a number, or a string in quotes")
    if declared.is_text:
        return replace(given, value=given.text)
    if given.text.lower() in TRUTH:
        return replace(given, value=TRUTH[given.text.lower()])
    advice = "its default is no string, so write a number, true or false, or a string in quotes"
    raise _refusal(given, advice)


def as_used(given: Parameter, top: str, declared: Mapping[str, Declared]) -> Parameter:
    """Note the value that a parameter has in the end, which its type may have cut or rounded."""
    if given.name not in declared or declared[given.name].is_local:
        raise InputError(f"{top} has no parameter {given.name} to be set")
    used, value = declared[given.name].value, given.value
    if isinstance(value, str) and used != f'"{value}"':
        if parse_number(used) not in (None, int.from_bytes(value.encode())):
            raise _refusal(given, "it is declared too narrow for that string")
        used = given.verilog
    return replace(given, used=used)


def _generic_text(given: Parameter, kind: str) -> str:
    value = given.value
    if kind == "string":
        return value if isinstance(value, str) else given.text
    if _VECTORS.fullmatch(kind):
        if isinstance(value, Bits):
            return f"{value.pattern:0{value.width}b}"
        if re.fullmatch(r'[01]+|"[01]+"', given.text):
            return given.text.strip('"')
        raise _refusal(given, f"a {kind} takes bits, such as 0110 or 4'h6")
    if kind in ("std_logic", "std_ulogic", "bit"):
        if re.fullmatch(r"[01]|'[01]'", given.text):
            return "'{}'".format(given.text.strip("'"))
        raise _refusal(given, f"a {kind} takes 0 or 1")
    if kind in ("integer", "natural", "positive") and isinstance(value, int | Bits):
        return str(value if isinstance(value, int) else value.number)
    # GHDL knows the type, and refuses what does not fit it.
    return given.text.strip('"')


def settled_generic(given: Parameter, kind: str) -> Parameter:
    """Spell a value as GHDL takes it for a generic whose type has the name `kind`."""
    text = _generic_text(given, kind)
    is_quoted = kind == "string" or _VECTORS.fullmatch(kind)
    return replace(given, value=Word(text), used=f'"{text}"' if is_quoted else text)
