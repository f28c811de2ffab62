"""The states, of machine and source, in which a word can begin, less those that only rename it."""

from dataclasses import dataclass

import numpy as np

from fairdie import Model
from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.findings.sources import OfSources
from fairdie_conformance.gate.entropy.program import TooLargeError
from fairdie_conformance.gate.streams.edges import UNREACHED, edges_of
from fairdie_conformance.gate.streams.next_word import NextWord
from fairdie_conformance.gate.streams.pairs import pairs_of
from fairdie_conformance.gate.streams.timing import Settled

_IMAGES_AT_ONCE = 2**22
_RENAMING_WORK = 2**28
"""A few seconds, which merge the states of a 12-bit CRC. What is left unmerged is only slower."""


@dataclass(frozen=True)
class Beginning:
    """A node of the next word's automaton with a state of the source, and a shortest way there."""

    node: int
    context: int
    first_context: int
    letters: tuple[int, ...]


def _rename(automaton: NextWord, levels: list[Array], via: Array, others: Array) -> Array:
    """Tell which other nodes give the words of a search's start on all inputs, but renamed.

    Each node that the start leads to has an image: where the same input leads from the other node.
    """
    table, nodes = automaton.table, np.concatenate(levels)
    place = np.zeros(len(table), np.intp)
    place[nodes] = np.arange(len(nodes))
    images = np.zeros((len(nodes), len(others)), table.dtype)
    images[0] = others
    for level in levels[1:]:
        parents, symbols = np.divmod(via[level], table.shape[1])
        images[place[level]] = table[images[place[parents]], symbols[:, None]]
    steps_agree = table[images] == images[place[table[nodes]]].transpose(0, 2, 1)

    digits = automaton.digits_at
    sizes_agree = digits[images] == digits[nodes, None]
    words = np.sort(images[digits[nodes] > 0], axis=0)
    stay_apart = words[1:] != words[:-1]
    agree: Array = steps_agree.all(axis=(0, 2)) & sizes_agree.all(axis=0) & stay_apart.all(axis=0)
    return agree


def _representatives(automaton: NextWord, nodes: Array) -> Array:
    """Return, for each node of the automaton, one that stands for it. Only `nodes` are merged."""
    edges, work = edges_of(automaton.table), _RENAMING_WORK
    standing = np.arange(len(automaton.table))
    while len(nodes) > 1 and work > 0:
        via, levels = edges.search(nodes[:1])
        size = sum(map(len, levels)) * automaton.table.shape[1]
        others = nodes[1 : 1 + _RENAMING_WORK // size]
        parts = np.array_split(others, -(-len(others) * size // _IMAGES_AT_ONCE))
        alike = others[np.concatenate([_rename(automaton, levels, via, each) for each in parts])]
        standing[alike] = nodes[0]
        work -= len(others) * size + len(via) + 10_000 * len(levels)
        nodes = nodes[1:][standing[nodes[1:]] == nodes[1:]]
    return standing


def beginnings(settled: Settled, model: Model, most: int) -> list[Beginning]:
    """List the beginnings after which a word can come, nearest first, or raise TooLargeError."""
    automaton, pairs = settled.next_word, pairs_of(settled.machine, model)
    edges = pairs.edges
    via, levels = edges.search(pairs.starts)
    by_distance = edges.leaving(np.concatenate(levels))[0]
    entering = by_distance[pairs.of_steps(settled.begins_word)[by_distance]]
    # A start is entered by no edge.
    last_edges = np.concatenate([np.full(len(pairs.starts), UNREACHED), entering])
    reached = np.concatenate([pairs.starts, edges.targets[entering]])

    states, contexts = np.divmod(reached, pairs.contexts)
    nodes = automaton.of_state[states]
    nodes_in_order = nodes[np.sort(np.unique(nodes, return_index=True)[1])]
    kinds = _representatives(automaton, nodes_in_order)[nodes]
    firsts = np.sort(np.unique(kinds * pairs.contexts + contexts, return_index=True)[1])
    firsts = firsts[nodes[firsts] != automaton.ends[-1]]
    if len(firsts) > most:
        raise TooLargeError(OfSources.TOO_MANY_STATES)

    def beginning(at: int) -> Beginning:
        start, path = int(reached[at]), list[int]()
        if last_edges[at] != UNREACHED:
            start, path = edges.path(via, int(edges.sources[last_edges[at]]))
            path.append(int(last_edges[at]))
        letters = tuple(pairs.letters[path].tolist())
        return Beginning(int(kinds[at]), int(contexts[at]), start % pairs.contexts, letters)

    return [beginning(at) for at in firsts.tolist()]
