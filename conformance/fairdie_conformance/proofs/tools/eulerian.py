"""Counting a class as the Eulerian trails of its transition multigraph.

Each transition made is one edge, labelled with its symbol. Trails that differ only in the order of
parallel edges with one label spell the same sequence, and count once.
"""

from collections.abc import Mapping
from math import factorial, prod
from typing import TypeAlias

import networkx as nx
from sympy import ZZ
from sympy.polys.matrices import DomainMatrix

from fairdie.model import Symbols

Graph: TypeAlias = "nx.MultiDiGraph[Symbols]"

_OUTSIDE = (-1,)


def _multigraph(start: Symbols, counts: Mapping[Symbols, int]) -> Graph:
    graph: Graph = nx.MultiDiGraph()
    graph.add_node(start)
    for step, count in counts.items():
        graph.add_edges_from([(step[:-1], step[1:], {"symbol": step[-1]})] * count)
    return graph


def walked_count(start: Symbols, counts: Mapping[Symbols, int]) -> int:
    """Count the trails from `start` that use every edge, by walking each of them."""
    graph = _multigraph(start, counts)

    def trails(state: Symbols, unused: int) -> int:
        edges = graph.out_edges(state, keys=True, data=True)
        exits = {data["symbol"]: (end, edge) for _, end, edge, data in edges}
        total = 0 if unused else 1
        for symbol, (end, edge) in exits.items():
            graph.remove_edge(state, end, edge)
            total += trails(end, unused - 1)
            graph.add_edge(state, end, edge, symbol=symbol)
        return total

    return trails(start, graph.number_of_edges())


def best_count(start: Symbols, counts: Mapping[Symbols, int]) -> int:
    """Count the same trails by the BEST theorem.

    A path through one outside node closes each trail into exactly one circuit. The spanning trees
    come from an integer determinant, because networkx counts them in floating point.
    """
    graph = _multigraph(start, counts)
    states = list(graph)
    graph.add_edge(_OUTSIDE, start)
    end = max(states, key=lambda state: graph.in_degree(state) - graph.out_degree(state))
    graph.add_edge(end, _OUTSIDE)
    if not nx.is_eulerian(graph):
        return 0
    laplacian = [
        [
            graph.out_degree(row) * (row == column) - graph.number_of_edges(row, column)
            for column in states
        ]
        for row in states
    ]
    trees = int(DomainMatrix.from_list(laplacian, ZZ).det())
    circuits = trees * prod(factorial(graph.out_degree(state) - 1) for state in states)
    return circuits // prod(map(factorial, counts.values()))
