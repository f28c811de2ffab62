"""The bias that an uneven count causes: a polynomial in the source's parameters, and one value.

A class's members each have probability prod p(a|s)^count. These products are linearly independent
(Lemma 1), so a class's term cannot be cancelled by the others'.
"""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import chain, count
from math import prod

import sympy

from fairdie import TypeClass
from fairdie.model import Symbols
from fairdie_conformance.arithmetic.integers import number_of
from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.claims.regions import generic_source, landmarks
from fairdie_conformance.claims.source import Source
from fairdie_conformance.findings.flaws import Imbalance
from fairdie_conformance.reports.report import Bias
from fairdie_conformance.subjects.lines import spell_fraction
from fairdie_conformance.support.seeded import Seeded

Chances = Mapping[Symbols, Fraction]
"""The probability of each transition."""

# Factoring only makes a bias easier to read, so it is left out where sympy could take long.
_FACTORED_DEGREE = 24
_FACTORED_TERMS = 40
_FACTORED_PARAMETERS = 6


def parameter_name(transition: Symbols, alphabet: int) -> str:
    """Name p(1) `p1`, and p(1 | state 01) `p1_01`."""
    *state, symbol = transition
    return f"p{symbol}" + (
        "_" + ("" if alphabet <= 10 else "_").join(map(str, state)) if state else ""
    )


def polynomial_text(excess: Mapping[TypeClass, int], alphabet: int) -> str:
    """Write the sum of some classes' probabilities, each taken so many times."""

    def chance(step: Symbols) -> sympy.Expr:
        # For a large alphabet, writing p0 as 1 less all the others would bury the rest.
        if step[-1] or alphabet > 10:
            return sympy.Symbol(parameter_name(step, alphabet))
        return 1 - sum(chance((*step[:-1], symbol)) for symbol in range(1, alphabet))

    chances = {step: chance(step) for each in excess for step, _ in each.counts}
    total = sympy.Add(
        *(
            sympy.Mul(difference, *(chances[step] ** times for step, times in each.counts))
            for each, difference in excess.items()
        )
    )
    small = len(excess) <= _FACTORED_TERMS and len(total.free_symbols) <= _FACTORED_PARAMETERS
    if small and len(excess) > 1 and next(iter(excess)).length <= _FACTORED_DEGREE:
        total = sympy.factor(total)
    return str(total)


def _simple_sources(alphabet: int, states: Sequence[Symbols]) -> Iterator[Chances]:
    """Yield sources with small weights, and then ever larger ones."""
    for attempt in count():
        random = Seeded("source", attempt)
        rows = ([1 + each for each in random.symbols(2 + attempt, alphabet)] for _ in states)
        yield {
            (*state, symbol): Fraction(weight, sum(row))
            for state, row in zip(states, rows, strict=True)
            for symbol, weight in enumerate(row)
        }


def _chances(source: Source, states: Sequence[Symbols]) -> Chances:
    alphabet = len(source[0])
    return {
        (*state, symbol): chance
        for state in states
        for symbol, chance in enumerate(source[number_of(state, alphabet)])
    }


def bias_of(imbalance: Imbalance, start: Symbols, claim: Claim) -> Bias:
    """Work out the bias for sources that begin in the state `start`, and for one of the claim's."""
    alphabet = claim.model.alphabet
    excess = {each: number for each, number in imbalance.excess.items() if each.start == start}
    steps = sorted({step for each in excess for step, _ in each.counts})
    states = sorted({step[:-1] for step in steps})

    def value_on(source: Chances) -> Fraction:
        terms = (
            number * prod(source[step] ** times for step, times in each.counts)
            for each, number in excess.items()
        )
        return Fraction(sum(terms))

    if stated := claim.source:
        plain = [_chances(each, states) for each in landmarks(stated)]
        plain.sort(key=lambda each: -abs(value_on(each)))
        inner = (generic_source(stated, Seeded("source", attempt)) for attempt in count())
        tried: Iterator[Chances] = chain(plain, (_chances(each, states) for each in inner))
    else:
        tried = _simple_sources(alphabet, states)
    source = next(filter(value_on, tried))
    shown = steps if alphabet > 10 else [step for step in source if step[-1]]
    return Bias(
        imbalance.event,
        imbalance.whole_length,
        polynomial_text(excess, alphabet),
        {parameter_name(step, alphabet): str(source[step]) for step in shown},
        spell_fraction(value_on(source)),
    )
