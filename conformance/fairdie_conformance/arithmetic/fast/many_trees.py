"""The cofactors of many graphs that have the same edges with different weights.

The elimination of `trees` runs on all of the graphs at once, modulo primes whose product exceeds
any cofactor, and the Chinese remainder theorem gives the integers.
"""

from collections import defaultdict
from dataclasses import dataclass
from functools import cache, lru_cache
from math import prod

import numpy as np
from gmpy2 import prev_prime

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.arithmetic.fast.trees import ROOT, Edge, count_trees, eliminations

PRIME_BITS = 31
"""A sum of two products of residues then fits in 64 bits."""
_NO_EDGE = -1
"""The last row of the table of weights, which stays 0."""

# glibc keeps freed memory only up to the size of the largest block that it has seen freed. Without
# this one, which is never touched, faulting pages in again for each prime takes half of the time.
np.empty(2**24, np.uint8)


@dataclass(frozen=True)
class _Step:
    """One state's elimination, as rows of the table of weights.

    `leaving` are the state's edges. `changed` are all edges of the states that lead to it, which
    number `sources`; each gains the path through the state, `entering` and then `onward`.
    """

    leaving: Array
    changed: Array
    entering: Array
    onward: Array
    sources: int


@lru_cache(maxsize=8)
def _steps(edges: tuple[Edge, ...]) -> tuple[list[_Step], int]:
    """Plan the elimination, and count the rows that its table needs. `edges` get the first."""
    places: defaultdict[int, dict[int, int]] = defaultdict(dict)
    for place, (source, destination) in enumerate(edges):
        if source != destination:
            places[source][destination] = place
    steps, used = [], len(edges)
    for state, sources, destinations in eliminations(edges):
        changes, leaving = [], places[state]
        for source in sources:
            row = places[source]
            entering = row.pop(state)
            for to in destinations - row.keys() - {source}:
                row[to], used = used, used + 1
            changes += [(place, entering, leaving.get(to, _NO_EDGE)) for to, place in row.items()]
        changed, entered, onward = np.array(changes, np.intp).reshape(-1, 3).T.copy()
        left = np.array(list(leaving.values()), np.intp)
        steps.append(_Step(left, changed, entered, onward, len(sources)))
    return steps, used + 1


def _reduced(values: Array, prime: int) -> Array:
    """Reduce in place. numpy divides by one number several times faster than it takes `%`."""
    multiples = values // prime
    multiples *= prime
    values -= multiples
    return values


def _inverses(values: Array, prime: int) -> Array:
    """Invert residues that are not 0, two for the price of one: 1/a is b/(ab)."""
    if len(values) <= 4:
        return np.array([pow(each, -1, prime) for each in values.tolist()], np.uint64)
    half = (len(values) + 1) // 2
    first, second = values[:half], values[-half:]
    both = _inverses(first * second % prime, prime)
    inverses = np.empty_like(values)
    inverses[:half], inverses[-half:] = both * second, both * first
    return _reduced(inverses, prime)


def _residues(edges: tuple[Edge, ...], weights: Array, prime: int) -> tuple[Array, Array]:
    """Return each graph's cofactor modulo a prime, and how many pivots came before one was 0.

    A residue means nothing unless that is all of them.
    """
    steps, rows = _steps(edges)
    table = np.zeros((rows, weights.shape[1]), np.uint64)
    table[: len(edges)] = weights
    # A last row of zeros gives every graph a first pivot that is 0.
    pivots = np.zeros((len(steps) + 1, weights.shape[1]), np.uint64)
    for pivot, step in zip(pivots, steps, strict=False):
        pivot += _reduced(table[step.leaving].sum(axis=0), prime)
        changed, through = table[step.changed], table[step.entering]
        changed *= pivot
        through *= table[step.onward]
        changed += through
        table[step.changed] = _reduced(changed, prime)
    # In place of dividing by a pivot, each source's row was multiplied by it. So the product of
    # the pivots is too large by each pivot to the power of its sources.
    product, excess = np.ones((2, weights.shape[1]), np.uint64)
    for power in range(max((step.sources for step in steps), default=0), -1, -1):
        for pivot, step in zip(pivots, steps, strict=False):
            if step.sources == power:
                product = _reduced(product * pivot, prime)
        if power:
            excess = _reduced(excess * product, prime)
    residues = _reduced(product * _inverses(np.maximum(excess, 1), prime), prime)
    return residues, pivots.argmin(axis=0)


@cache
def _prime_below(bound: int) -> int:
    return int(prev_prime(bound))


def _primes_for(edges: tuple[Edge, ...], weights: Array) -> list[int]:
    """Return primes whose product exceeds every minor, since a tree picks one edge per state."""
    degrees: defaultdict[int, int] = defaultdict(int)
    for (source, destination), most in zip(edges, weights.max(axis=1).tolist(), strict=True):
        if source not in (ROOT, destination):
            degrees[source] += most
    bound = prod(max(degree, 1) for degree in degrees.values())
    primes = [_prime_below(2**PRIME_BITS)]
    while prod(primes) <= bound:
        primes.append(_prime_below(primes[-1]))
    return primes


def count_many_trees(edges: tuple[Edge, ...], weights: Array) -> Array:
    """Return the cofactors as Python integers. The axes of `weights` are edge and graph.

    The edges are distinct, and the weights are below 2^31.
    """
    primes = _primes_for(edges, weights)
    modulus, counts, stops = prod(primes), np.zeros(weights.shape[1], object), []
    for prime in primes:
        residues, stop = _residues(edges, weights, prime)
        others = modulus // prime
        counts += (residues * pow(others, -1, prime) % prime).astype(object) * others
        stops.append(stop)
    counts %= modulus
    # A pivot that is the first to vanish modulo every prime is truly 0. One that vanishes modulo
    # only some is a multiple of those by chance, and that graph is done again in integers.
    earliest, latest = np.min(stops, axis=0), np.max(stops, axis=0)
    counts[latest < len(_steps(edges)[0])] = 0
    for graph in np.flatnonzero(earliest != latest):
        counts[graph] = count_trees(dict(zip(edges, weights[:, graph].tolist(), strict=True)))
    return counts
