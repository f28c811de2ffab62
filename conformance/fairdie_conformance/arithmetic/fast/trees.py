"""Whittle's cofactor of one graph: the number of its spanning trees that lead to the root.

It is the determinant of the Laplacian without the root's row and column. Gaussian elimination on
a Laplacian takes a state out and joins each edge that entered it to each that left it. The pivot
is the weight that left it, and loops do not count. Nothing is subtracted, so a pivot is 0 only if
some state cannot reach the root, and then there is no tree.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping

from gmpy2 import divexact, mpz

from fairdie_conformance.support.errors import InputError

ROOT = 0
VISITED_STATES = 512  # The time for a rank grows at least with the square of this.
Edge = tuple[int, int]
"""The numbers of the state that is left and of the state that is entered."""


def check_visited(states: int) -> None:
    """Refuse a graph whose cofactors would take too long."""
    if states > VISITED_STATES:
        raise InputError(
            f"an input visits more states than the limit of {VISITED_STATES}; "
            "use a lower order or shorter blocks"
        )


def eliminations(edges: Iterable[Edge]) -> Iterator[tuple[int, set[int], set[int]]]:
    """Yield each state but the root, with the states that then lead to it and that it leads to.

    Taking first the state that joins the fewest pairs keeps the graph sparse (Markowitz's rule).
    """
    sources: defaultdict[int, set[int]] = defaultdict(set)
    destinations: defaultdict[int, set[int]] = defaultdict(set)
    states = set()
    for source, destination in edges:
        states |= {source, destination}
        if source not in (ROOT, destination):
            sources[destination].add(source)
            destinations[source].add(destination)
    pairs = {each: len(sources[each]) * len(destinations[each]) for each in states - {ROOT}}
    while pairs:
        state = min(pairs, key=pairs.__getitem__)
        del pairs[state]
        before, after = sources[state], destinations[state]
        yield state, before, after
        for each in before:
            destinations[each] = (destinations[each] | after) - {each, state}
        for each in after:
            sources[each] = (sources[each] | before) - {each, state}
        for each in (before | after) - {ROOT}:
            pairs[each] = len(sources[each]) * len(destinations[each])


def count_trees(weights: Mapping[Edge, int]) -> int:
    """Return the cofactor of the graph that has so many copies of each edge."""
    rows: defaultdict[int, dict[int, int]] = defaultdict(dict)
    for (source, destination), weight in weights.items():
        if source != destination:
            rows[source][destination] = weight
    # Bareiss's method keeps to integers: `minor` is the product of the pivots so far, and a row
    # holds its true weights times what `minor` was when the row last changed.
    minor, scales = mpz(1), dict.fromkeys(rows, 1)
    for state, sources, _ in eliminations(weights):
        onward = {to: divexact(weight * minor, scales[state]) for to, weight in rows[state].items()}
        minor = sum(onward.values())
        if not minor:
            return 0
        for source in sources:
            row, scale = rows[source], scales[source]
            entering = row.pop(state)
            rows[source] = {
                to: divexact(row.get(to, 0) * minor + entering * onward.get(to, 0), scale)
                for to in (row.keys() | onward.keys()) - {source}
            }
            scales[source] = minor
    return int(minor)
