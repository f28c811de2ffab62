"""The order estimate for long inputs.

Floating point only rules out orders that lose by far more than its error. Orders closer than
that are compared in integers, so the result is the exact one, ties included.
"""

from collections import Counter
from collections.abc import Callable, Collection, Sequence
from fractions import Fraction
from functools import partial
from math import fsum, log2, prod

from gmpy2 import mpq, mpz

from fairdie import Model, TypeClass, type_of

Counts = tuple[Collection[int], Collection[int]]
"""How often each visited state is left, and how often each transition is made."""


def code_length(counts: Counts) -> float:
    """Return n times the empirical conditional entropy, in bits."""
    states, transitions = (fsum(each * log2(each) for each in part) for part in counts)
    return max(states - transitions, 0.0)


def exact_score(counts: Counts, order: int, alphabet: int, beta: Fraction) -> mpq:
    """Return a rational number that rises and falls with an order's criterion."""
    states, transitions = (prod(mpz(each) ** each for each in part) for part in counts)
    fit = mpq(states, transitions) ** beta.denominator
    return fit * mpz(sum(counts[0])) ** (beta.numerator * alphabet**order)


def best_order(counts_at: Callable[[int], Counts], alphabet: int, beta: Fraction) -> int:
    """Return the order that minimises the criterion, asking for counts only where they matter."""
    counts = [counts_at(0)]
    length = sum(counts[0][0])
    if length < 2:
        return 0
    slack = 1e-9 * length * log2(length)
    unit = beta * log2(length)
    scores = [code_length(counts[0]) + unit]
    while (penalty := unit * alphabet ** len(scores)) < min(scores) + slack:
        counts.append(counts_at(len(scores)))
        scores.append(code_length(counts[-1]) + penalty)

    close = [order for order, score in enumerate(scores) if score < min(scores) + slack]
    if len(close) == 1:
        return close[0]
    return min(close, key=lambda order: exact_score(counts[order], order, alphabet, beta))


def counts_of(sequence: Sequence[int], order: int) -> Counts:
    """Count a sequence with an all-zero past."""
    past = [0] * order + list(sequence)
    transitions = Counter(zip(*(past[shift:] for shift in range(order + 1)), strict=False))
    states: Counter[tuple[int, ...]] = Counter()
    for transition, count in transitions.items():
        states[transition[:-1]] += count
    return states.values(), transitions.values()


def estimate_order(sequence: Sequence[int], alphabet: int, beta: Fraction) -> int:
    """Return the estimated order of a sequence with an all-zero past."""
    return best_order(partial(counts_of, sequence), alphabet, beta)


def estimated_type(sequence: Sequence[int], alphabet: int, beta: Fraction) -> TypeClass:
    """Return the class of a sequence at its estimated order."""
    return type_of(sequence, Model(alphabet, estimate_order(sequence, alphabet, beta)))
