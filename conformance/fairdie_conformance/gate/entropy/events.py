"""Simple events in the digits of an output, and how many values of a range each one holds."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from gmpy2 import mpz

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.claims.claim import Claim

_END_PLACES = 256


@dataclass(frozen=True)
class Event:
    """`holds` flags each of some values, and `members` counts the values of the whole range."""

    text: str
    holds: Array
    members: int


def radix_of(claim: Claim) -> int:
    """Return the base in which outputs are looked at."""
    base = claim.target.base if claim.kind == "fvr" else None
    return base if base and base <= 10 else 2


def digit_table(values: Array, size: int, radix: int) -> Array:
    """Axes: value, place from the first. The digits of some values below `size`."""
    places = len(mpz(size - 1).digits(radix))
    text = "".join(mpz(each).digits(radix).zfill(places) for each in values.tolist())
    table: Array = np.frombuffer(text.encode(), np.uint8).reshape(-1, places) - ord("0")
    return table


def _place_text(place: int, radix: int) -> str:
    noun = "bit" if radix == 2 else "digit"
    return f"{noun} {place + 1}" if place else f"the first {noun}"


def digit_events(table: Array, size: int, radix: int) -> Iterator[Event]:
    """Yield that a place holds a digit and, if all digits are free, that it repeats the last."""
    places = table.shape[1]
    for place in range(places):
        if _END_PLACES <= place < places - _END_PLACES:
            continue
        worth, name = radix ** (places - 1 - place), _place_text(place, radix)
        rounds, rest = divmod(size, worth * radix)
        for digit in reversed(range(radix)):
            members = rounds * worth + min(max(rest - digit * worth, 0), worth)
            if 0 < members < size:
                yield Event(f"{name} is {digit}", table[:, place] == digit, members)
        if place and size == radix**places:
            same = table[:, place] == table[:, place - 1]
            yield Event(f"{name} repeats the one before", same, size // radix)
            yield Event(f"{name} differs from the one before", ~same, size - size // radix)
