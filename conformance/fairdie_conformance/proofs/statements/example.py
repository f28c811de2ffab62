"""Example 1: three VFRs that make a value from 0 to 2 out of independent bits."""

from collections.abc import Callable
from itertools import product
from typing import Any

from sympy import Poly, Rational, Symbol, binomial, cancel

from fairdie import Model, Word
from fairdie.model import Symbols
from fairdie_conformance.proofs.statement import Scale, Tally, statement
from fairdie_conformance.proofs.subjects import Subjects
from fairdie_conformance.proofs.tools import brute
from fairdie_conformance.proofs.tools.competitors import profile_of
from fairdie_conformance.proofs.tools.polynomials import Probabilities

Vfr = Callable[[Symbols], Word | None]
Expression = Any

_P = Symbol("p")
_Q = 1 - _P
_ITERATED = 1 / (_P * _Q)
_LOWER = _ITERATED - _P * _Q * (1 + 3 * _P * _Q) / (3 + _P**2 * _Q**2)


def _chance(bits: Symbols) -> Expression:
    return _P ** bits.count(0) * _Q ** bits.count(1)


def _require_length(tally: Tally, vfr: Vfr, expected: Expression) -> None:
    """Require a VFR that works in rounds of three bits to be fair, and of this expected length."""
    first = {bits: vfr(bits) for bits in brute.sequences(2, 3)}
    repeats = [bits for bits, word in first.items() if word is None]
    for wasted, (bits, word) in product(repeats, first.items()):
        afresh = Word(word.value, word.consumed + 3) if word else None
        tally.require(vfr(wasted + bits) == afresh, "a round starts afresh", input=wasted + bits)
    tally.require(_fair_when_cut(vfr, 3), "a whole round is fair")
    one_round = sum(_chance(bits) * (word.consumed if word else 3) for bits, word in first.items())
    length = cancel(one_round / (1 - sum(map(_chance, repeats))))
    tally.require(cancel(length - expected) == 0, f"the length is {expected}", found=length)


def _fair_when_cut(vfr: Vfr, depth: int) -> bool:
    words = {bits: vfr(bits) for bits in brute.sequences(2, depth)}
    return not any(Probabilities(Model()).imbalances(brute.as_draws(words, 3)))


def _edge_terms() -> Expression:
    """Sum (C(n, j) mod 3) p^j q^(n-j) over all n and j with j or n - j at most 2.

    For j up to 2, C(n, j) mod 3 has period 3 in n, so each sum over n is geometric.
    """

    def term(few: int, many: int, rare: Expression) -> Expression:
        return binomial(few + many, few) % 3 * rare**few * (1 - rare) ** many

    corner = list(product(range(3), repeat=2))
    strips = sum(
        term(few, many, rare) / (1 - (1 - rare) ** 3) for few, many in corner for rare in (_P, _Q)
    )
    return strips - sum(term(few, many, _P) for few, many in corner)


def _never_negative(expression: Expression) -> bool:
    """Decide for a rational function on 0 < p < 1: it can change sign only at an odd root."""
    above, below = cancel(expression).as_numer_denom()
    roots = Poly(above * below, _P).real_roots(multiple=False)
    crossings = [root for root, times in roots if 0 < root < 1 and times % 2]
    return not crossings and bool(expression.subs(_P, Rational(1, 3)) > 0)


@statement("symbolic")
def example_1(tally: Tally, subjects: Subjects, scale: Scale) -> str:
    """For M = 3, G1's expected input lies between 1/(pq) - 1/7 and 1/(pq).

    Iterating von Neumann's idea takes 1/(pq). The variant takes 2/3 less, and is biased when it is
    truncated at N = 2 (mod 3).
    """
    _require_length(tally, subjects.iterated_von_neumann, _ITERATED)
    _require_length(tally, subjects.shorter_variant, _ITERATED - Rational(2, 3))
    deepest = scale.pick(5, 11, 14)
    for depth in range(1, deepest + 1):
        fair = [_fair_when_cut(subjects.iterated_von_neumann, depth)]
        fair.append(_fair_when_cut(subjects.shorter_variant, depth))
        tally.require(fair == [True, depth % 3 != 2], "truncation biases only the variant", N=depth)
    tally.require(cancel(_edge_terms() - _LOWER) == 0, "the lower bound has its closed form")
    tally.require(_never_negative(_LOWER - _ITERATED + Rational(1, 7)), "the gap is at most 1/7")

    depth = scale.pick(27, 45, 120)
    words = subjects.g1(Model(), 3, depth)
    lengths = sorted({len(word) for word in words})[:3]
    tally.require(lengths == [3, 6, 8], "G1's first words have 3, 6 and 8 bits", lengths=lengths)
    levels = profile_of(words, Model(), depth).undecided
    expected: Expression = 1 + sum(
        count * _chance(tuple(step[0] for step in steps))
        for level in levels
        for (_, steps), count in level.items()
    )
    for chance in (Rational(1, 2), Rational(1, 3)):
        low, length, high = (each.subs(_P, chance) for each in (_LOWER, expected, _ITERATED))
        tally.require(bool(low < length < high), "G1 lies within the bounds", p=chance)
    return f"closed forms for all p; truncation at N<={deepest}; G1 to N={depth} at p=1/2,1/3"
