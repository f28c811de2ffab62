"""A program fed by a Markov source, and the chance of each of its outcomes."""

from dataclasses import dataclass
from functools import cached_property
from math import lcm

import numpy as np
from numpy.typing import ArrayLike

from fairdie import Model
from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.claims.source import Source, initial_states
from fairdie_conformance.findings.sources import OfSources
from fairdie_conformance.gate.entropy.program import (
    EDGE_LIMIT,
    Program,
    TooLargeError,
    distinct_rows,
)

ROUNDING = 2.0**-52
"""Twice the relative error of one operation, so that n of them err by less than n times this."""

_LAYER_WORK = 1000
"""What numpy's calls cost for a layer of any size."""
_EXACT_BITS = 2**33
"""A gigabyte of exact chances."""
_WORK_LIMIT = 2**31
"""Some twenty seconds for trying one source from each start."""


@dataclass(frozen=True, eq=False)
class Diagram:
    """A node is one of the program's with the source's state. The first layer has the starts."""

    program: Program
    successors: tuple[Array, ...]
    """As in the program."""
    contexts: tuple[Array, ...]
    """For each layer, the source's state at each node."""
    states: int

    @property
    def starts(self) -> range:
        return range(len(self.contexts[0]))

    @property
    def outcomes(self) -> int:
        return len(self.program.outcomes.values)

    @cached_property
    def widths(self) -> list[int]:
        """The number of nodes that each layer leads to."""
        return [*map(len, self.contexts[1:]), self.outcomes]

    @cached_property
    def work(self) -> int:
        """The cost of one pass. All work is counted in steps of some ten nanoseconds."""
        return sum(layer.size + _LAYER_WORK for layer in self.successors) + 4 * self.outcomes

    @cached_property
    def error(self) -> float:
        """A bound on the relative error of `chances`, underflow aside.

        Nothing is subtracted, so errors only add up: at each layer one for a probability, one for
        its product, and one for each further term of the longest sum.
        """
        longest_sums = (int(np.bincount(layer.ravel()).max()) for layer in self.successors)
        return sum(terms + 2 for terms in longest_sums) * ROUNDING

    @cached_property
    def visits(self) -> Array:
        """For each state of the source, in how many layers it occurs."""
        found: Array = np.zeros(self.states, np.int64)
        for contexts in self.contexts:
            found[contexts] += 1
        return found

    def chances(self, rows: Array, start: int) -> Array:
        """Return the chance of each outcome. Axes of `rows`: state, symbol."""
        mass: Array = np.zeros(len(self.starts))
        mass[start] = 1
        for layer, contexts, width in zip(self.successors, self.contexts, self.widths, strict=True):
            flows = mass[:, None] * rows.take(contexts, axis=0)
            mass = np.bincount(layer.ravel(), flows.ravel(), width)
        return mass

    def exact_chances(self, source: Source, start: int) -> tuple[Array, int]:
        """Return the chance of each outcome as a whole number, and their common denominator."""
        scale = lcm(*{each.denominator for row in set(source) for each in row})
        if scale.bit_length() * self.program.length * max(self.widths) > _EXACT_BITS:
            raise TooLargeError(OfSources.TOO_MANY_OUTPUTS)
        denominator = scale**self.program.length
        kind = np.int64 if denominator < 2**63 else object
        scaled = {row: [int(each * scale) for each in row] for row in set(source)}
        rows = np.array([scaled[row] for row in source], kind)
        mass = np.zeros(len(self.starts), kind)
        mass[start] = 1
        for layer, contexts, width in zip(self.successors, self.contexts, self.widths, strict=True):
            flows = mass[:, None] * rows[contexts]
            mass = np.zeros(width, kind)
            np.add.at(mass, layer.ravel(), flows.ravel())
        return mass, denominator


def as_floats(source: Source) -> Array:
    """Round a source. Axes: state, symbol."""
    return np.array([[each.numerator / each.denominator for each in row] for row in source])


def next_contexts(contexts: Array, symbols: Array, model: Model) -> Array:
    """Return the source's state after a symbol, by its place in counting order."""
    after: Array = (contexts * model.alphabet + symbols) % model.alphabet**model.order
    return after


def with_source(
    program: Program, model: Model, starts: tuple[ArrayLike, ArrayLike] | None = None
) -> Diagram:
    """Pair each node with the states in which a source can reach it.

    `starts` are nodes of the first layer and states, if not its first node in each initial state.
    """
    alphabet, states = model.alphabet, model.alphabet**model.order
    nodes, first_contexts = np.broadcast_arrays(*(starts or (0, initial_states(model))))
    contexts, layers, edges = [first_contexts.astype(np.int32)], [], 0
    for layer in program.successors[:-1]:
        if (edges := edges + len(nodes) * alphabet) > EDGE_LIMIT:
            raise TooLargeError(OfSources.TOO_MANY_STATES)
        children = layer[nodes].ravel()
        after = next_contexts(contexts[-1][:, None], np.arange(alphabet), model).ravel()
        first, numbers = distinct_rows([children, after])
        layers.append(numbers.reshape(-1, alphabet))
        nodes = children[first]
        contexts.append(after[first].astype(np.int32))
    diagram = Diagram(program, (*layers, program.successors[-1][nodes]), tuple(contexts), states)
    if diagram.work * len(diagram.starts) > _WORK_LIMIT:
        raise TooLargeError(OfSources.TOO_MANY_STARTS)
    return diagram
