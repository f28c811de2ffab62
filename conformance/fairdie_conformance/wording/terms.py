"""Lengths and sizes, as every sentence writes them."""

from collections.abc import Sequence
from math import log2

from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.claims.spelling import spell_integer, spell_lengths


def listed(lengths: Sequence[int]) -> str:
    return spell_lengths(lengths).replace(",", ", ")


def lengths_text(lengths: Sequence[int]) -> str:
    """Write `length 8`, or `lengths 1-14, 64`."""
    return f"{'length' if len(lengths) == 1 else 'lengths'} {listed(lengths)}"


def extent_text(claim: Claim, lengths: Sequence[int]) -> str:
    """Write `lengths 1-48` for an FVR, or `depth 48` for a VFR."""
    return f"depth {lengths[-1]}" if claim.rate.stops else lengths_text(lengths)


def size_text(size: int) -> str:
    """Write a range of any size briefly."""
    if size.bit_count() == 1:
        return spell_integer(size)
    return str(size) if size < 10**30 else f"about 2^{log2(size):.3f}"
