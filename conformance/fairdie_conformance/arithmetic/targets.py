"""E2's decomposition of a class into blocks, for sizes of millions of bits."""

from collections.abc import Iterator

from fairdie import Draw, Target
from fairdie.targets import decomposition
from fairdie_conformance.arithmetic.integers import power, quick


def largest_power(base: int, bound: int) -> tuple[int, int]:
    """Return the largest power of `base` that is at most `bound`, and its exponent."""
    exponent = (bound.bit_length() - 1) * 64 // ((base**64 - 1).bit_length())
    largest = power(base, exponent)
    while largest * base <= bound:
        largest, exponent = largest * base, exponent + 1
    return int(largest), exponent


def in_target(candidate: int, target: Target) -> bool:
    """Tell whether `candidate` is a member of `target`."""
    if target.base and candidate > 0:
        return largest_power(target.base, candidate)[0] == candidate
    return candidate in target


def blocks(size: int, target: Target) -> Iterator[tuple[int, int]]:
    """Yield (term, multiplicity), largest term first."""
    if target.base is None:
        yield from decomposition(size, target)
        return
    term, remaining = quick(largest_power(target.base, size)[0]), quick(size)
    while remaining:
        if term <= remaining:
            copies, remaining = divmod(remaining, term)
            yield int(term), int(copies)
        term //= target.base


def multiplicity(term: int, size: int, target: Target) -> int:
    """Return how many blocks of size `term` the decomposition of `size` has."""
    if target.base:
        return int(quick(size) // term % target.base) if in_target(term, target) else 0
    return dict(decomposition(size, target)).get(term, 0)


def narrow(draw: Draw, target: Target) -> Draw:
    """Return the draw within its block."""
    value = draw.value
    for term, copies in blocks(draw.range, target):
        if value < term * copies:
            return Draw(value % term, term)
        value -= term * copies
    raise ValueError("the value of a draw must be less than its range")
