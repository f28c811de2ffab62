"""Each outcome's chance as a polynomial in the free rows, and its Bernstein coefficients.

A row's polynomial is taken to be of one degree d in its probabilities, which add up to 1. Its
coefficients on a simplex are indexed by how many of d draws come from each corner. Every step here
adds and multiplies numbers that are not negative, so relative errors only add up.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from math import comb, factorial, prod

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array, run_starts
from fairdie_conformance.claims.regions import Simplex
from fairdie_conformance.gate.entropy.diagram import Diagram, as_floats
from fairdie_conformance.gate.entropy.program import distinct_rows


@lru_cache(maxsize=2048)
def compositions(total: int, parts: int) -> Array:
    """Axes: way, part. The ways to write a number as a sum, in ascending order."""
    if parts == 1:
        return np.array([[total]])
    firsts = np.arange(total + 1)
    if parts == 2:
        return np.column_stack([firsts, firsts[::-1]])
    rests = [compositions(total - first, parts - 1) for first in range(total + 1)]
    return np.column_stack([np.repeat(firsts, list(map(len, rests))), np.concatenate(rests)])


def degree(diagram: Diagram, state: int) -> int:
    """Return the most times that any input finds the source in a state."""
    most = np.zeros(diagram.outcomes, np.int32)
    for layer, contexts in zip(diagram.successors[::-1], diagram.contexts[::-1], strict=True):
        most = most[layer].max(axis=1) + (contexts == state)
    return int(most.max())


@dataclass(frozen=True)
class Terms:
    """The inputs, gathered by how often they take each symbol in each free state."""

    powers: Array
    """Axes: term, free state, symbol."""
    weights: Array
    """Axes: term, outcome. The number of inputs, each weighed by its steps in fixed states."""
    operations: int
    """The most roundings that any weight has been through."""


def terms(diagram: Diagram, free: Sequence[int], fixed: Array, start: int) -> Terms:
    """Follow all inputs at once. Axes of `fixed`: state, symbol; it is 1 in the free states."""
    alphabet = diagram.program.alphabet
    # Each step raises one power, or none, which is the last choice.
    raised = np.eye(len(free) * alphabet + 1, dtype=np.int32)
    choices = np.full(fixed.shape, len(raised) - 1)
    choices[list(free)] = np.arange(len(raised) - 1).reshape(len(free), alphabet)
    raised[-1] = 0
    powers, operations = raised[-1:], 0
    term, node = np.zeros(1, np.intp), np.array([start])
    weight: Array = np.ones(1)
    layers = zip(diagram.successors, diagram.contexts, diagram.widths, strict=True)
    for depth, (layer, contexts, width) in enumerate(layers, 1):
        steps = (term[:, None] * len(raised) + choices[contexts].take(node, axis=0)).ravel()
        weight = (weight[:, None] * fixed[contexts].take(node, axis=0)).ravel()
        node = layer.take(node, axis=0).ravel()
        renumbered = np.bincount(steps)
        taken = np.flatnonzero(renumbered)
        grown = powers[taken // len(raised)] + raised[taken % len(raised)]
        first, renumbered[taken] = distinct_rows(list(grown.T))
        powers, term = grown[first], renumbered[steps]
        operations += 2
        if len(powers) * width <= 2 * len(node) or depth == diagram.program.length:
            places = term * width + node
            operations += int(np.bincount(places).max())
            weights = np.bincount(places, weight, len(powers) * width)
            # One entry is always kept, in case every weight has underflowed.
            places = np.flatnonzero(weights) if weights.any() else places[:1]
            (term, node), weight = np.divmod(places, width), weights[places]
    shaped = powers[:, :-1].reshape(len(powers), len(free), alphabet)
    return Terms(shaped, weights.reshape(len(powers), -1), operations)


def _elevation(powers: Array, total: int) -> Array:
    """Axes: way, monomial. The chance that a shuffle of `total` symbols begins with a given run."""
    ways = compositions(total, powers.shape[1])
    choose = np.array([[float(comb(n, k)) for k in range(total + 1)] for n in range(total + 1)])
    sizes = powers.sum(axis=1).tolist()
    orders = [
        comb(total, size) * factorial(size) // prod(map(factorial, each))
        for size, each in zip(sizes, powers.tolist(), strict=True)
    ]
    picks = np.prod([choose[np.ix_(*pair)] for pair in zip(ways.T, powers.T, strict=True)], axis=0)
    chances: Array = picks / np.array(orders, float)
    return chances


def coefficients(found: Terms, degrees: Sequence[int]) -> Array:
    """Return the coefficients over all distributions. Axes: a way for each free state; outcome."""
    powers, values = found.powers, found.weights
    for total in reversed(degrees):
        # Terms that agree in the earlier states become one, with an axis for this state.
        earlier = powers[:, :-1].reshape(len(powers), -1)
        first, kinds = distinct_rows([np.zeros(len(powers), np.int32), *earlier.T])
        one_each, monomials = distinct_rows(list(powers[:, -1].T))
        elevation = _elevation(powers[one_each, -1], total)
        order = np.argsort(kinds, kind="stable")
        parts = np.split(order, run_starts(kinds[order])[1:])
        values = np.array(
            [(elevation[:, monomials[each]] @ values[each]).ravel() for each in parts]
        )
        powers = powers[first, :-1]
    return values


@lru_cache(maxsize=2048)
def _one_less(total: int, parts: int) -> Array:
    """Axes: way, part. The way that has one less of the part, or -1."""
    places = {tuple(way): at for at, way in enumerate(compositions(total - 1, parts).tolist())}
    lessened = compositions(total, parts)[:, None] - np.eye(parts, dtype=np.int64)
    return np.array([[places.get(tuple(each), -1) for each in way] for way in lessened.tolist()])


@lru_cache(maxsize=16)
def restriction(simplex: Simplex, total: int) -> Array:
    """Axes: draws from each corner, count of each symbol. The chance of those counts."""
    corners, chances = as_floats(simplex), np.ones((1, 1))
    for drawn in range(1, total + 1):
        fewer = _one_less(drawn, len(simplex))
        last = (fewer >= 0).argmax(axis=1)
        before = np.zeros((len(fewer), chances.shape[1] + 1))
        before[:, :-1] = chances[fewer[np.arange(len(fewer)), last]]
        chances = np.einsum(
            "wcs,ws->wc", before[:, _one_less(drawn, len(simplex[0]))], corners[last]
        )
    return chances
