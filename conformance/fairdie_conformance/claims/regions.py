"""The geometry of a row of intervals: its centre and corners, and how it is cut up. All exact."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import lru_cache
from itertools import product

from fairdie_conformance.claims.source import Distribution, Row, Source, Sources, row_between
from fairdie_conformance.support.seeded import Seeded

Simplex = tuple[Distribution, ...]
"""All mixtures of these distributions."""

GENERIC_BITS = 128
"""A polynomial of degree 2^17 that is not 0 vanishes at so fine a random point once in 2^111."""


def centre(row: Row) -> Distribution:
    """Return a distribution that is strictly inside every interval that has any width."""
    if row.low == row.high:
        return row.low
    part = Fraction(1 - sum(row.low), sum(row.high) - sum(row.low))
    return tuple(low + part * (high - low) for low, high in zip(row.low, row.high, strict=True))


def corner(row: Row, preferred: Iterable[int]) -> Distribution:
    """Return the distribution that gives all it can to each symbol in turn."""
    if row.low == row.high:
        return row.low
    chances, spare = list(row.low), 1 - sum(row.low)
    for symbol in preferred:
        added = min(spare, row.high[symbol] - chances[symbol])
        chances[symbol] += added
        spare -= added
    return tuple(chances)


def landmarks(sources: Sources) -> list[Source]:
    """Return the centre, and the sources that most favour low, high, repeated or new symbols."""
    symbols, rows = range(len(sources.rows[0].low)), sources.rows
    found = [tuple(map(centre, rows))]
    if sources.parameters:
        orders = [[*symbols[last:], *symbols[:last]] for last in symbols[: len(rows)]]
        for turned, step in product((False, True), (1, -1)):
            preferred = (orders[at % len(orders) * turned][::step] for at in range(len(rows)))
            found.append(tuple(map(corner, rows, preferred)))
    return list(dict.fromkeys(found))


def widened(row: Row, least: Fraction) -> Row:
    """Let the free symbols share their total in any way that leaves each that part of its own."""
    free = set(row.free_symbols)
    low = [each * least if at in free else each for at, each in enumerate(centre(row))]
    return row_between(low, [Fraction(1) if at in free else each for at, each in enumerate(low)])


def _generic(row: Row, random: Seeded) -> Distribution:
    """Return a distribution near the centre, with each parameter one of 2^128 values."""
    chances, free = list(centre(row)), row.free_symbols
    if free:
        room = min(min(chances[at] - row.low[at], row.high[at] - chances[at]) for at in free)
        for symbol in free[1:]:
            shift = room / len(free) * Fraction(random.below(2**GENERIC_BITS), 2**GENERIC_BITS)
            chances[symbol] += shift
            chances[free[0]] -= shift
    return tuple(chances)


def generic_source(sources: Sources, random: Seeded) -> Source:
    """Return one of the sources, on which no polynomial is likely to vanish by accident."""
    return tuple(_generic(row, random) for row in sources.rows)


def halved_row(row: Row) -> tuple[Row, Row]:
    """Cut a row across its widest interval."""
    at = max(row.free_symbols, key=lambda symbol: row.high[symbol] - row.low[symbol])
    middle = (row.low[at] + row.high[at]) / 2
    lower = row_between(row.low, (*row.high[:at], middle, *row.high[at + 1 :]))
    return lower, row_between((*row.low[:at], middle, *row.low[at + 1 :]), row.high)


def _corners(row: Row) -> Iterator[Distribution]:
    """Yield the distributions that have all symbols but one at an end of their interval."""
    ends = [{low, high} for low, high in zip(row.low, row.high, strict=True)]
    for at in row.free_symbols:
        for others in product(*ends[:at], *ends[at + 1 :]):
            if row.low[at] <= (rest := Fraction(1) - sum(others)) <= row.high[at]:
                yield (*others[:at], rest, *others[at:])


def _triangulated(row: Row, face: frozenset[Distribution]) -> Iterator[Simplex]:
    """Join one corner of a face to the simplices of each of its facets that lacks that corner."""
    apex = min(face)
    if len(face) == 1:
        yield (apex,)
        return
    sides = {
        frozenset(each for each in face if each[at] == end)
        for at in row.free_symbols
        for end in (row.low[at], row.high[at])
    } - {face}
    facets = (side for side in sides if not any(side < other for other in sides))
    for facet in sorted(facets, key=sorted):
        if apex not in facet:
            yield from ((apex, *simplex) for simplex in _triangulated(row, facet))


@lru_cache(maxsize=64)
def simplices(row: Row) -> list[Simplex]:
    """Return simplices whose union is just the row, which must have a parameter."""
    return list(_triangulated(row, frozenset(_corners(row))))


def mixture(simplex: Simplex, weights: Iterable[int]) -> Distribution:
    """Return the point of a simplex that weighs its corners so."""
    weighted = list(zip(weights, simplex, strict=True))
    total = Fraction(sum(weight for weight, _ in weighted))
    symbols = range(len(simplex[0]))
    return tuple(sum(weight * each[at] for weight, each in weighted) / total for at in symbols)


def halved_simplex(simplex: Simplex, first: int, second: int) -> tuple[Simplex, Simplex]:
    """Cut a simplex at the middle of the edge between two of its corners."""
    middle = mixture((simplex[first], simplex[second]), (1, 1))
    one, other = ((*simplex[:at], middle, *simplex[at + 1 :]) for at in (first, second))
    return one, other
