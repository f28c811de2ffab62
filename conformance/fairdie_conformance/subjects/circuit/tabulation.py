"""From a graph of clocks to the machine that a proof takes, which steps by letters."""

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.subjects.circuit.clock_graph import ClockGraph
from fairdie_conformance.subjects.circuit.exploration import TooManyStatesError
from fairdie_conformance.subjects.circuit.runs import ENDLESS_OUTPUT
from fairdie_conformance.subjects.machine import BARRED, STATE_LIMIT, STEP_LIMIT, Machine
from fairdie_conformance.support.errors import UndecidedError

Tables = tuple[Array, Array]
"""Successors and emissions, on the axes (state, letter)."""


def _stuck(graph: ClockGraph) -> Array:
    """Tell for each node whether it lies on a cycle on which no sample is ever taken."""
    nodes, takes_sample = np.arange(len(graph.successors)), graph.has_sample[:, 0]
    ahead = np.where(takes_sample, nodes, graph.successors[:, 0])
    for _ in range(len(nodes).bit_length()):
        ahead = ahead[ahead]
    stuck = np.zeros_like(takes_sample)
    stuck[ahead] = ~takes_sample[ahead]
    if graph.emissions[stuck].any():
        raise UndecidedError(ENDLESS_OUTPUT)
    return stuck


def _by_source(graph: ClockGraph, letters: int) -> Tables:
    """Join each letter of the source with the clocks after it on which nothing is left to chance.

    Idle data is known not to matter, so it is 0. A design that is stuck ignores all later letters.
    """
    is_state = graph.has_sample[:, 0] | _stuck(graph)
    successors, emissions = (at[is_state, :letters] for at in (graph.successors, graph.emissions))
    while (passing := ~is_state[successors]).any():
        later = np.where(passing, graph.emissions[successors, 0], 0)
        emissions = graph.words.followed(emissions, later)
        successors = np.where(passing, graph.successors[successors, 0], successors)
    return (np.cumsum(is_state, dtype=np.int32) - 1)[successors], emissions


def _by_reader(graph: ClockGraph, letters: int) -> Tables:
    """Begin each clock with the reader's letter. Any letter of the source's follows it."""
    nodes, offers = len(graph.successors), np.flatnonzero(graph.has_sample[:, 0])
    successors = np.full((nodes + 2 * len(offers), letters + 2), BARRED, np.int32)
    emissions = np.zeros_like(successors)
    for table, moves in ((successors, graph.successors), (emissions, graph.emissions)):
        by_reader = moves.reshape(nodes, 2, -1)
        table[:nodes, letters:] = by_reader[:, :, 0]
        table[nodes:, :letters] = by_reader[offers, :, :letters].reshape(-1, letters)
    successors[offers, letters:] = np.arange(nodes, len(successors)).reshape(-1, 2)
    emissions[offers, letters:] = 0
    return successors, emissions


def _bit_by_bit(successors: Array, emissions: Array, values: int) -> Tables:
    """Read each word of `in` as its bits, through a binary tree that is numbered as a heap."""
    states, roots = len(successors), np.flatnonzero(successors[:, 0] != BARRED)
    total = states + len(roots) * (values - 2)
    if total > STATE_LIMIT:
        raise TooManyStatesError(len(roots))
    inner = np.arange(states, total).reshape(len(roots), -1)
    trees = np.column_stack([roots, inner]).ravel()
    new_successors = np.full((total, successors.shape[1] - values + 2), BARRED, np.int32)
    new_emissions = np.zeros_like(new_successors)
    new_successors[:states, 2:], new_emissions[:states, 2:] = (
        successors[:, values:],
        emissions[:, values:],
    )
    new_successors[trees, :2] = np.hstack([inner, successors[roots, :values]]).reshape(-1, 2)
    new_emissions[trees, :2] = np.hstack([0 * inner, emissions[roots, :values]]).reshape(-1, 2)
    return new_successors, new_emissions


def machine_of(graph: ClockGraph) -> Machine:
    """Tabulate a graph in which idle data does not matter, or raise TooManyStatesError."""
    timing, coding = graph.bench.timing, graph.bench.device.coding
    tabulate = _by_reader if timing.at_random and timing.stalls_vary else _by_source
    source_letters = coding.in_values + (timing.at_random and timing.gaps_vary)
    successors, emissions = tabulate(graph, source_letters)
    if coding.symbols_per_word > 1:
        successors, emissions = _bit_by_bit(successors, emissions, coding.in_values)
    if len(successors) > STATE_LIMIT or successors.size > STEP_LIMIT:
        raise TooManyStatesError(len(graph.successors))
    # A word that no step emits would mislead the proof about the size of its marks.
    used = np.union1d([0], emissions)
    return Machine(
        alphabet=coding.alphabet,
        base=coding.base,
        successors=successors,
        emissions=np.searchsorted(used, emissions).astype(np.int32),
        words=tuple(graph.words.listed[each] for each in used),
        name=graph.bench.timing_name or timing.name(has_gaps=True),
    )
