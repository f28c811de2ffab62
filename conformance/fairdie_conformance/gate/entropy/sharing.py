"""One diagram for the chances of all outcomes, in which equal futures share a node.

A CRC's chance of one value from one state is its chance of another value from another. Sharing that
work lets the bound on an 8-bit CRC keep terms of degree 8, where it could afford only 4.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.gate.entropy.diagram import Diagram
from fairdie_conformance.gate.entropy.program import Group, distinct_rows

_MOST_ENTRIES = 2**25
"""Sorting so many takes a few seconds."""
_LEAST_GAIN = 8


def scores_of(diagram: Diagram, group: Group, columns: Array) -> Array:
    """Axes: outcome, column. Column 0 has the range's chance as its mean; the others, excesses."""
    scores = np.zeros((diagram.outcomes, len(columns)))
    scores[group.members] = np.where(columns, -1 / group.size, 1)
    places = np.flatnonzero(columns)
    scores[group.members.start + columns[places] - 1, places] += 1
    return scores


def columns_of(group: Group) -> Array:
    return np.arange(group.size - group.absent + 1)


@dataclass(frozen=True, eq=False)
class Shared:
    """A node stands for pairs of a diagram's node and a column that have the same future."""

    successors: tuple[Array, ...]
    contexts: tuple[Array, ...]
    scores: Array
    roots: Array
    """Axes: start, column, the groups' one after another. A node of the first layer."""


@lru_cache(maxsize=2)
def shared(diagram: Diagram) -> Shared | None:
    """Merge equal futures from the last layer up, unless that takes too long or gains little."""
    groups, entries = diagram.program.groups, sum(each.size for each in diagram.successors)
    columns = diagram.outcomes + len(groups)
    if columns < _LEAST_GAIN or max(entries, diagram.outcomes) * columns > _MOST_ENTRIES:
        return None
    table = np.hstack([scores_of(diagram, each, columns_of(each)) for each in groups])
    scores, numbers = np.unique(table, return_inverse=True)
    nodes: Array = numbers.reshape(table.shape)
    layers, contexts = [], []
    for layer, own in zip(diagram.successors[::-1], diagram.contexts[::-1], strict=True):
        children = nodes[layer].transpose(1, 0, 2).reshape(layer.shape[1], -1)
        before = np.repeat(own, table.shape[1])
        first, numbers = distinct_rows([before, *children])
        nodes = numbers.reshape(len(layer), -1)
        layers.append(children[:, first].T)
        contexts.append(before[first])
    if _LEAST_GAIN * sum(each.size for each in layers) > entries * columns:
        return None
    return Shared(tuple(layers[::-1]), tuple(contexts[::-1]), scores[:, None], nodes)
