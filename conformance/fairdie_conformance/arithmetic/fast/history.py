"""The terms of `growth` for a sequence that is known whole, worked out in arrays.

A `Walk` pays for a whole adjugate at each symbol. Here each cofactor that the rank needs is a
determinant of its own, which is far cheaper in a sparse graph, and many are taken together.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array, run_starts
from fairdie_conformance.arithmetic.fast.growth import Term
from fairdie_conformance.arithmetic.fast.many_trees import count_many_trees
from fairdie_conformance.arithmetic.fast.trees import Edge, check_visited, count_trees

_TABLE_ENTRIES = 2**18  # Counts by edge and step: a megabyte at a time.


@dataclass(frozen=True)
class History:
    """A sequence as a walk. Each step adds an edge from its state to the one before.

    States and edges are numbered as they first occur.
    """

    edges: tuple[Edge, ...]
    smaller: Array
    """For each edge, the one that leaves the same state with the next smaller symbol, or -1."""
    added: Array
    """For each step, its edge."""
    visits: Array
    """For each step, how often its state has occurred before."""
    uses: Array
    """For each step, how often its edge has occurred before."""

    @property
    def cofactor(self) -> int:
        return count_trees(dict(zip(self.edges, np.bincount(self.added).tolist(), strict=True)))


def _numbered(codes: Array) -> tuple[Array, Array]:
    """Number codes as they first occur, and count how often each has occurred before."""
    # numpy sorts narrow integers in linear time.
    order = np.argsort(codes.astype(np.min_scalar_type(codes.max())), kind="stable")
    starts = run_starts(codes[order])
    runs = np.diff(starts, append=len(codes))
    numbers, earlier = np.empty((2, len(codes)), np.intp)
    numbers[order] = np.repeat(order[starts].argsort().argsort(), runs)
    earlier[order] = np.arange(len(codes)) - np.repeat(starts, runs)
    return numbers, earlier


def history_of(symbols: Sequence[int], alphabet: int, order: int) -> History:
    """Read `order` symbols of initial state, and at least one more. A state must fit 63 bits."""
    past = np.array(symbols, np.int64)
    codes = np.zeros(len(past) - order + 1, np.int64)
    for shift in range(order):
        codes = codes * alphabet + past[shift : shift + len(codes)]
    states, visits = _numbered(codes)
    check_visited(states.max() + 1)
    keys = states[1:] * alphabet + past[:-order]
    added, uses = _numbered(keys)
    firsts = np.flatnonzero(uses == 0)
    sources, by_key = states[firsts + 1], keys[firsts].argsort()
    same_state = sources[by_key[1:]] == sources[by_key[:-1]]
    smaller = np.full(len(firsts), -1)
    smaller[by_key[1:][same_state]] = by_key[:-1][same_state]
    edges = tuple(zip(sources.tolist(), states[firsts].tolist(), strict=True))
    return History(edges, smaller, added, visits[1:], uses)


def _smaller_edges(history: History, counts: Array, added: Array) -> Iterator[tuple[Array, Array]]:
    """Pair steps with the edges in use that leave their states with a smaller symbol, in rounds."""
    steps, others = np.arange(len(added)), history.smaller[added]
    while len(steps := steps[others >= 0]):
        others = others[others >= 0]
        used = others < len(counts)
        used[used] = counts[others[used], steps[used]] > 0
        if used.any():
            yield steps[used], others[used]
        others = history.smaller[others]


def _skipped(history: History, counts: Array, added: Array, openers: Array) -> Array:
    """Return what each of some steps skips. The axes of `counts` are edge and step."""
    skipped, edges = np.zeros(len(added), object), history.edges[: len(counts)]
    # Only a loop can be added twice running, and a loop changes no cofactor.
    anew = np.diff(added, prepend=-1) != 0
    for steps, others in _smaller_edges(history, counts, added):
        fresh = anew[steps]
        # A state that is yet to occur keeps its first edge, which changes no cofactor either.
        weights = np.maximum(counts.take(steps[fresh], axis=1), openers[: len(edges), None])
        weights[others[fresh], np.arange(weights.shape[1])] -= 1
        cofactors = count_many_trees(edges, weights)[np.cumsum(fresh) - 1]
        skipped[steps] += cofactors * counts[others, steps]
    return skipped


def _batches(history: History) -> Iterator[Iterator[Term]]:
    openers = np.zeros(len(history.edges), np.int32)
    openers[history.added[history.visits == 0]] = 1
    before = np.zeros(len(history.edges), np.int32)
    size = max(_TABLE_ENTRIES // len(history.edges), 1)
    for start in range(0, len(history.added), size):
        steps = slice(start, start + size)
        added = history.added[steps]
        counts = np.zeros((len(history.edges), len(added)), np.int32)
        counts[added, np.arange(len(added))] = 1
        counts[:, 0] += before
        before = np.cumsum(counts, axis=1, out=counts)[:, -1]
        skipped = _skipped(history, counts[: np.count_nonzero(before)], added, openers)
        ups, downs = np.maximum(history.visits[steps], 1), history.uses[steps] + 1
        yield zip(ups.tolist(), downs.tolist(), skipped.tolist(), strict=True)


def history_terms(history: History) -> Iterator[Term]:
    """Yield what `Walk.terms` would."""
    return chain.from_iterable(_batches(history))
