"""What the gates do on many scripts, as the values of the design's own wires at each clock."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.subjects.circuit.bench import Bench
from fairdie_conformance.subjects.circuit.gates import rails_of
from fairdie_conformance.subjects.circuit.netlist import Wire
from fairdie_conformance.subjects.circuit.roles import DRIVEN_ROLES, Roles
from fairdie_conformance.subjects.circuit.simulation import Clock, Simulator, as_bits, as_integers

# Scripts that run side by side are padded to one length. This many clocks bound the memory.
_PADDED_CLOCKS = 2**18
_CHARACTERS = np.frombuffer(b"x10", np.uint8)


@dataclass(frozen=True)
class Trace:
    """The characters 0, 1 and x on the axes (clock, bit), from power-up. Wires are in the order of
    `driven_wires` and `observed_wires`, each most significant first."""

    reset_clocks: int
    driven: Array
    observed: Array
    delivers: Array
    """Whether each clock has a word that counts."""


def driven_wires(roles: Roles) -> list[Wire]:
    in_roles = (wire for role in DRIVEN_ROLES if role != "clock" for wire in roles.named(role))
    return [*roles.held, *in_roles]


def observed_wires(roles: Roles) -> list[Wire]:
    return [wire for role in ("out", "out-valid", "in-ready") for wire in roles.named(role)]


def _clocks(simulator: Simulator, scripts: Sequence[Array]) -> Iterator[Clock]:
    columns = 2 + simulator.circuit.in_width
    padded = np.zeros((max(map(len, scripts)) + 1, columns, len(scripts)), np.uint8)
    for lane, script in enumerate(scripts):
        padded[: len(script), :, lane] = script
    rails = simulator.known(as_integers(padded.reshape(-1, len(scripts))))
    for at in range(0, len(rails), 2 * columns):
        yield Clock(rails[at : at + 2], rails[at + 4 : at + 2 * columns], rails[at + 2 : at + 4])


def _with_data(reset: Clock, other: Clock) -> Clock:
    """Where the power-up leaves the data of the reset open, give it that of another clock."""
    data = list(other.data)
    for at in range(0, len(data), 2):
        if any(chosen := reset.data[at : at + 2]):
            data[at : at + 2] = chosen
    return Clock(reset.valid, data, reset.ready)


def _side_by_side(bench: Bench, scripts: Sequence[Array]) -> Iterator[Trace]:
    circuit, roles = bench.circuit, bench.device.roles
    simulator, recorded = Simulator(circuit, len(scripts)), []
    driven, observed = (
        [literal for wire in wires for literal in reversed(circuit.wires[wire])]
        for wires in (driven_wires(roles), observed_wires(roles))
    )
    rails = rails_of((*driven, *observed, circuit.delivers))
    state, resets = simulator.powered_up(simulator.chosen(bench.power_up))
    clocks = list(_clocks(simulator, scripts))
    for number, clock in enumerate([*(_with_data(each, clocks[0]) for each in resets), *clocks]):
        true = simulator.settled(state, clock, number < len(resets))
        recorded += [true[at] for at in rails]
        state = [true[at] for at in circuit.next_rails]
    bits = as_bits(recorded, len(scripts)).reshape(-1, len(rails), len(scripts))
    characters = _CHARACTERS[bits[:, ::2] + 2 * bits[:, 1::2]]
    for lane, script in enumerate(scripts):
        lines = characters[: len(resets) + len(script), :, lane]
        # A handshake whose answer is unknown has no next input.
        lines = lines[np.logical_and.accumulate((lines[:, : len(driven)] != ord("x")).all(axis=1))]
        yield Trace(len(resets), lines[:, : len(driven)], lines[:, len(driven) : -1], lines[:, -1])


def traces_of(bench: Bench, scripts: Sequence[Array]) -> list[Trace]:
    """Run each script from the bench's power-up. What that leaves open stays unknown."""
    left = sorted(range(len(scripts)), key=lambda at: -len(scripts[at]))
    traces: dict[int, Trace] = {}
    while left:
        lanes = _PADDED_CLOCKS // (len(scripts[left[0]]) + 1) + 1
        batch, left = left[:lanes], left[lanes:]
        traces.update(zip(batch, _side_by_side(bench, [scripts[at] for at in batch]), strict=True))
    return [traces[at] for at in range(len(scripts))]
