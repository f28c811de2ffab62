"""One run of the gates as a stimulus for a simulator, and the outputs of both compared."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.reports.vcd import Waveform
from fairdie_conformance.subjects.circuit.bench import Bench
from fairdie_conformance.subjects.circuit.netlist import Net, Netlist, Wire
from fairdie_conformance.subjects.circuit.simulation import Simulator
from fairdie_conformance.subjects.circuit.simulators.gate_traces import (
    Trace,
    driven_wires,
    observed_wires,
)
from fairdie_conformance.subjects.circuit.simulators.loops import oscillating_nets
from fairdie_conformance.subjects.circuit.simulators.rig import Rig, Stimulus, laid_out
from fairdie_conformance.support.errors import InputError

_ZERO, _ONE = ord("0"), ord("1")
# A waveform goes on for a little after the difference.
_CLOCKS_AFTER = 8


def _net_of(netlist: Netlist, flip_flop: str) -> Net:
    """One with no name is given a net that no simulator can set."""
    try:
        return netlist.wire(flip_flop).nets[0]
    except InputError:
        return flip_flop


def _power_up(netlist: Netlist, bench: Bench) -> dict[Net, int]:
    flip_flops = bench.circuit.flip_flops
    chosen = ((at, bit) for at, bit in bench.power_up if at < len(flip_flops))
    return {_net_of(netlist, flip_flops[at].name): bit for at, bit in chosen}


def rig_for(netlist: Netlist, benches: Sequence[Bench]) -> Rig:
    """Return how a design is wired to a simulator for some of its benches."""
    device = benches[0].device
    circuit, roles = device.circuit, device.roles
    driven, clocks = laid_out(driven_wires(roles)), laid_out(roles.named("clock"))
    state = Simulator(circuit).after_reset({})
    known = zip(circuit.flip_flops, state[::2], state[1::2], strict=False)
    return Rig(
        design=device.design,
        netlist=netlist,
        driven=tuple(driven),
        observed=tuple(observed_wires(roles)),
        clock=next(iter(clocks), None),
        falling_edge=circuit.falling_edge,
        stilled=oscillating_nets(netlist, roles, {*driven, *clocks}),
        settled=frozenset(_net_of(netlist, each.name) for each, one, zero in known if one or zero),
        chosen=frozenset(net for each in benches for net in _power_up(netlist, each)),
    )


def _texts(wires: Iterable[Wire], lines: Array) -> Iterator[tuple[Wire, list[str]]]:
    """Split lines of characters into the values of each wire."""
    start = 0
    for wire in wires:
        yield wire, [each.tobytes().decode() for each in lines[:, start : start + len(wire.nets)]]
        start += len(wire.nets)


@dataclass(frozen=True)
class Difference:
    clock: int
    wire: Wire
    simulated: str
    gates: str


@dataclass(frozen=True, eq=False)
class Comparison:
    rig: Rig
    bench: Bench
    trace: Trace

    @cached_property
    def stimulus(self) -> Stimulus:
        return Stimulus(_power_up(self.rig.netlist, self.bench), self.trace.driven - _ZERO)

    @cached_property
    def _is_judged(self) -> Array:
        """Whether each clock is after the reset. A VFR's run is over with its first word."""
        judged: Array = np.arange(len(self.trace.delivers)) >= self.trace.reset_clocks
        if self.bench.device.coding.is_vfr:
            has_word = judged & (self.trace.delivers == _ONE)
            judged &= np.cumsum(has_word) == has_word
        return judged

    @cached_property
    def _counts(self) -> Array:
        """Which bits matter: `out` while it delivers a word, and a flag unless nothing reads it."""
        delivers, width = self.trace.delivers[:, None], len(self.rig.observed[0].nets)
        counts: Array = (self.trace.observed <= _ONE) | (delivers > _ONE)
        counts[:, :width] = delivers == _ONE
        counts[~self._is_judged] = False
        return counts

    @property
    def words(self) -> int:
        return int((self._is_judged & (self.trace.delivers == _ONE)).sum())

    @property
    def counted_clocks(self) -> int:
        return int((self._counts & (self.trace.observed <= _ONE)).any(axis=1).sum())

    def first_difference(self, seen: Array) -> Difference | None:
        """Find a bit that counts and is x in the simulator, or is not what the gates know it is."""
        expected = self.trace.observed[: len(seen)]
        is_wrong = (seen > _ONE) | (expected <= _ONE) & (seen != expected)
        for clock, column in np.argwhere(self._counts[: len(seen)] & is_wrong)[:1].tolist():
            wire = [each for each in self.rig.observed for _ in each.nets][column]
            both = dict(_texts(self.rig.observed, np.array([seen[clock], expected[clock]])))
            return Difference(clock, wire, *both[wire])
        return None

    def waveform(self, seen: Array, difference: Difference) -> Waveform:
        """Show the inputs, and each output as the gates and as the simulator have it."""
        roles, trace = self.bench.device.roles, self.trace
        clocks = min(difference.clock + 1 + _CLOCKS_AFTER, len(seen))
        inputs = _texts(driven_wires(roles), trace.driven[:clocks])
        signals = {wire.name: values for wire, values in inputs}
        for side, lines in (("gates", trace.observed), ("simulator", seen)):
            outputs = _texts(self.rig.observed, lines[:clocks])
            signals |= {f"{wire.name}_in_{side}": values for wire, values in outputs}
        signals["differs"] = [f"{at == difference.clock:d}" for at in range(clocks)]
        halves = {name: np.repeat(values, 2).tolist() for name, values in signals.items()}
        for clock in roles.named("clock"):
            halves[clock.name] = list("10" if self.rig.falling_edge else "01") * clocks
        return Waveform(f"the run that differs at clock {difference.clock + 1}", halves, {})
