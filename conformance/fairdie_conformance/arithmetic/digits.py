"""Numbers as digits in a base, the most significant first, and back."""

from collections.abc import Sequence

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.arithmetic.integers import power, quick

_CHARACTERS = b"0123456789abcdefghijklmnopqrstuvwxyz"
# Taking off one digit at a time is quadratic, so a longer run of digits is halved first.
_SHORT_RUN = 256
_FROM_TEXT = bytes.maketrans(_CHARACTERS, bytes(range(len(_CHARACTERS))))


def digit_text(number: int, base: int, count: int) -> str:
    """Spell a number below base^count with that many digits. The base is at most 36."""
    if not count:
        return ""
    if base == 2:
        return f"{number:0{count}b}"
    from gmpy2 import mpz  # Slow to load, and a check of bits does without it.

    return str(mpz(number).digits(base).zfill(count))


def expanded(number: int, base: int, count: int) -> Sequence[int]:
    """Return the `count` digits of a number below base^count."""
    if base <= len(_CHARACTERS):
        return digit_text(number, base, count).encode().translate(_FROM_TEXT)
    if count > _SHORT_RUN:
        high, low = divmod(quick(number), power(base, count // 2))
        return [*expanded(high, base, count - count // 2), *expanded(low, base, count // 2)]
    rest, digits = quick(number), []
    for _ in range(count):
        rest, digit = divmod(rest, base)
        digits.append(int(digit))
    return digits[::-1]


def digit_rows(numbers: Array, base: int, count: int) -> Array:
    """Axes: number, place. The digits of many numbers, in the smallest type that holds them."""
    rows: Array = np.empty((len(numbers), count), np.min_scalar_type(base - 1))
    if numbers.dtype == object:
        for row, number in zip(rows, numbers.tolist(), strict=True):
            row[:] = list(expanded(number, base, count))
    else:
        for place in reversed(range(count)):
            numbers, rows[:, place] = np.divmod(numbers, base)
    return rows
