"""Whether the pattern of random gaps and stalls can change a design's answer to its samples."""

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.subjects.circuit.clock_graph import ClockGraph
from fairdie_conformance.subjects.circuit.timing import LONGEST_GAP


def _united(leaders: Array, first: Array, second: Array) -> Array:
    """Put each of some nodes in one set with its partner. A set is named by its least node."""
    while (apart := leaders[first] != leaders[second]).any():
        ones, others = leaders[first[apart]], leaders[second[apart]]
        leaders[np.maximum(ones, others)] = np.minimum(ones, others)
        while (leaders[leaders] != leaders).any():
            leaders = leaders[leaders]
    return leaders


def patterns_ignored(graph: ClockGraph) -> bool:
    """Prove that the output is one function of the samples, whatever the gaps and stalls.

    Take nodes as alike if a clock with no sample leads from one to the other, or if one sample
    leads to them from nodes that are alike. Only samples may emit, and the same from all those.
    """
    if graph.emissions[~graph.has_sample].any():
        return False
    if not graph.can_reach(graph.has_sample).all():
        return False
    count, values = len(graph.successors), graph.bench.device.coding.in_values
    resting = np.nonzero(~graph.has_sample)
    leaders = _united(np.arange(count), resting[0], graph.successors[resting])
    nodes, moves = np.nonzero(graph.has_sample)
    successors, emissions = graph.successors[nodes, moves], graph.emissions[nodes, moves]
    examples = np.zeros((count, values), np.int32)
    while True:
        kinds = leaders[nodes], moves % values
        examples[kinds] = np.arange(len(nodes))
        if (emissions != emissions[examples[kinds]]).any():
            return False
        partners = successors[examples[kinds]]
        if (leaders[successors] == leaders[partners]).all():
            return True
        leaders = _united(leaders, successors, partners)


def settling_gap(graph: ClockGraph) -> int | None:
    """Return after how many idle clocks every time-out has run out, under gaps at random."""
    idle = graph.successors[:, graph.bench.device.coding.in_values]
    nodes = np.arange(len(idle))
    for gap in range(LONGEST_GAP + 1):
        if len(following := np.unique(idle[nodes])) == len(nodes):
            return gap
        nodes = following
    return None
