"""Input and answer lines, one at a time. The adapter loads this, so it imports little."""

import re
import sys
from collections.abc import Callable
from fractions import Fraction

from fairdie_conformance.arithmetic.integers import quick
from fairdie_conformance.support.errors import InputError
from fairdie_conformance.support.files import as_utf8
from fairdie_conformance.support.text import shortened

Answer = tuple[int, int]
"""(r, M) from an FVR, or (r, consumed) from a VFR."""

NO_WORD: Answer = (-1, 0)
_INTEGER = re.compile(rb"[0-9]+|0[xX][0-9a-fA-F]+")
# The @ comes before the look at what precedes it, since a search skips quickly to a fixed byte.
_TOKEN = re.compile(rb"@(?<![^ \t\n]@)(\S+)[ \t\r]*$", re.MULTILINE)
_DIGIT_VALUES = bytes((byte - ord("0")) % 256 for byte in range(256))


class MalformedAnswerError(ValueError):
    """A line is not an answer."""


def decimal(value: int) -> str:
    """Write an integer of any size; Python's own conversion is limited and quadratic."""
    return str(quick(value))


def spell_fraction(value: Fraction) -> str:
    """Write a fraction of any size, always with its denominator."""
    return f"{decimal(value.numerator)}/{decimal(value.denominator)}"


def read_digits(word: bytes, base: int) -> int:
    """Read any number of digits. Python's own conversion may be limited to as few as 640."""
    if len(word) < 600:
        return int(word, base)
    from gmpy2 import mpz

    return int(mpz(word.decode().lower(), base))


def read_integer(word: bytes) -> int | None:
    """Read a decimal or 0x hex integer of any size; None if the word is not one."""
    return read_digits(word, 10 if word.isdigit() else 16) if _INTEGER.fullmatch(word) else None


def spell_answer(answer: Answer) -> str:
    """Write an answer line, without its end."""
    return "-" if answer == NO_WORD else f"{decimal(answer[0])} {decimal(answer[1])}"


def without_tokens(data: bytes) -> bytes:
    """Take the state token, a last word that begins with @, off each answer line that has one."""
    return _TOKEN.sub(b"", data).replace(b" \n", b"\n") if b"@" in data else data


def token_of(line: bytes) -> bytes | None:
    """Return the state token of an answer line, without its @."""
    found = _TOKEN.search(line)
    return found[1] if found else None


def parse_input(line: bytes, alphabet: int) -> list[int]:
    """Read an input line. Blanks between digits are let through."""
    if b"\r" in line.rstrip():
        raise InputError("a carriage return is not a line end here; use LF or CRLF")
    words = line.split()
    if alphabet <= 10:
        symbols = list(b"".join(words).translate(_DIGIT_VALUES))
    else:
        symbols = [int(word) if word.isdigit() and len(word) < 9 else alphabet for word in words]
    if symbols and max(symbols) >= alphabet:
        at = next(at for at, symbol in enumerate(symbols) if symbol >= alphabet)
        found = b"".join(words)[at : at + 1] if alphabet <= 10 else words[at]
        raise InputError(
            f"{shortened(found.decode(errors='replace'))!r} at position {at} "
            f"is not a symbol from 0 to {alphabet - 1}"
        )
    return symbols


def serve(respond: Callable[[list[int]], str], alphabet: int, output: int) -> None:
    """Be a filter: answer each line of standard input on the file descriptor `output`."""
    with open(output, "w", closefd=False) as answers:
        for number, line in enumerate(sys.stdin.buffer, 1):
            try:
                if number == 1 and b"\0" in line:
                    raise InputError("the input is UTF-16 or binary; send lines of ASCII")
                symbols = parse_input(as_utf8(line) if number == 1 else line, alphabet)
                answers.write(respond(symbols) + "\n")
            except InputError as error:
                raise InputError(f"line {number}: {error}") from None
