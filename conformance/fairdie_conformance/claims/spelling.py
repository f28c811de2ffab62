"""How numbers, lists of lengths and states are written in flags and files."""

import re
from array import array
from collections.abc import Iterable
from fractions import Fraction
from itertools import groupby

from fairdie_conformance.claims import limits
from fairdie_conformance.support.errors import InputError

_DIGITS = b"0123456789".ljust(256)

YES = "true"
"""How a flag that takes no value is spelled as a key."""

_POWER = re.compile(r"([0-9]+)(?:(?:\^|\*\*)([0-9]+)([+-][0-9]+)?)?")


def parse_integer(name: str, text: object, least: int, most: int | None = None) -> int:
    """Read an integer written like 256, 0x100, 2^8 or 2^8-1, and hold it to its bounds."""
    spelled = re.sub(r" *([-+^]) *", r"\1", str(text).strip())
    too_large = InputError(f"{name} is past the limit of {most or f'2^{limits.INTEGER_BITS}'}")
    if len(spelled) > limits.INTEGER_BITS // 3:
        raise too_large
    if re.fullmatch("0[xX][0-9a-fA-F]+", spelled):
        value = int(spelled, 16)
    elif match := _POWER.fullmatch(spelled):
        base, exponent = int(match[1]), int(match[2] or 1)
        if (base.bit_length() - 1) * exponent > limits.INTEGER_BITS:
            raise too_large
        value = base**exponent + int(match[3] or 0)
    else:
        raise InputError(f"{name} must be a whole number, like 12 or 2^16, not {text!r}")
    if value < least:
        raise InputError(f"{name} must be at least {least}, not {spelled}")
    if value > (most or 2**limits.INTEGER_BITS):
        raise too_large
    return value


def parse_switch(name: str, value: object) -> bool:
    """Read a key that is on or off."""
    text = str(value).lower()
    if text not in (YES, "false"):
        raise InputError(f"{name} must be true or false, not {value!r}")
    return text == YES


def spell_integer(value: int) -> str:
    """Write an integer for `parse_integer`, as a power of two where that is shorter."""
    if value > 2**16 and value.bit_count() == 1:
        return f"2^{value.bit_length() - 1}"
    return str(value)


def parse_lengths(text: str, most: int) -> tuple[int, ...]:
    """Read a list such as 1-16,64,1024 into ascending order."""
    lengths: set[int] = set()
    for part in text.split(","):
        ends = part.split("-")
        if len(ends) > 2 or not all(map(str.strip, ends)):
            raise InputError(f"lengths must be a list like 1-16,64,1024, not {text!r}")
        first, last = (parse_integer("a length", end, 1, most) for end in (ends[0], ends[-1]))
        if first > last:
            raise InputError(f"the lengths {part.strip()} run backwards")
        lengths.update(range(first, last + 1))
    return tuple(sorted(lengths))


def spell_lengths(lengths: Iterable[int]) -> str:
    """Write lengths for `parse_lengths`, with runs joined."""
    runs = groupby(enumerate(sorted(set(lengths))), key=lambda pair: pair[1] - pair[0])
    spans = ([length for _, length in run] for _, run in runs)
    return ",".join(f"{span[0]}-{span[-1]}" if span[1:] else str(span[0]) for span in spans)


def parse_state(text: str, alphabet: int) -> tuple[int, ...]:
    """Read symbols: digits up to alphabet 10, or decimals with commas or spaces between."""
    words = re.findall(r"[^,\s]" if alphabet <= 10 else r"[^,\s]+", text)
    if not all(re.fullmatch("[0-9]{1,5}", word) and int(word) < alphabet for word in words):
        raise InputError(
            f"state must be unknown, or symbols from 0 to {alphabet - 1}, not {text!r}"
        )
    return tuple(map(int, words))


def spell_symbols(symbols: Iterable[int], alphabet: int) -> str:
    """Write symbols as an input line holds them."""
    if alphabet <= 10 and isinstance(symbols, array) and symbols.itemsize == 1:
        return symbols.tobytes().translate(_DIGITS).decode()
    return ("" if alphabet <= 10 else " ").join(map(str, symbols))


def parse_fraction(name: str, text: str) -> Fraction:
    """Read a non-negative number written like 1/3 or 0.25, exactly."""
    if not re.fullmatch(
        r"[0-9]{1,40}(/0*[1-9][0-9]{0,39})?|[0-9]{0,40}\.[0-9]{1,40}", text.strip()
    ):
        raise InputError(f"{name} must be a number like 1/3 or 0.25, not {text!r}")
    return Fraction(text)
