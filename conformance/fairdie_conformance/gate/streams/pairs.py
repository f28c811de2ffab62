"""A machine beside its source, as arrays. A pair is a state of each, numbered state by state."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fairdie import Model
from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.claims.source import initial_states
from fairdie_conformance.findings.sources import OfSources
from fairdie_conformance.gate.entropy.diagram import next_contexts
from fairdie_conformance.gate.entropy.program import TooLargeError
from fairdie_conformance.gate.streams.edges import Edges
from fairdie_conformance.gate.streams.next_word import spoken
from fairdie_conformance.subjects.machine import BARRED, Machine

_MOST_STEPS = 2**23
"""Their arrays then take some hundreds of megabytes."""


@dataclass(frozen=True, eq=False)
class Pairs:
    machine: Machine
    contexts: int
    """How many states the source has."""
    starts: Array
    edges: Edges
    letters: Array
    """The letter of each edge."""

    def of_steps(self, table: Array) -> Array:
        """Return, for each edge, its entry in a table by state and letter."""
        entries: Array = table[self.edges.sources // self.contexts, self.letters]
        return entries

    @cached_property
    def words(self) -> Array:
        """The word that each edge emits, or NO_WORD."""
        return self.of_steps(spoken(self.machine))


def pairs_of(machine: Machine, model: Model) -> Pairs:
    contexts = int(model.alphabet**model.order)
    if machine.successors.size * contexts > _MOST_STEPS:
        raise TooLargeError(OfSources.TOO_MANY_STATES)
    sources, letters = np.nonzero(np.repeat(machine.successors != BARRED, contexts, axis=0))
    states, before = np.divmod(sources, contexts)
    after = np.where(letters < model.alphabet, next_contexts(before, letters, model), before)
    targets = machine.successors[states, letters].astype(np.int64) * contexts + after
    starts = np.add.outer(np.array(machine.starts) * contexts, initial_states(model)).ravel()
    edges = Edges(machine.states * contexts, sources, targets)
    return Pairs(machine, contexts, starts, edges, letters)
