"""Breadth-first search of a graph that is given as arrays."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array

START, UNREACHED = -1, -2


@dataclass(frozen=True, eq=False)
class Edges:
    """Edge i leads from the node `sources[i]` to `targets[i]`."""

    nodes: int
    sources: Array
    targets: Array

    @cached_property
    def _by_source(self) -> tuple[Array, Array]:
        order = np.argsort(self.sources, kind="stable")
        return order, np.searchsorted(self.sources[order], np.arange(self.nodes + 1))

    def reversed(self) -> "Edges":
        return Edges(self.nodes, self.targets, self.sources)

    def leaving(self, nodes: Array) -> tuple[Array, Array]:
        """Return the edges that leave some nodes, and for each the place of its node."""
        order, firsts = self._by_source
        counts = firsts[nodes + 1] - firsts[nodes]
        places = np.repeat(np.arange(len(nodes)), counts)
        within = np.arange(len(places)) - (np.cumsum(counts) - counts)[places]
        return order[firsts[nodes][places] + within], places

    def search(self, starts: Array) -> tuple[Array, list[Array]]:
        """Return the edge that first reaches each node, and the nodes at each distance."""
        via, levels = np.full(self.nodes, UNREACHED), [np.unique(starts)]
        via[starts] = START
        while len(levels[-1]):
            edges = self.leaving(levels[-1])[0]
            edges = edges[via[self.targets[edges]] == UNREACHED]
            reached, first = np.unique(self.targets[edges], return_index=True)
            via[reached] = edges[first]
            levels.append(reached)
        return via, levels[:-1]

    def reached(self, starts: Array) -> Array:
        """Tell which nodes can be reached."""
        found: Array = self.search(starts)[0] != UNREACHED
        return found

    def path(self, via: Array, node: int) -> tuple[int, list[int]]:
        """Return the start from which a search reached a node, and the edges on the way."""
        edges = []
        while via[node] != START:
            edges.append(int(via[node]))
            node = int(self.sources[edges[-1]])
        return node, edges[::-1]


def edges_of(table: Array) -> Edges:
    """Return the graph of a table of successors. Negative entries lead nowhere."""
    sources, letters = np.nonzero(table >= 0)
    return Edges(len(table), sources, table[sources, letters])
