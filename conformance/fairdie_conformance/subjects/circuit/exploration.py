"""Every state that a bench can reach, clock by clock, under any data."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.subjects.circuit.bench import Bench
from fairdie_conformance.subjects.circuit.simulation import (
    Clock,
    Rails,
    Simulator,
    UnknownOutputError,
    as_bits,
    as_integers,
    value_in,
)
from fairdie_conformance.subjects.machine import SILENCE, STEP_LIMIT, Digits

_LANES = 2**16
_PHASE_BYTES = 2
_HALTED = -1


class TooManyStatesError(Exception):
    """The search was given up."""


@dataclass(frozen=True)
class ClockGraph:
    """A node is the flip-flops with a phase of the timing's cycle. Node 0 follows the reset.

    A move is a word on `in`. Under gaps at random each word comes twice: as a sample, then idle.
    A step is credited with the output that comes `latency` clocks later, which it has settled.
    """

    bench: Bench
    successors: Array
    """Axes: node, move."""
    emissions: Array
    """Axes: node, move. An index into `words`, whose first is silence."""
    words: list[Digits]
    has_sample: Array
    """Axes: node, move."""

    def trace(self, steps: Iterable[tuple[int, int]]) -> list[Clock]:
        """Return the clocks of some moves, each given with the node that it leaves."""
        circuit, values = self.bench.device.circuit, self.bench.device.coding.in_values
        constant = Simulator(circuit).constant
        return [
            (constant(self.has_sample.item(node, move)), constant(move % values, circuit.in_width))
            for node, move in steps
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


def _node_keys(state: Rails, phases: Array) -> list[bytes]:
    rails = np.packbits(as_bits(state, len(phases)).T, axis=1)
    rows = np.ascontiguousarray(np.hstack([phases.astype("<u2")[:, None].view(np.uint8), rails]))
    keys: list[bytes] = rows.view(f"V{rows.shape[1]}").ravel().tolist()
    return keys


class _Search:
    """Breadth first, with many nodes and all their moves in the lanes of one simulation."""

    def __init__(self, bench: Bench, forgotten: tuple[int, ...]) -> None:
        self.bench, self.forgotten = bench, forgotten
        self.circuit, self.coding = bench.device.circuit, bench.device.coding
        values = self.coding.in_values
        valids = [[True, False]] if bench.timing.at_random else [[at] for at in bench.timing.valids]
        self.has_sample = np.repeat(np.array(valids), values, axis=1)  # Axes: phase, move.
        self.moves = self.has_sample.shape[1]
        bits = np.arange(self.circuit.in_width)[:, None].clip(max=63)
        self.data = (np.arange(self.moves) % values >> bits & 1).astype(np.uint8)
        self.words = {SILENCE: 0}
        self.successors = [np.zeros(0, np.int32)]
        self.emissions = [np.zeros(0, np.int32)]
        single = Simulator(self.circuit)
        early = single.run(bench.power_up, [])
        self.preamble = [value_in(each[2:]) for each in early if each[0]]
        start = single.after_reset(single.chosen(bench.power_up))
        self.keys = _node_keys(start, np.zeros(1))
        # What comes out before any sample can is credited to the first step, and to no later one.
        self.numbers = {} if self.preamble else {self.keys[0]: 0}

    def _unpacked(self, start: int, stop: int) -> tuple[Array, Array]:
        """Return the phases of some nodes, and their rails on the axes (node, rail)."""
        rows = np.frombuffer(b"".join(self.keys[start:stop]), np.uint8).reshape(stop - start, -1)
        phases = rows[:, :_PHASE_BYTES].copy().view("<u2").ravel()
        rails = np.unpackbits(rows[:, _PHASE_BYTES:], axis=1)
        return phases, rails[:, : len(self.circuit.next_rails)]

    def graph(self) -> ClockGraph:
        successors, emissions = (
            np.concatenate(each).reshape(-1, self.moves)
            for each in (self.successors, self.emissions)
        )
        has_sample = self.has_sample[self._unpacked(0, len(self.keys))[0]]
        if self.coding.is_vfr:
            # A VFR that has answered goes to one last node, and stays there.
            last = np.full((1, self.moves), len(successors), np.int32)
            successors = np.vstack([np.where(successors == _HALTED, last, successors), last])
            emissions = np.vstack([emissions, np.zeros_like(last)])
            has_sample = np.vstack([has_sample, self.has_sample[0]])
        return ClockGraph(self.bench, successors, emissions, list(self.words), has_sample)

    def _emitted(self, outputs: Rails, lanes: int, before: list[int]) -> Array:
        def number(words: list[int]) -> int:
            return self.words.setdefault(self.coding.digits([*before, *words]), len(self.words))

        found = np.full(lanes, number([]), np.int32)
        if outputs[0]:
            bits = as_bits(outputs[::2], lanes)
            valid = np.flatnonzero(bits[0])
            words = as_integers(bits[1:, valid].T)
            numbers = {word: number([word]) for word in dict.fromkeys(words)}
            found[valid] = [numbers[word] for word in words]
        return found

    def _numbered(self, key: bytes) -> int:
        number = self.numbers.setdefault(key, len(self.keys))
        if number == len(self.keys):
            self.keys.append(key)
        return number

    def expand(self, start: int, stop: int) -> None:
        """Take every move from the nodes of a range."""
        phases, rails = self._unpacked(start, stop)
        lanes = len(phases) * self.moves
        simulator = Simulator(self.circuit, lanes)
        valid = simulator.known(as_integers(self.has_sample[phases].reshape(1, -1)))
        data = simulator.known(as_integers(np.tile(self.data, len(phases))))
        state = as_integers(np.repeat(rails.T, self.moves, axis=1))
        outputs, state = simulator.step(state, (valid, data))
        if self.circuit.latency:
            *_, outputs = simulator.outputs(state, [])
        if unknown := simulator.unknown_lanes(outputs):
            node, move = divmod((unknown & -unknown).bit_length() - 1, self.moves)
            graph = self.graph()
            steps = [*graph.path_to(start + node), (start + node, move)]
            raise UnknownOutputError(graph.trace(steps))
        for place in self.forgotten:
            state[2 * place : 2 * place + 2] = 0, 0
        emitted = self._emitted(outputs, lanes, [] if start else self.preamble)
        keys = _node_keys(state, np.repeat((phases + 1) % len(self.has_sample), self.moves))
        if self.coding.is_vfr:
            pairs = zip(keys, emitted.tolist(), strict=True)
            successors = [_HALTED if word else self._numbered(key) for key, word in pairs]
        else:
            successors = list(map(self._numbered, keys))
        self.successors.append(np.array(successors, np.int32))
        self.emissions.append(emitted)


def _searched(bench: Bench, most_states: int, forgotten: tuple[int, ...]) -> ClockGraph:
    if 2 * bench.device.coding.in_values > STEP_LIMIT:
        raise TooManyStatesError
    search, done = _Search(bench, forgotten), 0
    # Idle clocks add nodes that are no states of the machine.
    allowance = min(len(search.has_sample), 4)
    most_nodes = allowance * min(most_states, STEP_LIMIT // search.moves)
    while done < len(search.keys):
        if len(search.keys) > most_nodes:
            raise TooManyStatesError
        stop = min(len(search.keys), done + max(_LANES // search.moves, 1))
        search.expand(done, stop)
        done = stop
    return search.graph()


def explore(bench: Bench, most_states: int) -> ClockGraph:
    """Find the graph, or raise UnknownOutputError or TooManyStatesError."""
    circuit = bench.device.circuit
    if circuit.latency and circuit.out_registers:
        # An output register multiplies the states by the words that it can hold, though it is
        # seldom read again. If the outputs stay known while it is made unknown, it never is.
        with suppress(UnknownOutputError):
            return _searched(bench, most_states, circuit.out_registers)
    return _searched(bench, most_states, ())
