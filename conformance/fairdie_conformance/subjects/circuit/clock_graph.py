"""A bench's states and steps, clock by clock."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.subjects.circuit.bench import Bench
from fairdie_conformance.subjects.circuit.coding import Coding
from fairdie_conformance.subjects.circuit.simulation import (
    Clock,
    Rails,
    Simulator,
    as_bits,
    as_integers,
)
from fairdie_conformance.subjects.machine import SILENCE, Digits, joined


class Words:
    """Numbers runs of digits, so that arrays can hold them. Silence is 0."""

    def __init__(self, coding: Coding) -> None:
        self._coding = coding
        self._numbers = {SILENCE: 0}
        self.listed = [SILENCE]

    def number(self, word: Digits) -> int:
        if self._numbers.setdefault(word, len(self.listed)) == len(self.listed):
            self.listed.append(word)
        return self._numbers[word]

    def delivered(self, outputs: Rails, lanes: int) -> Array:
        """Return what each lane delivers on one clock."""
        found = np.zeros(lanes, np.int32)
        if outputs[0]:
            bits = as_bits(outputs[::2], lanes)
            valid = np.flatnonzero(bits[0])
            words = as_integers(bits[1:, valid].T)
            numbers = {at: self.number(self._coding.digits([at])) for at in dict.fromkeys(words)}
            found[valid] = [numbers[word] for word in words]
        return found

    def followed(self, first: Array, second: Array) -> Array:
        """Return the words that are one and then another. A VFR's is the first that there is."""
        if self._coding.is_vfr or not second.any():
            return np.where(first, first, second)
        count, base = len(self.listed), self._coding.base
        pairs, places = np.unique(first.astype(np.int64) * count + second, return_inverse=True)
        both = [
            joined([self.listed[at] for at in divmod(it, count)], base) for it in pairs.tolist()
        ]
        return np.array(list(map(self.number, both)), np.int32)[places].reshape(first.shape)


@dataclass(frozen=True, kw_only=True)
class ClockGraph:
    """A node is the flip-flops with a phase of the timing's cycle. Node 0 follows the reset.

    A move is a word on `in`. Under gaps at random each word comes twice: as a sample, then idle.
    Under stalls at random all those come twice: with the reader ready, then stalling.
    A step is credited with the output that comes `latency` clocks later, which it has settled.
    """

    bench: Bench
    successors: Array
    """Axes: node, move."""
    emissions: Array
    """Axes: node, move. An index into `words`."""
    words: Words
    has_sample: Array
    """Axes: node, move. Whether the source brings a new word."""
    is_ready: Array
    """Axes: node, move."""
    states: Array
    """Axes: node, and the rails of its flip-flops in bytes. A VFR's last node has no row."""

    def trace(self, steps: Iterable[tuple[int, int]]) -> list[Clock]:
        """Return the clocks of some moves, each given with the node that it leaves."""
        clock, values = Simulator(self.bench.circuit).clock, self.bench.device.coding.in_values
        return [
            clock(self.has_sample.item(step), step[1] % values, self.is_ready.item(step))
            for step in steps
        ]

    def path_to(self, node: int) -> list[tuple[int, int]]:
        """Return the shortest steps to a node. Nodes are numbered as the search first met them."""
        nodes, first_seen = np.unique(self.successors, return_index=True)
        entered_by = dict(zip(nodes.tolist(), first_seen.tolist(), strict=True))
        steps = []
        while node:
            node, move = divmod(entered_by[node], self.successors.shape[1])
            steps.append((node, move))
        return steps[::-1]

    def can_reach(self, steps: Array) -> Array:
        """Tell for each node whether some moves lead from it to one of the steps that are set."""
        found: Array = np.count_nonzero(steps, axis=1) > 0
        left = np.flatnonzero(~found)
        while (new := found[self.successors[left]].any(axis=1)).any():
            found[left[new]], left = True, left[~new]
        return found
