"""Simulating a circuit on many inputs at once, with values that may be unknown.

Each input has a lane: one bit position in Python's integers. A wire is two such integers, the lanes
where it is known to be 1 and those where it is known to be 0. A known value holds whatever the
unknown ones are, so one run covers them all.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.subjects.circuit.gates import Circuit

RESET_CLOCKS = 8
LANES = 2**16
"""How many states to simulate at once: enough to hide the cost of each gate's Python step."""

Rails = list[int]
"""For each bit of some wires, least significant first: the lanes where it is 1, then where 0."""

PowerUp = tuple[tuple[int, int], ...]
"""Bits for some of what precedes the samples, by number: the flip-flops at power-up, and then the
bits of `in` on each clock of the reset. The rest is unknown."""


@dataclass(frozen=True)
class Clock:
    """What one clock brings. A source that waits ignores the offer of another word."""

    valid: Rails
    data: Rails
    ready: Rails
    """Whether a reader at random is ready. Other readers ignore it."""


class UnknownOutputError(Exception):
    """An output is unknown at the end of `trace`, the clocks of one lane."""

    def __init__(self, trace: list[Clock]) -> None:
        super().__init__()
        self.trace = trace


def as_integers(bits: Array) -> list[int]:
    """Turn an array with the axes (any, lane) into one integer for each row."""
    packed = np.packbits(np.ascontiguousarray(bits), axis=1, bitorder="little")
    data, size = packed.tobytes(), packed.shape[1]
    return [int.from_bytes(data[at : at + size], "little") for at in range(0, len(data), size)]


def as_bytes(integers: Iterable[int], lanes: int) -> Array:
    """Turn integers into an array with the axes (integer, lane // 8)."""
    size = (lanes + 7) // 8
    data = b"".join(each.to_bytes(size, "little") for each in integers)
    return np.frombuffer(data, np.uint8).reshape(-1, size)


def as_bits(integers: Iterable[int], lanes: int) -> Array:
    """Undo `as_integers`."""
    return np.unpackbits(as_bytes(integers, lanes), axis=1, count=lanes, bitorder="little")


def value_in(rails: Rails, lane: int = 0) -> int:
    """Return the value of wires in one lane. An unknown bit counts as 0."""
    return sum((ones >> lane & 1) << bit for bit, ones in enumerate(rails[::2]))


def trace_of(clocks: Iterable[Clock], lanes: int) -> list[Clock]:
    """Keep the first of some lanes."""
    lane = (lanes & -lanes).bit_length() - 1

    def kept(rails: Rails) -> Rails:
        return [each >> lane & 1 for each in rails]

    return [Clock(kept(each.valid), kept(each.data), kept(each.ready)) for each in clocks]


@dataclass(frozen=True)
class Simulator:
    """Its outputs are the rails of `delivers` and then of `out`, as a clock's edge finds them."""

    circuit: Circuit
    lanes: int = 1

    @cached_property
    def every(self) -> int:
        return (1 << self.lanes) - 1

    def known(self, ones: Iterable[int]) -> Rails:
        return [rail for lanes in ones for rail in (lanes, lanes ^ self.every)]

    def constant(self, value: int, width: int = 1) -> Rails:
        return self.known(self.every * (value >> bit & 1) for bit in range(width))

    def clock(self, valid: bool, word: int, ready: bool = True) -> Clock:
        """Return a clock that is the same in all lanes."""
        data = self.constant(word, self.circuit.in_width)
        return Clock(self.constant(valid), data, self.constant(ready))

    @cached_property
    def idle(self) -> Clock:
        """A clock with no sample, and any data."""
        return Clock(self.constant(0), [0, 0] * self.circuit.in_width, self.constant(1))

    def settled(self, state: Rails, clock: Clock, reset: bool = False) -> list[int]:
        """Return, for each literal, the lanes where it is known to be true during a clock."""
        resetting = (self.every, 0) if reset else (0, self.every)
        true = [0, self.every, 0, 0, *resetting, *clock.valid, *clock.ready, *clock.data, *state]
        for first, not_first, second, not_second in self.circuit.gate_rails:
            true.append(true[first] & true[second])
            true.append(true[not_first] | true[not_second])
        return true

    def step(self, state: Rails, clock: Clock, reset: bool = False) -> tuple[Rails, Rails]:
        """Return the outputs during a clock, and the state after it."""
        circuit, true = self.circuit, self.settled(state, clock, reset)
        return [true[at] for at in circuit.output_rails], [true[at] for at in circuit.next_rails]

    def powered_up(self, chosen: Mapping[int, Rails]) -> tuple[Rails, list[Clock]]:
        """Return the first state and the clocks of the reset. `chosen` is numbered as a PowerUp."""
        circuit, state, clocks = self.circuit, [], []
        for number, each in enumerate(circuit.flip_flops):
            is_set = each.initial is not None
            state += self.constant(each.initial or 0) if is_set else chosen.get(number, [0, 0])
        state += self.constant(0, len(circuit.next_values) - len(circuit.flip_flops))
        for clock in range(RESET_CLOCKS if circuit.has_reset else 0):
            first = len(circuit.flip_flops) + clock * circuit.in_width
            numbers = range(first, first + circuit.in_width)
            data = [rail for number in numbers for rail in chosen.get(number, [0, 0])]
            clocks.append(Clock(self.constant(0), data, self.constant(0)))
        return state, clocks

    def chosen(self, power_up: PowerUp) -> dict[int, Rails]:
        return {number: self.constant(bit) for number, bit in power_up}

    def after_reset(self, chosen: Mapping[int, Rails]) -> Rails:
        state, clocks = self.powered_up(chosen)
        for clock in clocks:
            state = self.step(state, clock, reset=True)[1]
        return state

    def looked_ahead(self, state: Rails) -> tuple[Rails, Rails]:
        """Go through the latency, in which no input can show. Return its last outputs and state."""
        outputs: Rails = []
        for _ in range(self.circuit.latency):
            outputs, state = self.step(state, self.idle)
        return outputs, state

    def waiting(self, state: Rails) -> Rails:
        """Return the rails that tell whether the source's last sample has yet to be taken."""
        place = 2 * len(self.circuit.flip_flops)
        return state[place : place + 2] if self.circuit.source_waits else [0, self.every]

    def unknown_waits(self, state: Rails) -> int:
        waits, goes_on = self.waiting(state)
        return self.every ^ (waits | goes_on)

    def unknown_lanes(self, outputs: Rails) -> int:
        """Return the lanes where it is not known whether there is output, or what it is."""
        known = outputs[0]
        for at in range(2, len(outputs) if known else 0, 2):
            known &= outputs[at] | outputs[at + 1]
        return self.every ^ (known | outputs[1])
