"""Telling symbols run together from numbers, and noticing numbers that lost their leading zeros."""

from statistics import median_low

from fairdie_conformance.captures.notation import Notation
from fairdie_conformance.support.errors import InputError


def _short_of_zeros(digits: str) -> bool:
    """Bytes printed by %X have half as many zeros as they have of any other digit."""
    usual, zeros = median_low(map(digits.count, "123456789abcdef")), digits.count("0")
    return 4 * zeros < 3 * usual and (usual - zeros) ** 2 > 4 * usual >= 48


def _lost_zeros(words: list[str], notation: Notation, in_cells: bool) -> bool:
    """Tell whether words of uneven length look like numbers printed without leading zeros."""
    lengths = sorted({len(word) for word in (words if in_cells else words[:-1])})
    digits = "".join(words)
    if len(lengths) < 2 or "0" not in notation.characters or not notation.spells(digits):
        return False
    share = digits.count("0") / len(digits)
    led = sum(word[0] == "0" for word in words if word[1:])
    if led == 0 and (len(words) >= 16 or in_cells or (notation.is_hex and lengths[-1] <= 16)):
        return True
    # Where a line holds several numbers, it begins with a zero if the first of them is 0.
    if share * len(words) >= 16 and 8 * led <= share * len(words):
        return True
    nearly_even = lengths[-2] >= max(7, lengths[-1] - 2) and 4 * lengths[0] >= 3 * lengths[-1]
    return notation.is_hex and (nearly_even or _short_of_zeros(digits))


def run_together(words: list[str], notation: Notation, insisted: bool, in_cells: bool) -> bool:
    """Tell `0110 1001` from `1 10 4`, where 10 is one sample and outside the alphabet."""
    if notation.width is None or not words or words[0].startswith("0x") or "." in words[0]:
        return False
    if words[0].startswith("0b") and "b" not in notation.names and not notation.is_hex:
        return False
    lengths = [len(word) for word in words[:-1] or words]
    if 2 * sum(length <= notation.width for length in lengths) > len(lengths):
        return False
    padded = len(words) > 2 and all(len(word) == 2 and word[0] == "0" for word in words)
    if padded and notation.is_hex:
        return False
    # A column of readings, such as 12 and 10, or of 00 and 01, is not one of runs.
    readings = median_low(lengths) < 4 and "2" in notation.names and not notation.is_hex
    if in_cells and (readings or all(notation.symbol(word) is not None for word in words)):
        return False
    if not insisted and _lost_zeros(words, notation, in_cells):
        way_out = "; if every digit is a sample, give --format text"
        raise InputError(
            "its words look like numbers printed without their leading zeros, so samples are "
            "missing; print each at its full width, as %02X does"
            + (way_out if notation.width == 1 and not in_cells else "")
        )
    # Any short number is a run of decimal digits, so only long runs can be told from readings.
    return notation.given or len(notation.names) < 10 or median_low(lengths) > 6
