"""Small generators on bits: Example 1's two for M = 3, and a witness for Corollary 1."""

from collections.abc import Mapping

from fairdie import Draw, Word
from fairdie.model import Symbols

_ODD_ONE_OUT: dict[Symbols, int] = {
    (1, 0, 0): 0, (0, 1, 0): 1, (0, 0, 1): 2,
    (0, 1, 1): 0, (1, 0, 1): 1, (1, 1, 0): 2,
}  # fmt: skip
_EARLY: dict[Symbols, int] = {(0, 1): 0, (1, 0): 1, (0, 0, 1): 2, (1, 1, 0): 2}


def _in_rounds(words: Mapping[Symbols, int], bits: Symbols) -> Word | None:
    for consumed in range(1, len(bits) + 1):
        this_round = bits[(consumed - 1) // 3 * 3 : consumed]
        if this_round in words:
            return Word(words[this_round], consumed)
    return None


def iterated_von_neumann(bits: Symbols) -> Word | None:
    """Read three bits at a time until they are not all equal; output the place of the odd one."""
    return _in_rounds(_ODD_ONE_OUT, bits)


def shorter_variant(bits: Symbols) -> Word | None:
    """Do the same, but end a round after two bits that differ. Truncating it can bias it."""
    return _in_rounds(_EARLY, bits)


def both_ones(bits: Symbols) -> Draw:
    """Output whether two bits are both 1: fair only if a 1 has probability 1/sqrt(2)."""
    return Draw(bits[0] & bits[1], 2)
