"""The bias that an uneven count causes: a polynomial in the source's parameters, and one value.

A class's members each have probability prod p(a|s)^count. These products are linearly independent
(Lemma 1), so a class's term cannot be cancelled by the others'.
"""

from collections.abc import Mapping
from fractions import Fraction
from itertools import count
from math import prod

import sympy

from fairdie import TypeClass
from fairdie.model import Symbols
from fairdie_conformance.findings.flaws import Imbalance
from fairdie_conformance.reports.report import Bias
from fairdie_conformance.subjects.lines import spell_fraction
from fairdie_conformance.support.seeded import Seeded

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


def bias_of(imbalance: Imbalance, start: Symbols, alphabet: int) -> Bias:
    """Work out the bias for sources that begin in the state `start`."""
    excess = {each: number for each, number in imbalance.excess.items() if each.start == start}
    steps = sorted({step for each in excess for step, _ in each.counts})
    states = sorted({step[:-1] for step in steps})
    for attempt in count():
        random = Seeded("source", attempt)
        source: dict[Symbols, Fraction] = {}
        for state in states:
            weights = [1 + each for each in random.symbols(2 + attempt, alphabet)]
            total = sum(weights)
            source |= {(*state, at): Fraction(each, total) for at, each in enumerate(weights)}
        value = sum(
            number * prod((source[step] ** times for step, times in each.counts), start=Fraction(1))
            for each, number in excess.items()
        )
        if value:
            break
    shown = steps if alphabet > 10 else [step for step in source if step[-1]]
    return Bias(
        imbalance.event,
        imbalance.whole_length,
        polynomial_text(excess, alphabet),
        {parameter_name(step, alphabet): str(source[step]) for step in shown},
        spell_fraction(Fraction(value)),
    )
