"""Generators for a source whose order is not known (Section III, twice-universal FVRs).

They are close to uniform, never exactly so. All orders see an all-zero past.
"""

from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache
from math import ceil, prod
from numbers import Rational

from fairdie.classes import TypeClass, class_size, type_of
from fairdie.fvr import POWERS_OF_TWO, Draw, e2, narrow
from fairdie.model import Model, Symbols
from fairdie.ranking import Ordering, unrank
from fairdie.targets import Target

TWICE_UNIVERSAL_INPUTS = 2**18


def penalty_weight(alphabet: int, beta: Fraction | int | None) -> Fraction:
    """Return beta, by default the MDL value (alphabet - 1) / 2."""
    if beta is None:
        return Fraction(alphabet - 1, 2)
    if not isinstance(beta, Rational) or beta <= 0:
        raise ValueError(f"beta must be a positive integer or Fraction, not {beta!r}")
    return Fraction(beta)


def inverse_likelihood(type_class: TypeClass) -> Fraction:
    """Return 2^(n H), for H the empirical conditional entropy: 1 over the maximum likelihood."""
    exits: Counter[Symbols] = Counter()
    for transition, count in type_class.counts:
        exits[transition[:-1]] += count
    return Fraction(
        prod(count**count for count in exits.values()),
        prod(count**count for _, count in type_class.counts),
    )


def estimate_order(
    sequence: Iterable[int], alphabet: int = 2, beta: Fraction | int | None = None
) -> int:
    """Return the least k that minimises H_k + alphabet^k beta log2(n) / n.

    Times n and beta's denominator, that criterion is the logarithm of a rational number. Those
    numbers are compared, so a tie is exactly a tie.

    >>> estimate_order([0, 1] * 8), estimate_order([0, 1, 1, 1, 0, 0, 1, 0])
    (1, 0)
    """
    symbols, weight = tuple(sequence), penalty_weight(alphabet, beta)

    def score(order: int) -> Fraction:
        fit = inverse_likelihood(type_of(symbols, Model(alphabet, order)))
        penalty: int = len(symbols) ** (weight.numerator * alphabet**order)
        return fit**weight.denominator * penalty

    scores = [score(0)]
    # Once a penalty has more bits than the best score, neither its order nor a higher one can win.
    while weight.numerator * alphabet ** len(scores) < ceil(min(scores)).bit_length():
        scores.append(score(len(scores)))
    return scores.index(min(scores))


def plug_in(
    sequence: Iterable[int],
    alphabet: int = 2,
    target: Target | str = POWERS_OF_TWO,
    ordering: Ordering = "lex",
    beta: Fraction | int | None = None,
) -> Draw:
    """Remark 7: estimate the order, then apply E2 as if it were known.

    >>> plug_in([0, 1, 1, 1, 0, 0, 1, 0])
    Draw(value=32, range=64)
    """
    symbols = tuple(sequence)
    return e2(symbols, Model(alphabet, estimate_order(symbols, alphabet, beta)), target, ordering)


def twice_universal_limit(alphabet: int) -> int:
    """Return the greatest length that `twice_universal` takes."""
    length = 0
    while alphabet ** (length + 1) <= TWICE_UNIVERSAL_INPUTS:
        length += 1
    return length


@lru_cache(maxsize=4096)
def _estimating_alike(
    type_class: TypeClass, alphabet: int, ordering: Ordering, beta: Fraction | int | None
) -> dict[Symbols, int]:
    """Number U: those members of a class of order k whose estimated order is k."""
    members = (unrank(type_class, index, ordering) for index in range(class_size(type_class)))
    order = len(type_class.start)
    alike = (each for each in members if estimate_order(each, alphabet, beta) == order)
    return {member: index for index, member in enumerate(alike)}


def twice_universal(
    sequence: Iterable[int],
    alphabet: int = 2,
    target: Target | str = POWERS_OF_TWO,
    ordering: Ordering = "lex",
    beta: Fraction | int | None = None,
) -> Draw:
    """Theorem 4's generator: E2 on U(x^n), the members of the estimated class that estimate alike.

    No quick way to number U is known, so it is listed, and alphabet^n may be at most 2^18.

    >>> twice_universal([0, 1, 1, 1, 0, 0, 1, 0])
    Draw(value=22, range=32)
    """
    symbols, limit = tuple(sequence), twice_universal_limit(Model(alphabet).alphabet)
    if len(symbols) > limit:
        raise ValueError(
            f"the twice-universal generator lists whole classes and takes at most {limit} symbols "
            f"of alphabet {alphabet}, not {len(symbols)}; the plug-in generator takes any length"
        )
    model = Model(alphabet, estimate_order(symbols, alphabet, beta))
    alike = _estimating_alike(type_of(symbols, model), alphabet, ordering, beta)
    return narrow(Draw(alike[symbols], len(alike)), target)
