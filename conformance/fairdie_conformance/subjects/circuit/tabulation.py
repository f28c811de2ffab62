"""From a graph of clocks to the machine that a proof takes, which steps by samples."""

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.subjects.circuit.exploration import (
    ClockGraph,
    TooManyStatesError,
)
from fairdie_conformance.subjects.machine import (
    BARRED,
    STATE_LIMIT,
    STEP_LIMIT,
    Digits,
    Machine,
    joined,
)


def _followed(first: Array, second: Array, words: dict[Digits, int], base: int) -> Array:
    """Return the emissions that are one and then another. New ones are added to `words`."""
    listed = list(words)
    pairs, places = np.unique(first.astype(np.int64) * len(listed) + second, return_inverse=True)
    both = (
        joined([listed[at] for at in divmod(pair, len(listed))], base) for pair in pairs.tolist()
    )
    numbers = np.array([words.setdefault(each, len(words)) for each in both], np.int32)
    return numbers[places].reshape(first.shape)


def _by_samples(graph: ClockGraph, words: dict[Digits, int]) -> tuple[Array, Array]:
    """Join each sample with the gap after it. Idle data is known not to matter, so it is 0."""
    takes_sample, base = graph.has_sample[:, 0], graph.bench.device.coding.base
    successors, emissions = graph.successors[takes_sample], graph.emissions[takes_sample]
    while (waiting := ~takes_sample[successors]).any():
        later = np.where(waiting, graph.emissions[successors, 0], 0)
        if later.any():
            emissions = _followed(emissions, later, words, base)
        successors = np.where(waiting, graph.successors[successors, 0], successors)
    return (np.cumsum(takes_sample, dtype=np.int32) - 1)[successors], emissions


def _bit_by_bit(successors: Array, emissions: Array, values: int) -> tuple[Array, Array]:
    """Read each word of `in` as its bits, through a binary tree of states for each state.

    The tree is numbered as a heap. An idle clock comes between words, so only at its root.
    """
    states, inner, idle = len(successors), values - 1, successors.shape[1] - values
    if states * inner > STATE_LIMIT:
        raise TooManyStatesError
    roots = np.arange(states, dtype=np.int32)[:, None] * inner
    silent = np.zeros((states, inner - 1), np.int32)
    children = np.hstack([roots + np.arange(1, inner), successors[:, :values] * inner])
    new_successors = np.full((states * inner, 2 + idle), BARRED, np.int32)
    new_emissions = np.zeros_like(new_successors)
    new_successors[:, :2] = children.reshape(-1, 2)
    new_emissions[:, :2] = np.hstack([silent, emissions[:, :values]]).reshape(-1, 2)
    new_successors[::inner, 2:] = successors[:, values:] * inner
    new_emissions[::inner, 2:] = emissions[:, values:]
    return new_successors, new_emissions


def machine_of(graph: ClockGraph) -> Machine:
    """Tabulate a graph in which idle data does not matter, or raise TooManyStatesError."""
    timing, coding = graph.bench.timing, graph.bench.device.coding
    words = {word: number for number, word in enumerate(graph.words)}
    if timing.at_random:
        letters = coding.in_values + 1
        successors, emissions = graph.successors[:, :letters], graph.emissions[:, :letters]
    else:
        successors, emissions = _by_samples(graph, words)
    if coding.symbols_per_word > 1:
        successors, emissions = _bit_by_bit(successors, emissions, coding.in_values)
    if len(successors) > STATE_LIMIT or successors.size > STEP_LIMIT:
        raise TooManyStatesError
    return Machine(
        alphabet=coding.alphabet,
        base=coding.base,
        successors=successors,
        emissions=emissions,
        words=tuple(words),
        name=str(timing),
    )
