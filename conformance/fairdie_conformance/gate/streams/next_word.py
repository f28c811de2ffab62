"""What a machine's next word will be, as a function of the samples to come."""

from dataclasses import dataclass, replace

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.gate.machines.reshaping import merged
from fairdie_conformance.gate.streams.edges import edges_of
from fairdie_conformance.subjects.machine import BARRED, Digits, Machine

NO_WORD = -1


def spoken(machine: Machine) -> Array:
    """Axes: state, letter. The index of the word that a step emits, or NO_WORD."""
    is_word = np.array([digits > 0 for _, digits in machine.words])[machine.emissions]
    return np.where(is_word & (machine.successors != BARRED), machine.emissions, NO_WORD)


@dataclass(frozen=True, eq=False)
class NextWord:
    """An automaton that reads samples until it comes to an end node, where it stays.

    There is an end node for each of `words`, and one for the inputs after which no word comes.
    """

    table: Array
    """Axes: node, symbol."""
    ends: Array
    """The end node of each word, and last that of no word."""
    of_state: Array
    """The node of each state of the machine."""
    words: tuple[Digits, ...]
    base: int

    @property
    def word_at(self) -> Array:
        """For each node, the word that ends there, or NO_WORD."""
        found = np.full(len(self.table), NO_WORD)
        found[self.ends[:-1]] = np.arange(len(self.words))
        return found

    @property
    def digits_at(self) -> Array:
        """For each node, the digits of the word that ends there: 0 for no word, -1 if none ends."""
        found = np.full(len(self.table), -1)
        found[self.ends] = [*(digits for _, digits in self.words), 0]
        return found

    def certain_words(self) -> Array:
        """Return, for each state, the next word if no sample can change it, or else NO_WORD."""
        backwards = edges_of(self.table).reversed()
        via, levels = backwards.search(self.ends)
        possible = self.word_at
        for nodes in levels[1:]:
            possible[nodes] = possible[backwards.sources[via[nodes]]]
        forks = np.flatnonzero((possible[self.table] != possible[:, None]).any(axis=1))
        return np.where(backwards.reached(forks), NO_WORD, possible)[self.of_state]

    def merged(self) -> "NextWord":
        """Merge the nodes that no samples tell apart."""
        labels = np.zeros(self.table.shape, np.int32)
        labels[self.ends] = np.arange(1, len(self.ends) + 1)[:, None]
        alphabet, nodes = self.table.shape[1], tuple(range(len(self.table)))
        small = merged(
            Machine(
                alphabet=alphabet,
                base=2,
                successors=self.table,
                emissions=labels,
                words=(),
                starts=nodes,
            )
        )
        blocks = np.array(small.starts)
        ends, of_state = blocks[self.ends], blocks[self.of_state]
        return replace(self, table=small.successors, ends=ends, of_state=of_state)


def next_word(machine: Machine, prefer_idle: bool = False) -> NextWord:
    """Follow a machine under one timing: a sample whenever one can come, or else only if one must.

    Of several idle letters, that timing takes the first.
    """
    states, alphabet, words = machine.states, machine.alphabet, spoken(machine)
    ends = states + np.arange(len(machine.words) + 1)
    never, allowed = ends[-1], machine.successors != BARRED
    targets = np.where(words != NO_WORD, states + words, machine.successors)
    targets = np.vstack(
        [np.where(allowed, targets, never), np.tile(ends[:, None], machine.letters)]
    )

    skipped = np.arange(len(targets))
    if machine.letters > alphabet:
        can_idle, can_sample = allowed[:, alphabet:].any(axis=1), allowed[:, 0]
        idle = np.flatnonzero(can_idle & (prefer_idle | ~can_sample))
        skipped[idle] = targets[idle, alphabet + allowed[idle, alphabet:].argmax(axis=1)]
        for _ in range(states.bit_length()):  # Each round doubles the steps that are skipped.
            skipped = skipped[skipped]
        skipped[np.isin(skipped, idle)] = never
    table = skipped[targets[:, :alphabet]]

    kept = np.where(edges_of(table).reversed().reached(ends[:-1]), np.arange(len(table)), never)
    return NextWord(kept[table], ends, kept[skipped[:states]], machine.words, machine.base)
