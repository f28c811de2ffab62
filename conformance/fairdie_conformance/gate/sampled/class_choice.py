"""Which large classes are sampled: those of seeded sources, and a ladder of sizes below them."""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import cache, lru_cache

from fairdie import Model, Target, TypeClass, type_of
from fairdie.classes import adjusted
from fairdie.model import Symbols
from fairdie_conformance.arithmetic import fast, targets
from fairdie_conformance.arithmetic.seeded_inputs import (
    FAIR,
    FEW_STATES,
    MOST_SYMBOLS,
    Style,
    drawn_sequence,
)
from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.support.seeded import Seeded

WORD_SIZES = tuple(2**bits for bits in (16, 24, 31, 32, 53, 63, 64, 128))
"""Where the integers that implementations use run out."""

NARROW = Style("lowest", 0)
"""A fair source that keeps to few states, from which the ladder is made."""

_LONGEST_WORD = 2**15  # Four symbols for each bit of the largest range.
# Runs from very short to just under 64, so that some pass whichever cutoff a health test has.
_SPREAD_PERIODS = (2, 3, 4, 6, 8, 12, 16, 20, 24, 31, 40, 63)


def styles(model: Model, seed: int) -> list[Style]:
    """Return a fair source, then several skewed or with memory, by amounts that the seed sets."""
    random = Seeded(seed, "styles")

    def between(low: int, high: int) -> int:
        return low + random.below(high - low + 1)

    return [
        FAIR,
        Style("lowest", between(25, 50)),
        Style("the last", between(45, 75)),
        Style("lowest", between(70, 90)),
        Style("not the last" if model.order else "highest", between(15, 40)),
        Style("by state", between(30, 70)) if model.order else Style("highest", between(80, 92)),
    ]


def rank_cost(claim: Claim, style: Style) -> int:
    """Return about how many times a rank costs, in a style's classes, what one of bits does."""
    model = claim.model
    if model.order:
        return 2 + min(int(model.alphabet**model.order), style.most_states) // 2
    return 1 + min(model.alphabet, MOST_SYMBOLS) // 24


@lru_cache(maxsize=256)
def source_input(model: Model, seed: int, length: int, style: Style, attempt: int = 0) -> Symbols:
    """Return an input from a style's source. Shorter ones are prefixes of longer ones."""
    return drawn_sequence(model, length, style, Seeded(seed, "class", style.favourite, attempt))


def typical_class(model: Model, target: Target, seed: int, length: int, style: Style) -> TypeClass:
    """Return the class of an input from a style's source.

    Of several about as large, this is the class with the greatest share outside its largest blocks,
    since faults in dealing with that remainder show in proportion to it.
    """
    is_wide = min(model.alphabet**model.order, style.most_states) > FEW_STATES
    attempts = 1 if is_wide else min(max(2**13 // length, 2), 32)
    inputs = (source_input(model, seed, length, style, each) for each in range(attempts))
    candidates = [type_of(each, model) for each in inputs]
    usual = fast.class_size(candidates[0])

    def remainder(candidate: TypeClass) -> Fraction:
        size = fast.class_size(candidate)
        term = next(targets.blocks(size, target))[0]
        return Fraction(size % term if 2 * size >= usual else 0, size)

    return max(candidates, key=remainder)


def ladder(model: Model, seed: int, length: int, filler: int) -> Callable[[int], TypeClass]:
    """Return, by a count up to the length, classes from tiny to typical.

    Each is that of an input which is random for `count` symbols, and then all `filler`.
    """
    noise = source_input(model, seed, length, NARROW, filler)

    @cache
    def class_at(count: int) -> TypeClass:
        head = (noise[:count] + (filler,) * 2 * model.order)[:length]
        return adjusted(type_of(head, model), (filler,) * (model.order + 1), length - len(head))

    return class_at


def classes_around(
    model: Model, seed: int, length: int, filler: int, sizes: Iterable[int]
) -> Iterator[TypeClass]:
    """For each size that the length reaches, yield a class just under it and one just over."""
    class_at = ladder(model, seed, length, filler)

    def size_at(count: int) -> int:
        return fast.class_size(class_at(count))

    for size in sizes:
        enough = 1
        while enough < length and size_at(enough) < size:
            enough = min(2 * enough, length)
        if size_at(enough) >= size:
            count = bisect_left(range(enough), size, key=size_at)
            yield from (class_at(max(count - 1, 0)), class_at(count))


def spread_inputs(model: Model, length: int) -> Iterator[Symbols]:
    """Yield inputs with a rare symbol at even steps: small classes, yet no long runs."""
    top = model.alphabet - 1
    for period in _SPREAD_PERIODS:
        for usual, rare in ((0, top), (top, 0)) if period < length else ():
            yield (((usual,) * (period - 1) + (rare,)) * (length // period + 1))[:length]


def word_lengths(claim: Claim, seed: int, style: Style) -> list[int]:
    """Return where a class first has 1, 2, 4, 8 and 2^20 times M members: there a VFR decides."""
    longest, bound = min(claim.depth or _LONGEST_WORD, _LONGEST_WORD), 16

    @cache
    def size(length: int) -> int:
        return fast.class_size(type_of(source_input(claim.model, seed, length, style), claim.model))

    while bound < longest and size(bound) < claim.range << 20:
        bound *= 2
    lengths = range(1, min(bound, longest))
    return [1 + bisect_left(lengths, claim.range << each, key=size) for each in (0, 1, 2, 3, 20)]
