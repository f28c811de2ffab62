"""Looking for earlier output after which the next word misses a threshold, on one source.

A bad state refutes nothing if the output does not give it away. So this follows the chance of each
state given the words so far. It only adds and multiplies, so relative errors only add up.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import log

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.claims.source import Source
from fairdie_conformance.gate.entropy.diagram import ROUNDING, as_floats
from fairdie_conformance.gate.machines.field import Allowance
from fairdie_conformance.gate.streams.edges import Edges
from fairdie_conformance.gate.streams.next_word import NO_WORD
from fairdie_conformance.gate.streams.pairs import Pairs
from fairdie_conformance.subjects.machine import BARRED

_LEFT_WAITING = 1e-14
"""A word is followed until each state's waiting chance is this share of what has passed it."""
STEP_WORK = 2**12
"""What numpy's calls cost for a step of any size."""
_UNDERFLOW = 1e-290
_LEAST_LOG_CHANCE = -400
"""What underflow loses stays negligible beside a history that is at least e^-400 likely."""


@dataclass(frozen=True, eq=False)
class Belief:
    """The chance of each of some pairs, given the words so far, up to a common factor."""

    pairs: Array
    chances: Array
    error: float = 0
    """A bound on the relative error of each chance."""
    log_chance: float = 0
    has_underflowed: bool = False
    word: int = NO_WORD
    before: "Belief | None" = None

    @property
    def is_reliable(self) -> bool:
        return not self.has_underflowed or self.log_chance > _LEAST_LOG_CHANCE

    def lineage(self) -> list["Belief"]:
        """Return the beliefs from the start to this one."""
        found = [self]
        while found[-1].before:
            found.append(found[-1].before)
        return found[::-1]


@dataclass(frozen=True, eq=False)
class Prospect:
    """What follows a belief: each way in which the next word can end, with its chance."""

    belief: Belief
    words: Array
    pairs: Array
    chances: Array
    error: float
    has_underflowed: bool
    samples: float
    """The mean number of samples that it takes."""

    @cached_property
    def by_word(self) -> Array:
        """The chance of each word, given that one comes."""
        chances: Array = np.bincount(self.words, self.chances) / self.chances.sum()
        return chances

    def after(self, word: int) -> Belief:
        chosen = self.words == word
        pairs, places = np.unique(self.pairs[chosen], return_inverse=True)
        chances = np.bincount(places, self.chances[chosen])
        total = float(chances.sum())
        log_chance = self.belief.log_chance + log(total)
        return Belief(
            pairs, chances / total, self.error, log_chance, self.has_underflowed, word, self.belief
        )


@dataclass(frozen=True, eq=False)
class Chain:
    """A machine on one source. Each idle letter is `idleness` times as likely as a sample."""

    pairs: Pairs
    source: Source
    idleness: float
    allowance: Allowance

    @cached_property
    def _chances(self) -> Array:
        pairs, machine = self.pairs, self.pairs.machine
        allowed = machine.successors != BARRED
        totals = allowed[:, 0] + self.idleness * allowed[:, machine.alphabet :].sum(axis=1)
        rows = as_floats(self.source)
        rows = np.hstack([rows, np.full((len(rows), allowed.shape[1]), self.idleness)])
        states, contexts = np.divmod(pairs.edges.sources, pairs.contexts)
        chances: Array = rows[contexts, pairs.letters] / totals[states]
        return chances

    @cached_property
    def _sampling(self) -> Array:
        """The chance that each pair takes a sample."""
        edges, is_sample = self.pairs.edges, self.pairs.letters < self.pairs.machine.alphabet
        return np.bincount(edges.sources, self._chances * is_sample, edges.nodes)

    def _part(self, chosen: Array) -> tuple[Array, Edges]:
        """Return some of the edges: their numbers, and their graph."""
        edges, numbers = self.pairs.edges, np.flatnonzero(chosen)
        return numbers, Edges(edges.nodes, edges.sources[numbers], edges.targets[numbers])

    @cached_property
    def _speaking(self) -> tuple[Array, Edges]:
        return self._part((self._chances > 0) & (self.pairs.words != NO_WORD))

    @cached_property
    def _silent(self) -> tuple[Array, Edges]:
        """The silent steps after which a word can still come."""
        silent = (self._chances > 0) & (self.pairs.words == NO_WORD)
        can_speak = self._part(silent)[1].reversed().reached(self._speaking[1].sources)
        return self._part(silent & can_speak[self.pairs.edges.targets])

    def prospect(self, belief: Belief) -> Prospect:
        """Follow a belief to the next word, or raise TooMuchWorkError.

        After n steps, let what still waits be at most d times what has passed, in every pair. Then
        all that will ever pass is at most 1 / (1 - n d) times what has: a relative error too.
        """
        numbers, silent = self._silent
        passed, pairs, waiting = np.zeros(silent.nodes), belief.pairs, belief.chances
        roundings, steps, has_underflowed = 0, 0, belief.has_underflowed
        self.allowance.spend(silent.nodes // 16)
        while (waiting > _LEFT_WAITING * passed[pairs]).any():
            passed[pairs] += waiting
            edges, places = silent.leaving(pairs)
            pairs, arrivals = np.unique(silent.targets[edges], return_inverse=True)
            flows = waiting[places] * self._chances[numbers[edges]]
            waiting = np.bincount(arrivals, flows)
            has_underflowed = has_underflowed or flows.min(initial=1) < _UNDERFLOW
            roundings, steps = roundings + 6 + int(np.bincount(arrivals).max(initial=0)), steps + 1
            self.allowance.spend(len(edges) + STEP_WORK)

        numbers, speaking = self._speaking
        visited = np.flatnonzero(passed)
        edges, places = speaking.leaving(visited)
        flows = passed[visited[places]] * self._chances[numbers[edges]]
        has_underflowed = has_underflowed or flows.min(initial=1) < _UNDERFLOW
        edges, flows = numbers[edges[flows > 0]], flows[flows > 0]
        error = belief.error + (roundings + len(edges) + 8) * ROUNDING + 2 * steps * _LEFT_WAITING
        words, targets = self.pairs.words[edges], self.pairs.edges.targets[edges]
        samples = float(passed @ self._sampling)
        return Prospect(belief, words, targets, flows, error, has_underflowed, samples)

    def _word_path(self, starts: Array, last_edges: Array) -> tuple[int, list[int]]:
        """Return a start and a shortest way from it, silent but for one of some last edges."""
        numbers, silent = self._silent
        via, levels = silent.search(starts)
        in_order, sources = np.concatenate(levels), self.pairs.edges.sources[last_edges]
        nearest = int(in_order[np.isin(in_order, sources).argmax()])
        start, path = silent.path(via, nearest)
        return start, [*numbers[path].tolist(), int(last_edges[(sources == nearest).argmax()])]

    def letters_for(self, belief: Belief, word: int) -> list[list[int]]:
        """Return an input that gives a belief's history and one more word, a piece for each."""
        numbers, speaking = self._speaking
        pieces, ends_in = [], None
        for each in belief.lineage()[::-1]:
            fits = self.pairs.words[numbers] == word
            if ends_in is not None:
                fits &= speaking.targets == ends_in
            ends_in, path = self._word_path(each.pairs, numbers[fits])
            pieces.append(self.pairs.letters[path].tolist())
            word = each.word
        return pieces[::-1]


def prospects(chain: Chain, start: int, known: Sequence[int], further: int) -> Iterator[Prospect]:
    """Yield the prospects along some known words, and then along the likeliest words.

    Whole outputs that are too likely for their length are made of those.
    """
    belief = Belief(np.array([start]), np.ones(1))
    for word in (*known, *[NO_WORD] * further, NO_WORD):
        prospect = chain.prospect(belief)
        if not len(prospect.words):
            return
        yield prospect
        if word not in prospect.words:
            word = int(prospect.by_word.argmax())
        belief = prospect.after(word)
        if not belief.is_reliable:
            return
