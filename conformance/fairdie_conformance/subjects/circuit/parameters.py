"""The value of a parameter or generic: understood once, and spelled for each language."""

import math
import re
from dataclasses import dataclass

from fairdie_conformance.support.errors import InputError

_BASED = re.compile(r"(-?)([0-9]{0,5})'(s?)([bodh])([0-9a-f]+)", re.IGNORECASE)
_RADIXES = {"b": 2, "o": 8, "d": 10, "h": 16}
_REAL = re.compile(r"[+-]?[0-9]+(\.[0-9]+)?(e[+-]?[0-9]+)?", re.IGNORECASE)
_BIT_STRING = re.compile(r'([box])"([0-9a-f_]+)"', re.IGNORECASE)
_DIGIT_BITS = {"b": 1, "o": 3, "x": 4}
_INTEGER_BITS = 32
TRUTH = {"true": 1, "false": 0}


@dataclass(frozen=True)
class Bits:
    """A number with a width, such as 4'hc. `pattern` is never negative."""

    pattern: int
    width: int
    signed: bool

    @property
    def number(self) -> int:
        is_negative = self.signed and self.pattern >> self.width - 1
        return self.pattern - 2**self.width if is_negative else self.pattern


@dataclass(frozen=True)
class Word:
    """Text without quotes, whose meaning depends on how the parameter is declared."""

    text: str


Value = int | float | str | Bits | Word


@dataclass(frozen=True)
class Parameter:
    """Reading a design settles each `value` by its declaration. `text` is what the user wrote."""

    name: str
    text: str
    value: Value
    used: str = ""
    """What it became in the design, once that is read."""

    @property
    def verilog(self) -> str:
        """The value as a literal, with its sign and width."""
        match self.value:
            case Bits(pattern, width, signed):
                return f"{width}'{'s' * signed}h{pattern:x}"
            case int(number) if number.bit_length() >= _INTEGER_BITS:
                width = number.bit_length() + 1
                return f"{width}'sh{number % 2**width:x}"
            case str(text) | Word(text):
                return f'"{text}"'
            case number:
                return str(number)

    @property
    def vhdl(self) -> str:
        """The value as GHDL's -gNAME= takes it, once it is settled."""
        return self.value.text if isinstance(self.value, Word) else self.text


def parse_number(text: str) -> int | None:
    """Read an integer such as 12, -3, 0x0c, 0b1100 or 4'hc. None if it is not one."""
    plain = text.replace("_", "")
    try:
        if based := _BASED.fullmatch(plain):
            return int(based[1] + based[5], _RADIXES[based[4].lower()])
        return int(plain, 10 if plain.lstrip("+-").isdigit() else 0)
    except ValueError:
        return None


def _value(text: str) -> Value:
    """Raise ValueError, with the reason, for text that a tool might misread."""
    plain, number = text.replace("_", ""), parse_number(text)
    if not (text.isascii() and text.isprintable()) or "\\" in text:
        raise ValueError("it may hold only printable ASCII, and no backslash")
    if number is not None and (based := _BASED.fullmatch(plain)):
        width = int(based[2] or _INTEGER_BITS)
        if not width or number.bit_length() > width:
            raise ValueError(f"it does not fit in {width} bits")
        return Bits(number % 2**width, width, bool(based[3]))
    if number is not None:
        return number
    if _REAL.fullmatch(plain) and math.isfinite(float(plain)):
        return float(plain)
    if string := _BIT_STRING.fullmatch(plain):
        bits = _DIGIT_BITS[string[1].lower()]
        if max(int(digit, 16) for digit in string[2]) < 2**bits:
            return Bits(int(string[2], 2**bits), bits * len(string[2]), signed=False)
    if re.fullmatch(r'"[^"]*"', text):
        return text[1:-1]
    if re.fullmatch(r"[^\"']+|'.'", text):
        return Word(text)
    raise ValueError('write a number such as 0, -3, 4\'hc or 0.5, true or false, or a "string"')


def parse_parameter(name: str, text: str) -> Parameter:
    try:
        return Parameter(name, text, _value(text))
    except ValueError as error:
        raise InputError(f"parameter {name} cannot be {text!r}: {error}") from None
