"""What stands for each symbol in a file."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from fairdie_conformance.support.errors import InputError
from fairdie_conformance.support.text import shortened

_NUMBER = re.compile(r"[+-]?[0-9]{1,300}(\.[0-9]{0,30})?([eE][+-]?[0-9]{1,2})?")


def is_number(word: str) -> bool:
    return bool(_NUMBER.fullmatch(word))


@dataclass(frozen=True)
class Notation:
    """The names of the symbols, in lower case. `width` is set if they can be run together."""

    names: Mapping[str, int]
    description: str
    width: int | None
    given: bool

    def spells(self, word: str) -> bool:
        """Tell whether a word is a symbol, or made of the characters of symbols that can be run."""
        run = self.width is not None and word != "" and set(word.lower()) <= self.characters
        return run or self.symbol(word) is not None

    @cached_property
    def characters(self) -> frozenset[str]:
        return frozenset("".join(self.names))

    def symbol(self, word: str) -> int | None:
        """Return the symbol that a whole word stands for. Spreadsheets may write 1 as 1.0."""
        word = word.lower()
        if self.description == "hex":
            word = word.removeprefix("0x").lstrip("0").zfill(self.width or 0) if word else word
        elif word not in self.names and is_number(word) and Decimal(word) == int(Decimal(word)):
            word = str(int(Decimal(word)))
        return self.names.get(word)


def notation_of(text: str | None, alphabet: int) -> Notation:
    """Read --symbols: `hex`, a range like 1-6, characters like TH, or words with commas between."""
    if text is None:
        names = list(map(str, range(alphabet)))
    elif text == "hex":
        if alphabet not in (16, 256):
            raise InputError(
                "--symbols hex needs --alphabet 16 or 256, or a packed --format for a dump of bits"
            )
        names = [f"{symbol:0{1 if alphabet == 16 else 2}x}" for symbol in range(alphabet)]
    elif ends := re.fullmatch("([0-9]{1,5})-([0-9]{1,5})", text):
        names = list(map(str, range(int(ends[1]), int(ends[2]) + 1)))
    else:
        names = [name.strip().lower() for name in (text.split(",") if "," in text else text)]
    if len(set(names)) != len(names) or "" in names:
        raise InputError(f"--symbols {shortened(text or '')} must name each symbol once")
    if len(names) != alphabet:
        raise InputError(f"--symbols names {len(names)} symbols, but --alphabet is {alphabet}")
    width = len(names[0]) if text == "hex" or max(map(len, names)) == 1 else None
    ends_text = names if alphabet <= 10 else [*names[:2], "...", names[-1]]
    description = "hex" if text == "hex" else " ".join(ends_text)
    return Notation(
        {name: at for at, name in enumerate(names)}, description, width, text is not None
    )


def foreign_symbol(word: str, sample: int, where: str, notation: Notation) -> InputError:
    """Build the error for what is not a symbol, with the flag most likely to settle it."""
    alphabet, lower = len(notation.names), word.lower()
    if notation.given or not word:
        advice = "check --symbols and --alphabet" if word else "a sample is missing"
    elif lower[0] in "ht" and set(lower) <= set("ht"):
        advice = "for coins, --symbols TH reads T as 0 and H as 1, and --symbols HT the reverse"
    elif word == str(alphabet):
        advice = f"if symbols count from 1, give --symbols 1-{alphabet}; otherwise raise --alphabet"
    elif word.isdigit() and alphabet == 10:
        advice = "raise --alphabet or, if every digit is a sample, give --symbols 0-9"
    elif word.isdigit():
        advice = "give --alphabet (dice: --alphabet 6 --symbols 1-6), or --column for a table"
    elif re.fullmatch("(0x)?[0-9a-f]+", lower):
        advice = "for hex, give --symbols hex with --alphabet 16 or 256, or with a packed --format"
    else:
        advice = "--skip-lines passes over a header, --column picks from a table, --symbols renames"
    return InputError(
        f"{shortened(word, 40)!r} at sample {sample} ({where}) is not one of the symbols "
        f"{notation.description}; {advice}"
    )
