"""Enclosing the outcomes' chances over a box of any number of parameters, from the last layer up.

What follows a node is a polynomial in the parameters, each scaled to run from -1 to 1. Its terms up
to some degree are kept, and so cancel as they should: a conditioner that forgets its early inputs
has small ones. The rest goes into a remainder, which is bounded by letting the source choose anew
at every node, since that can do whatever a fixed source can.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations_with_replacement
from math import comb

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.claims.source import Row
from fairdie_conformance.gate.entropy.diagram import ROUNDING, Diagram, as_floats
from fairdie_conformance.gate.entropy.enclosures import Enclosure
from fairdie_conformance.gate.entropy.sharing import Shared, columns_of, scores_of, shared

Box = tuple[Row, ...]

_PIECE = 2**18  # Terms that are worked on at once: two megabytes.


@dataclass(frozen=True)
class _Expansion:
    """A box about its middle. The first axis is the state, and the second a symbol or a slot.

    Each slot is a parameter, which shifts up to `reach` to its `taker` from the state's `giver`.
    """

    low: Array
    high: Array
    middle: Array
    giver: Array
    taker: Array
    reach: Array
    parameter: Array
    parameters: int


def _expansion(box: Box) -> _Expansion:
    shape = len(box), max(row.parameters for row in box)
    giver, taker, parameter = np.zeros(len(box), int), np.zeros(shape, int), np.zeros(shape, int)
    reach, middles, count = np.zeros(shape), [], 0
    for state, row in enumerate(box):
        middle, free = list(row.low), row.free_symbols
        for slot, symbol in enumerate(free[1:]):
            half = (row.high[symbol] - row.low[symbol]) / 2
            middle[symbol] += half
            taker[state, slot], reach[state, slot], parameter[state, slot] = symbol, half, count
            count += 1
        if free:
            giver[state] = free[0]
            middle[free[0]] += 1 - sum(middle)
        middles.append(tuple(middle))
    low, high = as_floats(tuple(row.low for row in box)), as_floats(tuple(row.high for row in box))
    return _Expansion(low, high, as_floats(tuple(middles)), giver, taker, reach, parameter, count)


def term_count(parameters: int, degree: int) -> int:
    return comb(parameters + degree, degree)


@lru_cache(maxsize=16)
def _raised(parameters: int, degree: int) -> Array:
    """Axes: parameter, term below the top degree. Their product's place, terms being by degree."""
    sizes = range(degree + 1)
    terms = [
        each for size in sizes for each in combinations_with_replacement(range(parameters), size)
    ]
    places = {term: at for at, term in enumerate(terms)}
    lower = [term for term in terms if len(term) < degree]
    products = [[places[tuple(sorted((*term, at)))] for term in lower] for at in range(parameters)]
    return np.array(products, int).reshape(parameters, len(lower))


def greatest_mean(values: Array, low: Array, high: Array) -> Array:
    """Axes: node, symbol, and for `values` also column. Return the most, by node and column."""
    if values.shape[1] == 2:
        rise = values[:, 1] - values[:, 0]
        return np.asarray(values[:, 0] + np.maximum(rise * low[:, 1:], rise * high[:, 1:]))
    least, spare = np.einsum("ns,nsc->nc", low, values), 1 - low.sum(axis=1, keepdims=True)
    return np.asarray(least + spare * values.max(axis=1))


def _limits(diagram: Diagram | Shared, box: _Expansion, degree: int, scores: Array) -> Array:
    """Axes: start, lower and upper, column. Limit the mean of each column of scores."""
    raised, count = _raised(box.parameters, degree), term_count(box.parameters, degree)
    lower = raised.shape[1]
    # Axes: node, term, column.
    terms = np.zeros((len(scores), count, scores.shape[1]))
    terms[:, 0], remainder = scores, np.zeros(scores.shape)
    # This many roundings, of numbers no larger than `size`, cover the work of one layer.
    rounding = (count + 8 * (box.low.shape[1] + 2) ** 2) * ROUNDING
    for layer, contexts in zip(diagram.successors[::-1], diagram.contexts[::-1], strict=True):
        size = max(np.abs(terms).sum(axis=1).max() + remainder.max(), 1)
        children, nodes = terms[layer], np.arange(len(layer))
        terms = np.einsum("ns,nstc->ntc", box.middle[contexts], children)
        remainder = greatest_mean(remainder[layer], box.low[contexts], box.high[contexts])
        remainder += rounding * size
        for slot in range(box.reach.shape[1]):
            change = children[nodes, box.taker[contexts, slot]]
            change -= children[nodes, box.giver[contexts]]
            change *= box.reach[contexts, slot, None, None]
            terms[nodes[:, None], raised[box.parameter[contexts, slot]]] += change[:, :lower]
            remainder += np.abs(change[:, lower:]).sum(axis=1)
    radius = (np.abs(terms[:, 1:]).sum(axis=1) + remainder) * (1 + rounding) + rounding
    return np.stack([terms[:, 0] - radius, terms[:, 0] + radius], axis=1)


def _by_columns(diagram: Diagram, box: _Expansion, degree: int) -> Iterator[Array]:
    per_column = max(diagram.widths) * diagram.program.alphabet
    step = max(_PIECE // (per_column * term_count(box.parameters, degree)), 1)
    for group in diagram.program.groups:
        columns = columns_of(group)
        for at in range(0, len(columns), step):
            yield _limits(diagram, box, degree, scores_of(diagram, group, columns[at : at + step]))


def enclosures(diagram: Diagram, box: Box, degree: int) -> list[list[Enclosure]]:
    """Return, for each start, limits on each range."""
    expansion, groups = _expansion(box), diagram.program.groups
    if whole := shared(diagram):
        limits = _limits(whole, expansion, degree, whole.scores)[whole.roots, :, 0]
        limits = limits.transpose(0, 2, 1)
    else:
        limits = np.concatenate(list(_by_columns(diagram, expansion, degree)), axis=2)
    ends = np.cumsum([len(columns_of(each)) for each in groups])[:-1]
    return [
        [
            Enclosure(group, own[:, 0].clip(0, 1), own[:, 1:])
            for group, own in zip(groups, np.split(each, ends, axis=1), strict=True)
        ]
        for each in limits
    ]
