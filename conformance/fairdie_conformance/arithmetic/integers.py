"""Integers of any size: Python's own while they are short, and GMP's when that pays.

Loading gmpy2 takes longer than all the arithmetic of a check at short lengths.
"""

from collections.abc import Iterable
from typing import cast

_SHORT_BITS = 2000  # Under 640 digits, which Python spells whatever its limit is set to.


def _gmp(number: int) -> int:
    from gmpy2 import mpz

    return cast(int, mpz(number))


def quick(number: int) -> int:
    """Return the same number, in the form in which it is divided or spelled the quickest."""
    return number if number.bit_length() < _SHORT_BITS else _gmp(number)


def power(base: int, exponent: int) -> int:
    """Return `base ** exponent`, in that form."""
    is_short = base.bit_length() * exponent < _SHORT_BITS
    return cast(int, (base if is_short else _gmp(base)) ** exponent)


def number_of(digits: Iterable[int], base: int) -> int:
    """Return the number that has these digits."""
    number = 0
    for digit in digits:
        number = number * base + digit
    return number
