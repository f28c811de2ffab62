"""Conditioned output: its digits, and writing them in a format."""

from collections.abc import Iterable
from typing import BinaryIO

import numpy as np
from gmpy2 import mpz

from fairdie_conformance.arithmetic import fast
from fairdie_conformance.captures.conditioning import Piece
from fairdie_conformance.captures.reading import BIT_ORDERS
from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.subjects.lines import decimal
from fairdie_conformance.support.errors import InputError


def digit_base(claim: Claim, form: str | None) -> int | None:
    """Return the base of the output's digits in a format; None where it is pairs `r M`."""
    if form not in BIT_ORDERS:
        return claim.range if claim.kind == "vfr" else claim.target.base
    if (claim.range if claim.kind == "vfr" else claim.target.base or 0).bit_count() != 1:
        raise InputError(f"{form} holds bits, so the target or the range must be a power of 2")
    return 2


def digits_of(piece: Piece, base: int | None) -> list[int]:
    """Return a draw's digits, most significant first; without a base, r and M."""
    if piece.range == 1 or piece.range == base or base is None:
        return [piece.value, piece.range][: 0 if piece.range == 1 else 1 if base else 2]
    count = fast.largest_power(base, piece.range)[1]
    if base <= 10:
        return list(map(int, mpz(piece.value).digits(base).zfill(count)))
    value, digits = mpz(piece.value), []
    for _ in range(count):
        value, digit = divmod(value, base)
        digits.append(int(digit))
    return digits[::-1]


def write_output(
    pieces: Iterable[Piece], claim: Claim, form: str, file: BinaryIO
) -> tuple[int, int]:
    """Write the output; return the digits or draws written, and the bits of a dropped last byte."""
    base, written = digit_base(claim, form), 0
    held: list[int] = []
    for piece in pieces:
        digits = digits_of(piece, base)
        if form in BIT_ORDERS:
            held += digits
            whole = len(held) // 8 * 8
            digits, held = held[:whole], held[whole:]
            file.write(np.packbits(np.array(digits, np.uint8), bitorder=BIT_ORDERS[form]).tobytes())
        elif base and base <= 10 and claim.kind != "vfr":
            file.write("".join(map(str, digits)).encode())
        elif digits:
            file.write((("\n" if base else " ").join(map(decimal, digits)) + "\n").encode())
        written += len(digits) if base else len(digits) // 2
    return written, len(held)
