"""How the user says that a capture is laid out."""

import re
from dataclasses import astuple, dataclass
from typing import Literal

from fairdie_conformance.claims import limits
from fairdie_conformance.support.errors import InputError
from fairdie_conformance.support.text import shortened

BIT_ORDERS: dict[str, Literal["big", "little"]] = {"packed-msb": "big", "packed-lsb": "little"}
WIDEST_SAMPLE = 64
FORMAT_KEYS = (
    "format",
    "symbols",
    "column",
    "skip-lines",
    "bits",
    "every",
    "clock",
    "start",
    "stop",
)
"""The flag for each field of a `Format`, in their order."""


@dataclass(frozen=True)
class Format:
    """The flags that describe a file. None leaves a thing to be detected, or undone."""

    form: str | None = None
    symbols: str | None = None
    column: str | None = None
    skip_lines: int | None = None
    bits: str | None = None
    every: int | None = None
    clock: str | None = None
    start: int | None = None
    stop: int | None = None

    def position_of(self, kept: int) -> int:
        """Return where a kept sample lies among those that --start and --stop count."""
        return (self.start or 0) + kept * (self.every or 1)

    def flags(self) -> list[str]:
        """Spell it as words of a command."""
        words = []
        for key, value in zip(FORMAT_KEYS, astuple(self), strict=True):
            if str(value).startswith("-"):
                words.append(f"--{key}={value}")
            elif value is not None:
                words += [f"--{key}", str(value)]
        return words

    @property
    def names_signals(self) -> bool:
        return self.column is not None or self.clock is not None

    @property
    def implies_text(self) -> bool:
        return self.names_signals or self.skip_lines is not None


def parse_bits(text: str) -> range:
    """Read --bits: one position or a range of them, from either end."""
    ends = re.fullmatch(r"([0-9]{1,2})(?:(?:-|:|\.\.)([0-9]{1,2}))?", text.strip())
    if not ends:
        raise InputError(f"--bits takes a bit or a range, like 0 or 0-7, not {shortened(text)!r}")
    low, high = sorted((int(ends[1]), int(ends[2] or ends[1])))
    if high >= WIDEST_SAMPLE:
        raise InputError(f"--bits {text} is past the limit of {WIDEST_SAMPLE} bits in a sample")
    if 2 ** (high - low + 1) > limits.ALPHABET:
        raise InputError(f"--bits {text} makes an alphabet past the limit of {limits.ALPHABET:,}")
    return range(low, high + 1)


def check_alphabet(bits: str, alphabet: int) -> None:
    """Refuse an alphabet other than the one that --bits makes."""
    made = 2 ** len(parse_bits(bits))
    if made != alphabet:
        raise InputError(f"--bits {bits} makes the alphabet {made}, not {alphabet}")
