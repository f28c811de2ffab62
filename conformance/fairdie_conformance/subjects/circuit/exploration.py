"""Every state that a bench can reach, clock by clock, under any data."""

from contextlib import suppress
from enum import Enum, auto

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.subjects.circuit.bench import Bench
from fairdie_conformance.subjects.circuit.clock_graph import ClockGraph, Words
from fairdie_conformance.subjects.circuit.simulation import (
    LANES,
    Clock,
    Rails,
    Simulator,
    UnknownOutputError,
    as_bits,
    as_integers,
    value_in,
)
from fairdie_conformance.subjects.circuit.timing import Timing
from fairdie_conformance.subjects.machine import STEP_LIMIT

_PHASE_BYTES = 2
_HALTED = -1
_SUSPICIOUS_DEPTH = 2**11
"""A search this deep is following a counter, a few states at a time, which is slow."""


class TooManyStatesError(Exception):
    """The search was given up."""

    def __init__(self, states: int) -> None:
        """`states` is how many values of the flip-flops had been met."""
        super().__init__()
        self.states = states


class _Forgetting(Enum):
    """When the output register is made unknown.

    It multiplies the states by the words that it can hold, though it is seldom read again. If the
    outputs stay known while it is unknown, it never is.
    """

    ALWAYS = auto()
    UNLESS_VALID = auto()
    NEVER = auto()


class _Phases:
    """A phase is a place in the timing's cycle, with how long the source has waited there."""

    def __init__(self, timing: Timing, values: int) -> None:
        fixed = timing.steady() if timing.at_random else timing
        self.places, self._waits = len(fixed.valids), len(fixed.stalls)
        idles = [False, True] if timing.at_random and timing.gaps_vary else [False]
        stalls = [False, True] if timing.at_random and timing.stalls_vary else [False]
        phases = [(place, waited) for place in range(self.places) for waited in range(self._waits)]
        choices = [(stall, idle) for stall in stalls for idle in idles]
        offers = [[fixed.valids[at] and not idle for _, idle in choices] for at, _ in phases]
        readies = [[fixed.is_ready(*at) and not stall for stall, _ in choices] for at in phases]
        # Axes: phase, move.
        self.offers, self.readies = (np.repeat(at, values, axis=1) for at in (offers, readies))

    def following(self, phases: Array, waits_now: Array, waits_next: Array) -> Array:
        place, waited = np.divmod(phases, self._waits)
        place = (place + ~waits_now) % self.places
        found: Array = place * self._waits + (waits_now & waits_next) * (waited + 1) % self._waits
        return found


def _node_keys(state: Rails, phases: Array) -> list[bytes]:
    rails = np.packbits(as_bits(state, len(phases)).T, axis=1)
    rows = np.ascontiguousarray(np.hstack([phases.astype("<u2")[:, None].view(np.uint8), rails]))
    keys: list[bytes] = rows.view(f"V{rows.shape[1]}").ravel().tolist()
    return keys


class _Search:
    """Breadth first, with many nodes and all their moves in the lanes of one simulation."""

    def __init__(self, bench: Bench, forgetting: _Forgetting) -> None:
        self.bench, self.forgetting = bench, forgetting
        self.circuit, self.coding = bench.circuit, bench.device.coding
        values = self.coding.in_values
        self.phases = _Phases(bench.timing, values)
        self.moves = self.phases.offers.shape[1]
        bits = np.arange(self.circuit.in_width)[:, None].clip(max=63)
        self.data = (np.arange(self.moves) % values >> bits & 1).astype(np.uint8)
        self.words = Words(self.coding)
        self.successors = [np.zeros(0, np.int32)]
        self.emissions = [np.zeros(0, np.int32)]
        run = bench.start()
        self.keys = _node_keys(run.state, np.zeros(1))
        for _ in range(self.circuit.latency):
            run.play(run.simulator.idle)
        # What comes out before any sample can is credited to the first step, and to no later one.
        early = self.coding.digits([value_in(each[2:]) for each in run.words])
        self.preamble = self.words.number(early)
        self.numbers = {} if self.preamble else {self.keys[0]: 0}

    def _unpacked(self, start: int, stop: int) -> tuple[Array, Array, Array]:
        """Return the phases of some nodes, their packed rails, and whether their source waits."""
        rows = np.frombuffer(b"".join(self.keys[start:stop]), np.uint8).reshape(stop - start, -1)
        phases = rows[:, :_PHASE_BYTES].copy().view("<u2").ravel()
        rails, waits = rows[:, _PHASE_BYTES:], np.zeros(len(rows), bool)
        if self.circuit.source_waits:
            byte, bit = divmod(2 * len(self.circuit.flip_flops), 8)
            waits = rails[:, byte] & 0x80 >> bit > 0
        return phases, rails, waits

    def graph(self) -> ClockGraph:
        successors, emissions = (
            np.concatenate(each).reshape(-1, self.moves)
            for each in (self.successors, self.emissions)
        )
        phases, states, waits = self._unpacked(0, len(self.keys))
        if self.coding.is_vfr:
            # A VFR that has answered goes to one last node, and stays there.
            last = np.full((1, self.moves), len(successors), np.int32)
            successors = np.vstack([np.where(successors == _HALTED, last, successors), last])
            emissions = np.vstack([emissions, np.zeros_like(last)])
            phases, waits = np.append(phases, 0), np.append(waits, False)
        return ClockGraph(
            bench=self.bench,
            successors=successors,
            emissions=emissions,
            words=self.words,
            has_sample=self.phases.offers[phases] & ~waits[:, None],
            is_ready=self.phases.readies[phases],
            states=states,
        )

    def _numbered(self, key: bytes) -> int:
        number = self.numbers.setdefault(key, len(self.keys))
        if number == len(self.keys):
            self.keys.append(key)
        return number

    def _forget(self, simulator: Simulator, state: Rails) -> None:
        kept = 0
        if self.forgetting is _Forgetting.UNLESS_VALID:
            kept = ~simulator.settled(state, simulator.idle)[self.circuit.out_valid ^ 1]
        if self.forgetting is not _Forgetting.NEVER:
            for place in self.circuit.out_registers:
                state[2 * place] &= kept
                state[2 * place + 1] &= kept

    def counts_past(self, most: int) -> bool:
        """Tell whether repeating one move, from the newest node, leads through more than `most`."""
        phases, packed, _ = self._unpacked(len(self.keys) - 1, len(self.keys))
        simulator, values = Simulator(self.circuit), self.coding.in_values
        first = np.unpackbits(packed[0], count=len(self.circuit.next_rails)).tolist()
        offers, readies = (
            np.roll(each, -int(phases[0]), axis=0)[:: len(each) // self.phases.places].tolist()
            for each in (self.phases.offers, self.phases.readies)
        )
        samples = sum(valid[0] for valid in offers)
        for move in (*range(0, self.moves, values), *range(values - 1, self.moves, values)):
            pairs = zip(offers, readies, strict=True)
            cycle = [simulator.clock(valid[move], move % values, at[move]) for valid, at in pairs]
            state, seen = first, set()
            while (key := bytes(state)) not in seen:
                seen.add(key)
                if len(seen) * samples > most:
                    return True
                for clock in cycle:
                    state = simulator.step(state, clock)[1]
        return False

    def expand(self, start: int, stop: int) -> None:
        """Take every move from the nodes of a range."""
        phases, packed, waits = self._unpacked(start, stop)
        lanes = len(phases) * self.moves
        simulator = Simulator(self.circuit, lanes)
        valid, ready = (
            simulator.known(as_integers(each[phases].reshape(1, -1)))
            for each in (self.phases.offers, self.phases.readies)
        )
        data = simulator.known(as_integers(np.tile(self.data, len(phases))))
        rails = np.unpackbits(packed, axis=1, count=len(self.circuit.next_rails))
        state = as_integers(np.repeat(rails.T, self.moves, axis=1))
        outputs, state = simulator.step(state, Clock(valid, data, ready))
        outputs = simulator.looked_ahead(state)[0] or outputs
        if unknown := simulator.unknown_lanes(outputs) | simulator.unknown_waits(state):
            node, move = divmod((unknown & -unknown).bit_length() - 1, self.moves)
            graph = self.graph()
            steps = [*graph.path_to(start + node), (start + node, move)]
            raise UnknownOutputError(graph.trace(steps))
        self._forget(simulator, state)
        emitted = self.words.delivered(outputs, lanes)
        if not start:
            emitted = self.words.followed(np.full_like(emitted, self.preamble), emitted)
        waits_next = as_bits(simulator.waiting(state)[:1], lanes).reshape(-1, self.moves) > 0
        following = self.phases.following(phases[:, None], waits[:, None], waits_next)
        keys = _node_keys(state, following.ravel())
        if self.coding.is_vfr:
            pairs = zip(keys, emitted.tolist(), strict=True)
            successors = [_HALTED if word else self._numbered(key) for key, word in pairs]
        else:
            successors = list(map(self._numbered, keys))
        self.successors.append(np.array(successors, np.int32))
        self.emissions.append(emitted)


def _searched(bench: Bench, most_states: int, forgetting: _Forgetting) -> ClockGraph:
    if 2 * bench.device.coding.in_values > STEP_LIMIT:
        raise TooManyStatesError(1)
    search, done, depth = _Search(bench, forgetting), 0, 0
    # Idle clocks add nodes that are no states of the machine.
    allowance = min(search.phases.places + bench.circuit.source_waits, 4)
    most_nodes = allowance * min(most_states, STEP_LIMIT // search.moves)
    while done < len(search.keys):
        if len(search.keys) > most_nodes:
            raise TooManyStatesError(most_nodes)
        if (depth := depth + 1) == _SUSPICIOUS_DEPTH and search.counts_past(most_states):
            raise TooManyStatesError(most_states)
        stop = min(len(search.keys), done + max(LANES // search.moves, 1))
        search.expand(done, stop)
        done = stop
    return search.graph()


def explore(bench: Bench, most_states: int) -> ClockGraph:
    """Find the graph, or raise UnknownOutputError or TooManyStatesError."""
    for forgetting in (_Forgetting.ALWAYS, _Forgetting.UNLESS_VALID):
        if bench.circuit.out_registers:
            with suppress(UnknownOutputError):
                return _searched(bench, most_states, forgetting)
    return _searched(bench, most_states, _Forgetting.NEVER)
