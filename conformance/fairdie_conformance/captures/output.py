"""Conditioned output: its digits, and writing them in a format."""

from collections.abc import Iterable
from typing import BinaryIO

import numpy as np

from fairdie_conformance.arithmetic import targets
from fairdie_conformance.arithmetic.digits import expanded
from fairdie_conformance.captures.conditioning import Piece
from fairdie_conformance.captures.format import BIT_ORDERS
from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.subjects.lines import decimal
from fairdie_conformance.support.errors import InputError

_TO_TEXT = bytes.maketrans(bytes(range(10)), b"0123456789")


def digit_base(claim: Claim, form: str | None) -> int | None:
    """Return the base of the output's digits in a format; None where it is pairs `r M`."""
    base = claim.digit_base
    if form == "bytes" and not (base and base <= 256):
        raise InputError(
            "bytes hold one digit each, so the range, or the P of a target powP, "
            "must be at most 256"
        )
    if form not in BIT_ORDERS:
        return base
    if (base or 0).bit_count() != 1:
        raise InputError(f"{form} holds bits, so the target or the range must be a power of 2")
    return 2


def digits_of(piece: Piece, base: int | None) -> list[int]:
    """Return a draw's digits, most significant first; without a base, r and M."""
    if piece.range == 1:
        return []
    if base is None:
        return [piece.value, piece.range]
    if piece.range == base:
        return [piece.value]
    return list(expanded(piece.value, base, targets.largest_power(base, piece.range)[1]))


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
            file.write(
                np.packbits(
                    np.frombuffer(bytes(digits), np.uint8), bitorder=BIT_ORDERS[form]
                ).tobytes()
            )
        elif form == "bytes":
            file.write(bytes(digits))
        elif base and base <= 10 and not claim.rate.stops:
            file.write(bytes(digits).translate(_TO_TEXT))
        elif digits:
            file.write((("\n" if base else " ").join(map(decimal, digits)) + "\n").encode())
        written += len(digits) if base else len(digits) // 2
    return written, len(held)
