"""Probabilities as polynomials in a model's free parameters."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from sympy import QQ, ZZ, Symbol, ring
from sympy.polys.matrices import DomainMatrix

from fairdie import Draw, Model
from fairdie.model import Symbols
from fairdie_conformance.proofs.tools import brute

Polynomial = Any


class Probabilities:
    """P(x^n), expanded, for each sequence asked about.

    The parameters are p(a|s) for every symbol but 0 and, where the initial state is unknown, the
    probability of every initial state but the first. Nothing here knows about types.
    """

    def __init__(self, model: Model) -> None:
        self._model = model
        states = list(brute.sequences(model.alphabet, model.order))
        distributions = [[(*state, each) for each in range(model.alphabet)] for state in states]
        if model.state == "unknown":
            distributions.append(states)
        free = [outcome for outcomes in distributions for outcome in outcomes[1:]]
        self.ring, *variables = ring([Symbol(f"p{outcome}") for outcome in free], ZZ)
        self._chance = dict(zip(free, variables, strict=True))
        for first, *others in distributions:
            self._chance[first] = 1 - sum(self._chance[other] for other in others)
        self._known: dict[Symbols, Polynomial] = {(): self.ring.one}
        if model.state == "unknown":
            for length in range(1, model.order + 1):
                for start in brute.sequences(model.alphabet, length):
                    ways = (state for state in states if state[:length] == start)
                    self._known[start] = sum(self._chance[state] for state in ways)

    def of(self, sequence: Symbols) -> Polynomial:
        """Return the probability that the source begins with `sequence`."""
        if sequence not in self._known:
            step = brute.with_past(sequence, self._model)[-self._model.order - 1 :]
            self._known[sequence] = self.of(sequence[:-1]) * self._chance[step]
        return self._known[sequence]

    def imbalances(self, draws: Mapping[Symbols, Draw]) -> list[Polynomial]:
        """Return P(r, M) - P(r', M) for each range M that occurs and each value r.

        The value r' is 0. A value outside its range is set against probability 0.
        """
        joint: defaultdict[Draw, Polynomial] = defaultdict(lambda: self.ring.zero)
        for sequence, draw in draws.items():
            joint[draw] += self.of(sequence)
        strays = [mass for draw, mass in joint.items() if not 0 <= draw.value < draw.range]
        return strays + [
            joint[Draw(value, size)] - joint[Draw(0, size)]
            for size in {draw.range for draw in joint}
            for value in range(1, size)
        ]


def rank(polynomials: Sequence[Polynomial]) -> int:
    """Return the dimension of the polynomials' span, in exact arithmetic."""
    # With the terms of lowest degree first, the matrix is nearly triangular and stays sparse.
    terms = sorted({term for each in polynomials for term in each}, key=sum)
    columns = {term: at for at, term in enumerate(terms)}
    rows = {
        at: {columns[term]: QQ(factor) for term, factor in each.items()}
        for at, each in enumerate(polynomials)
        if each
    }
    _, pivots = DomainMatrix(rows, (len(polynomials), len(terms)), QQ).rref(method="GJ")
    return len(pivots)
