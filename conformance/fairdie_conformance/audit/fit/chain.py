"""The transitions that a capture makes at some order. Only those that occur are counted."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array, run_starts
from fairdie_conformance.arithmetic.digits import expanded
from fairdie_conformance.arithmetic.fast.order import Counts, best_order, code_length
from fairdie_conformance.audit.samples import CHUNK, Samples, type_below
from fairdie_conformance.claims import limits
from fairdie_conformance.support.errors import UndecidedError

MOST_CELLS = 2**24


def _words(samples: Samples, width: int, start: int, stop: int) -> Array:
    """Write the `width` samples that end at each position as one number, the newest last."""
    kind = type_below(samples.alphabet**width + 1)
    window, words = samples.read(start - width + 1, stop), np.zeros(stop - start, kind)
    for offset in range(width):
        words *= samples.alphabet
        words += window[offset : offset + len(words)]
    return words


def _merged(words: Array, counts: Array) -> tuple[Array, Array]:
    """Add up the counts of equal words, and sort them."""
    order = np.argsort(words, kind="stable")
    starts = run_starts(words[order])
    return words[order][starts], np.add.reduceat(counts[order], starts)


def _word_counts(samples: Samples, width: int, first: int) -> tuple[Array, Array]:
    """Return the words that end at `first` or later, in order, and how often each does."""
    words = counts = np.zeros(0, np.int64)
    for start, stop in samples.spans(first):
        chunk = _words(samples, width, start, stop)
        if samples.alphabet**width <= CHUNK:
            table = np.bincount(chunk)
            new, times = np.flatnonzero(table), table[table > 0]
        else:
            new, times = np.unique(chunk, return_counts=True)
        words, counts = _merged(np.concatenate([words, new]), np.concatenate([counts, times]))
        if len(words) > MOST_CELLS:
            raise UndecidedError(
                f"at order {width - 1}, more than {MOST_CELLS:,} different transitions occur, "
                "which is past the limit; try a lower --order, or fewer --bits"
            )
    return words, counts


def _places(known: Array, words: Array) -> Array:
    """Return the index of each word among the sorted `known` ones."""
    if known[-1] == len(known) - 1:
        return words
    if known[-1] > CHUNK:
        return np.searchsorted(known, words)
    table = np.zeros(known[-1] + 1, type_below(len(known)))
    table[known] = np.arange(len(known))
    return table.take(words)


@dataclass(frozen=True)
class Chain:
    """`transitions` are words of order + 1 samples, sorted; `counts` runs beside them.

    The first `order` samples only set the state, so the tests hold for any initial state.
    """

    samples: Samples
    order: int
    transitions: Array
    counts: Array

    @cached_property
    def states(self) -> Array:
        words = self.transitions // self.samples.alphabet
        found: Array = words[run_starts(words)]
        return found

    @cached_property
    def origins(self) -> Array:
        """The index in `states` from which each transition starts."""
        return np.searchsorted(self.states, self.transitions // self.samples.alphabet)

    @cached_property
    def visits(self) -> Array:
        """How often each state is left."""
        return np.bincount(self.origins, self.counts).astype(np.int64)

    @cached_property
    def bits(self) -> float:
        """The length of the capture under the source of this order that fits it best."""
        return code_length((self.visits.tolist(), self.counts.tolist()))

    @cached_property
    def shortenings(self) -> list[tuple[Array, Array]]:
        """Say how states merge as each loses its oldest sample, and again, down to order 0.

        Each step is an arrangement that brings equal states together, and where each group starts.
        """
        states, steps = self.states, []
        for order in reversed(range(self.order)):
            shorter = states % self.samples.alphabet**order
            by_suffix = np.argsort(shorter, kind="stable")
            starts = run_starts(shorter[by_suffix])
            states = shorter[by_suffix][starts]
            steps.append((by_suffix, starts))
        return steps

    def spans(self) -> Iterator[tuple[int, int]]:
        return self.samples.spans(self.order)

    def states_at(self, start: int, stop: int) -> Array:
        """Return the index of the state before each sample."""
        return _places(self.states, _words(self.samples, self.order, start - 1, stop - 1))

    def transitions_at(self, start: int, stop: int) -> Array:
        """Return the index of the transition that each sample makes."""
        return _places(self.transitions, _words(self.samples, self.order + 1, start, stop))

    def symbols_of(self, state: int) -> list[int]:
        """Return the samples that make up a state, given by its word, the oldest first."""
        return list(expanded(state, self.samples.alphabet, self.order))


def chain_of(samples: Samples, order: int) -> Chain:
    return Chain(samples, order, *_word_counts(samples, order + 1, order))


def highest_order(alphabet: int) -> int:
    """Return the highest order that can be claimed."""
    order = 0
    while order < limits.ORDER and alphabet ** (order + 2) <= 2**limits.TRANSITION_BITS:
        order += 1
    return order


def entropies(samples: Samples, claimed: int, beta: Fraction) -> tuple[list[float], int]:
    """Return the empirical conditional entropy of the first few orders, and the estimated order.

    These are the paper's, with an all-zero past.
    """
    alphabet, occurring = samples.alphabet, max(int(np.count_nonzero(samples.counts)), 2)
    orders = range(highest_order(alphabet) + 1)
    highest = max(order for order in orders if occurring ** (order + 1) <= MOST_CELLS)
    # One pass at this order serves all below it.
    shared = max(order for order in orders if alphabet ** (order + 1) <= CHUNK // 2)
    words_at = cache(lambda order: _word_counts(samples, order + 1, 0))

    @cache
    def counts_at(order: int) -> Counts:
        words, counts = words_at(max(order, shared))
        if order < shared:
            table = np.bincount(words % alphabet ** (order + 1), counts).astype(np.int64)
            words, counts = np.flatnonzero(table), table[table > 0]
        return np.add.reduceat(counts, run_starts(words // alphabet)).tolist(), counts.tolist()

    estimate = best_order(lambda order: counts_at(min(order, highest)), alphabet, beta)
    shown = range(min(max(claimed, estimate) + 2, highest) + 1)
    return [code_length(counts_at(order)) / samples.length for order in shown], estimate
