"""Lengths and sizes, as every sentence writes them, and the words that differ for a VFR."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import log2

from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.claims.spelling import spell_integer, spell_lengths


@dataclass(frozen=True)
class Phrases:
    reach: str
    """The word before the lengths, or the depth, where a proof holds."""
    covered: str
    second_number: str
    """That of an answer line, which is given both as a `size` and as a `count`."""
    cut_off: str
    """What else follows from an uneven class of some `length`."""


_OF_AN_FVR = Phrases(reach="at", covered="all inputs of", second_number="range {size}", cut_off="")
_OF_A_VFR = Phrases(
    reach="to",
    covered="every truncation up to",
    second_number="{count} symbols consumed",
    cut_off=", so the generator is biased when cut off at depth {length}",
)


def phrases_of(claim: Claim) -> Phrases:
    return _OF_A_VFR if claim.rate.stops else _OF_AN_FVR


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
