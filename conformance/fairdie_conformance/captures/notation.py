"""What stands for each symbol in a file."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from fairdie_conformance.captures.format import WIDEST_SAMPLE
from fairdie_conformance.support.errors import InputError
from fairdie_conformance.support.text import shortened

_NUMBER = re.compile(r"[+-]?[0-9]{1,300}(\.[0-9]{0,30})?([eE][+-]?[0-9]{1,2})?")
_RANGE = re.compile(r"([+-]?[0-9]{1,18}) ?(?:\.\.|-) ?([+-]?[0-9]{1,18})")
_PREFIXED = re.compile("0x[0-9a-f]{1,300}|0b[01]{1,300}")
_DIGITS = "0123456789abcdef"


def is_number(word: str) -> bool:
    return bool(_NUMBER.fullmatch(word))


def _whole_number(word: str) -> int | None:
    """Read a decimal, or a number after 0x or 0b. Spreadsheets may write 1 as 1.0."""
    if word.isascii() and word.isdigit() and len(word) <= 300:
        return int(word)
    if _PREFIXED.fullmatch(word):
        return int(word, 0)
    word = word.replace("\N{MINUS SIGN}", "-")
    if is_number(word) and Decimal(word) == int(Decimal(word)):
        return int(Decimal(word))
    return None


@dataclass(frozen=True)
class Notation:
    """The names of the symbols, in lower case. `width` is set if they can be run together.

    With a `radix`, the names are digits, and any number of `size` bits stands for itself. It must
    have `digits` digits, if that is set. In a dump, every word on a line is such a number.
    """

    names: Mapping[str, int]
    description: str
    width: int | None
    given: bool
    radix: int | None = None
    size: int = WIDEST_SAMPLE
    digits: int | None = None
    is_dump: bool = False

    @property
    def is_hex(self) -> bool:
        return self.description == "hex" or self.radix == 16

    @cached_property
    def numbers(self) -> dict[int, int]:
        """The symbol that each number stands for, among the names that are numbers."""
        names = self.names.items()
        return {int(name): at for name, at in names if re.fullmatch("[+-]?[0-9]{1,18}", name)}

    def spells(self, word: str) -> bool:
        """Tell whether a word is a symbol, or made of the characters of symbols that can be run."""
        run = self.width is not None and word != "" and set(word.lower()) <= self.characters
        return run or self.symbol(word) is not None

    @cached_property
    def characters(self) -> frozenset[str]:
        return frozenset("".join(self.names))

    def symbol(self, word: str) -> int | None:
        """Return the symbol that a whole word stands for."""
        word = word.lower()
        if self.radix:
            return self._number(word, self.radix)
        if self.is_hex:
            digits = word.removeprefix("0x")
            word = digits.lstrip("0").zfill(self.width or 1) if digits else word
        elif word not in self.names and (number := _whole_number(word)) is not None:
            word = str(number)
        return self.names.get(word)

    def _number(self, word: str, radix: int) -> int | None:
        """Return a number's bits; those of a negative one are its two's complement."""
        if radix == 10:
            # A spreadsheet that writes 1.23E+11 has dropped the low digits.
            number = None if "e+" in word and not _keeps_units(word) else _whole_number(word)
        else:
            digits = word.removeprefix("0x") if radix == 16 else word
            fits = digits and set(digits) <= self.characters and self.digits in (None, len(digits))
            number = int(digits, radix) if fits else None
        if number is None or not -(2 ** (self.size - 1)) <= number < 2**self.size:
            return None
        return number & ((1 << self.size) - 1)

    def advice(self, word: str) -> str:
        """Name the flag most likely to make a symbol of a word that is none."""
        alphabet, lower = len(self.names), word.lower()
        if not word:
            return "a sample is missing"
        if self.digits and _PREFIXED.fullmatch(lower):
            return f"others have {self.digits} digits, so leading zeros may be missing"
        if self.radix:
            return f"write each in plain digits, with at most {self.size} bits"
        if self.is_hex and lower.startswith("0x"):
            return "read wider words with --format packed-msb, or keep a part of each with --bits"
        if self.given:
            return "check --symbols and --alphabet"
        if lower[0] in "ht" and set(lower) <= set("ht"):
            return "for coins, --symbols TH reads T as 0 and H as 1, and --symbols HT the reverse"
        if word == str(alphabet):
            return (
                f"if symbols count from 1, give --symbols 1-{alphabet}; otherwise raise --alphabet"
            )
        if word[0] == "-" and is_number(word):
            low, high = -(alphabet // 2), (alphabet - 1) // 2
            return f"give the range of signed samples, such as --symbols={low}..{high}, or --bits"
        if word.isdigit() and alphabet == 10:
            return "raise --alphabet or, if every digit is a sample, give --symbols 0-9"
        if word.isdigit():
            dice = " (dice: --alphabet 6 --symbols 1-6)" if word in list("123456") else ""
            return (
                f"give --alphabet{dice}, --bits for a part of each sample, or --column for a table"
            )
        if re.fullmatch("(0x)?[0-9a-f]+", lower):
            return (
                "for hex, give --symbols hex with --alphabet 16 or 256, or with a packed --format"
            )
        return "--skip-lines passes over a header, --column picks from a table, --symbols renames"


def _keeps_units(word: str) -> bool:
    """Tell whether a number with an exponent shows every digit down to its units."""
    return is_number(word) and int(Decimal(word).as_tuple().exponent) <= 0


def numerals(radix: int, size: int = WIDEST_SAMPLE, digits: int | None = None) -> Notation:
    """Return the notation in which each word is a number."""
    names = {digit: at for at, digit in enumerate(_DIGITS[:radix])}
    return Notation(names, f"whole numbers in base {radix}", None, True, radix, size, digits)


def notation_of(text: str | None, alphabet: int) -> Notation:
    """Read --symbols: `hex`, a range like 1-6 or -4..3, letters like TH, or a list of words."""
    if text is None:
        names = list(map(str, range(alphabet)))
    elif text == "hex":
        if alphabet < 16:
            raise InputError(
                "--symbols hex needs --alphabet 16 or more, or a packed --format for a dump of bits"
            )
        names = [f"{symbol:0{2 if alphabet == 256 else 1}x}" for symbol in range(alphabet)]
    elif ends := _RANGE.fullmatch(text):
        values = range(int(ends[1]), int(ends[2]) + 1)
        if len(values) != alphabet:
            raise InputError(f"--symbols names {len(values)} symbols, but --alphabet is {alphabet}")
        names = list(map(str, values))
    else:
        names = [name.strip().lower() for name in (text.split(",") if "," in text else text)]
    if len(set(names)) != len(names) or "" in names:
        raise InputError(f"--symbols {shortened(text or '')} must name each symbol once")
    if len(names) != alphabet:
        raise InputError(f"--symbols names {len(names)} symbols, but --alphabet is {alphabet}")
    width = len(names[0]) if (text, alphabet) == ("hex", 256) or max(map(len, names)) == 1 else None
    ends_text = names if alphabet <= 10 else [*names[:2], "...", names[-1]]
    description = "hex" if text == "hex" else " ".join(ends_text)
    return Notation(
        {name: at for at, name in enumerate(names)}, description, width, text is not None
    )


def foreign_symbol(word: str, sample: int, where: str, notation: Notation) -> InputError:
    """Build the error for what is not a symbol, with the flag most likely to settle it."""
    expected = notation.description if notation.radix else f"symbols {notation.description}"
    return InputError(
        f"{shortened(word, 40)!r} at sample {sample} ({where}) is not one of the {expected}; "
        f"{notation.advice(word)}"
    )
