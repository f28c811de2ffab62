"""Markov sources with rational parameters, and how far a generator is from uniform under one."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from math import prod
from numbers import Rational

from fairdie.classes import type_of
from fairdie.fvr import Draw
from fairdie.model import Model, Symbols, whole_number


@dataclass(frozen=True)
class MarkovSource:
    """One source of a model: `rows[state][symbol]` is the probability of the symbol in the state.

    >>> coin = MarkovSource(Model(), {(): [Fraction(2, 3), Fraction(1, 3)]})
    >>> coin.probability([0, 1, 1])
    Fraction(2, 27)
    """

    model: Model
    rows: Mapping[Symbols, Sequence[Fraction]]

    def __post_init__(self) -> None:
        alphabet, order = self.model.alphabet, self.model.order
        states = product(range(alphabet), repeat=order)
        if len(self.rows) != alphabet**order or any(state not in self.rows for state in states):
            raise ValueError(f"rows must have a key for each tuple of {order} symbols, and no more")
        for state, row in self.rows.items():
            if len(row) != alphabet or not all(isinstance(each, Rational) for each in row):
                raise ValueError(f"the row of state {state} must hold {alphabet} Fractions")
            if min(row) < 0 or sum(row) != 1:
                raise ValueError(f"the row of state {state} must be non-negative and sum to 1")

    def probability(self, sequence: Iterable[int]) -> Fraction:
        """Return P(x^n); with an unknown initial state, given the first k symbols."""
        counts = type_of(sequence, self.model).counts
        factors = (self.rows[step[:-1]][step[-1]] ** count for step, count in counts)
        return prod(factors, start=Fraction(1))


def distance(generator: Callable[[Symbols], Draw], source: MarkovSource, length: int) -> Fraction:
    """Return the paper's distance to uniformity D, by running `generator` on every input.

    D is the sum over M of 1/M times the sum, over ordered pairs, of |P(r, M) - P(r', M)|.

    >>> coin = MarkovSource(Model(), {(): [Fraction(2, 3), Fraction(1, 3)]})
    >>> distance(lambda bits: Draw(bits[0], 2), coin, 1)
    Fraction(1, 3)
    """
    if source.model.state == "unknown":
        raise ValueError("the distance needs a source with a known initial state")
    joint: defaultdict[int, defaultdict[int, Fraction]] = defaultdict(lambda: defaultdict(Fraction))
    for sequence in product(range(source.model.alphabet), repeat=whole_number("length", length, 0)):
        draw = generator(sequence)
        joint[draw.range][draw.value] += source.probability(sequence)
    # In falling order, the mass at place i exceeds M - 1 - i others and is exceeded by i.
    return sum(
        (
            2 * mass * (size - 1 - 2 * place) / size
            for size, masses in joint.items()
            for place, mass in enumerate(sorted(masses.values(), reverse=True))
        ),
        start=Fraction(0),
    )
