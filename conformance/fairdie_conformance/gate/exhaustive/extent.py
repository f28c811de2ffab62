"""How many inputs a length may have, when a claim names none. Stored challenges rest on these."""

from fairdie_conformance.arithmetic import targets

USUAL_INPUTS = 2**14  # With all shorter lengths, a few seconds for a slow subject.
_MOST_PAIRS = 2**16


def longest_within(alphabet: int, inputs: int) -> int:
    """Return the greatest length that has at most `inputs` inputs, and at least 1."""
    return max(targets.largest_power(alphabet, inputs)[1], 1)


def with_pairs(inputs: int, alphabet: int) -> int:
    """One symbol never gives output, so raise a budget to cover the pairs of a byte alphabet."""
    return max(inputs, min(alphabet**2, _MOST_PAIRS))
