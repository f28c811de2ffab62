"""Which large classes are sampled, and how many members are drawn from each."""

from bisect import bisect_left
from fractions import Fraction
from functools import lru_cache

from fairdie import Target, type_of
from fairdie.model import Symbols
from fairdie_conformance.arithmetic import fast, seeded_inputs
from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.support.seeded import Seeded

_LONGEST_WORD = 2**15
_SAMPLED_SYMBOLS = 2**19


def _states(claim: Claim, style: int) -> int:
    return min(int(claim.model.alphabet**claim.model.order), seeded_inputs.MOST_STATES[style])


def _is_wide(claim: Claim, style: int) -> bool:
    """Tell whether a style's inputs visit so many states that only a few can be afforded."""
    return _states(claim, style) > min(seeded_inputs.MOST_STATES)


def usual_samples(claim: Claim, length: int, style: int) -> int:
    """Return how many members to draw from a class: fewer where each costs more."""
    letters = min(claim.model.alphabet, length, seeded_inputs.MOST_SYMBOLS)
    cost = 2 + _states(claim, style) // 2 if claim.model.order else 1 + letters // 24
    cost *= 8 if claim.estimates_order else 1
    return min(max(_SAMPLED_SYMBOLS // (length * cost), 6 if _is_wide(claim, style) else 80), 1024)


@lru_cache(maxsize=256)
def _drawn(
    claim: Claim, seed: int, length: int, style: int, attempt: int = 0
) -> tuple[Symbols, int]:
    """Return an input and its class's size. Shorter ones are prefixes of longer ones."""
    random = Seeded(seed, "class", style, attempt)
    symbols = seeded_inputs.drawn_sequence(claim.model, length, style, random)
    return symbols, fast.class_size(type_of(symbols, claim.model))


def chosen_member(claim: Claim, target: Target, seed: int, length: int, style: int) -> Symbols:
    """Return a member of the class to sample.

    Of several about as large, this is the class with the greatest share outside its largest blocks,
    since faults in dealing with that remainder show in proportion to it.
    """
    attempts = 1 if _is_wide(claim, style) else min(max(2**14 // length, 6), 32)
    candidates = [_drawn(claim, seed, length, style, attempt) for attempt in range(attempts)]

    def remainder(candidate: tuple[Symbols, int]) -> Fraction:
        size = candidate[1]
        term = next(fast.blocks(size, target))[0]
        return Fraction(size % term, size) * (2 * size >= candidates[0][1])

    return max(candidates, key=remainder)[0]


def word_lengths(claim: Claim, seed: int, style: int) -> list[int]:
    """Return where a class first has 1, 2, 4, 8 and 2^20 times M members: there a VFR decides."""
    longest, bound = min(claim.depth or _LONGEST_WORD, _LONGEST_WORD), 16

    def size(length: int) -> int:
        return _drawn(claim, seed, length, style)[1]

    while bound < longest and size(bound) < claim.range << 20:
        bound *= 2
    lengths = range(1, min(bound, longest))
    return [1 + bisect_left(lengths, claim.range << each, key=size) for each in (0, 1, 2, 3, 20)]
