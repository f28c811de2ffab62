"""Following a machine over all inputs at once, for lengths that are too long to ask."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.findings.sources import OfSources
from fairdie_conformance.gate.entropy.program import (
    EDGE_LIMIT,
    Program,
    TooLargeError,
    distinct_rows,
    draws_of,
    reduced,
)
from fairdie_conformance.subjects.machine import BARRED, SILENCE, Digits, Machine, joined

_OUTPUTS = 2**17
"""All outputs of up to 16 bits. Each is followed by itself, and one bit more doubles the work."""
_DROPPED: Digits = (-1, 0)


@dataclass(frozen=True)
class Unrolled:
    """A machine after some symbols. Each node is a state with the output so far."""

    machine: Machine
    layers: tuple[Array, ...]
    states: Array
    outputs: Array
    """For each node after the last layer, a place in `words`."""
    words: tuple[Digits, ...]

    def program(self) -> Program:
        draws = draws_of(
            [SILENCE if at == _DROPPED else at for at in self.words], self.machine.base
        )
        return reduced(self.layers, draws.take(self.outputs))


def _advanced(before: Unrolled, most_digits: int | None) -> Unrolled:
    machine = before.machine
    states = machine.successors[before.states].ravel()
    earlier = np.repeat(before.outputs, machine.alphabet)
    emitted = machine.emissions[before.states].ravel()
    first, pairs = distinct_rows([earlier, emitted])
    words: dict[Digits, int] = {}
    places = []
    for old, new in zip(earlier[first].tolist(), emitted[first].tolist(), strict=True):
        word = joined([before.words[old], machine.words[new]], machine.base)
        if before.words[old] == _DROPPED or (most_digits and word[1] > most_digits):
            word = _DROPPED
        places.append(words.setdefault(word, len(words)))
    if len(words) > _OUTPUTS:
        raise TooLargeError(OfSources.OUTPUT_TOO_LONG)
    outputs = np.array(places)[pairs]
    first, nodes = distinct_rows([states, outputs])
    layers = (*before.layers, nodes.reshape(-1, machine.alphabet))
    return Unrolled(machine, layers, states[first], outputs[first], tuple(words))


def unrolled(machine: Machine, start: int, most_digits: int | None = None) -> Iterator[Unrolled]:
    """Yield a machine after one symbol, after two, and so on.

    Outputs of more than `most_digits` digits count as none, which leaves the others' chances alone.
    """
    if machine.letters > machine.alphabet:
        raise TooLargeError(OfSources.GAPS_NOT_FIXED)
    current, edges = Unrolled(machine, (), np.array([start]), np.array([0]), (SILENCE,)), 0
    while True:
        if (edges := edges + len(current.states) * machine.alphabet) > EDGE_LIMIT:
            raise TooLargeError(OfSources.TOO_MANY_STATES)
        current = _advanced(current, most_digits)
        yield current


def first_output(machine: Machine) -> int | None:
    """Return the shortest length at which a machine can have given output."""
    speaks: Array = np.asarray([digits > 0 for _, digits in machine.words])[machine.emissions]
    seen, states = np.zeros(machine.states, bool), np.array(machine.starts)
    length = 1
    while len(states) and not speaks[states].any():
        length += 1
        seen[states] = True
        states = np.unique(machine.successors[states])
        states = states[(states != BARRED) & ~seen[states]]
    return length if len(states) else None
