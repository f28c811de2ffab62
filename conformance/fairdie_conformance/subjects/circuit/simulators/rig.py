"""What a simulator is asked to do with a design, whatever its language, and what it gives back."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.subjects.circuit.design import Design
from fairdie_conformance.subjects.circuit.netlist import Net, Netlist, Wire


class CannotRunError(Exception):
    """The simulator is missing, or cannot take the design. The message says why."""


class WidthError(Exception):
    """The simulator gives a port another width than the synthesis did."""

    def __init__(self, port: Wire, width: int) -> None:
        super().__init__()
        self.port, self.width = port, width


@dataclass(frozen=True)
class Stimulus:
    """One run from power-up."""

    power_up: Mapping[Net, int]
    """The flip-flops that must start at a given bit."""
    inputs: Array
    """Axes: clock, driven net."""


@dataclass(frozen=True)
class Rig:
    """A design, with the nets to drive and the wires to watch just before each active edge."""

    design: Design
    netlist: Netlist
    driven: tuple[Net, ...]
    observed: tuple[Wire, ...]
    clock: Net | None
    falling_edge: bool
    stilled: frozenset[Net]
    """The nets of oscillators that no output depends on. They are kept at 0."""
    settled: frozenset[Net]
    """The flip-flops that the reset gives a value."""
    chosen: frozenset[Net]
    """Those that some run must start at a given bit."""

    @cached_property
    def ports(self) -> list[Wire]:
        return self.netlist.ports("input")

    @cached_property
    def cut(self) -> set[Net]:
        """The driven nets that are no port's, and so have to be forced."""
        nets = {*self.driven, *([] if self.clock is None else [self.clock])}
        return nets - {net for port in self.ports for net in port.nets}

    @cached_property
    def forced(self) -> set[Net]:
        return self.cut | self.stilled

    @cached_property
    def at_rest(self) -> dict[Net, str]:
        """The bits of the clock between its active edges, and of the stilled nets."""
        clock = {} if self.clock is None else {self.clock: f"{self.falling_edge:d}"}
        return dict.fromkeys(self.stilled, "0") | clock

    @cached_property
    def registers(self) -> set[Net]:
        """The outputs of all flip-flops, whether or not the judged logic reads them."""
        pins = (cell["connections"] for cell in self.netlist.cells if "DFF" in cell["type"])
        return {each["Q"][0] for each in pins if "Q" in each}

    @cached_property
    def unset(self) -> set[Net]:
        """The flip-flops with no initial value."""
        return self.registers - self.netlist.initial_values.keys()

    def check_forced(self, wires: Iterable[Wire]) -> None:
        """Require that each cut net has a name among the wires that can be forced."""
        for net in self.cut - {net for wire in wires for net in wire.nets}:
            raise CannotRunError(f"it cannot force {self.netlist.name_of(net)}")

    def input_lines(self, nets: Sequence[Net], stimulus: Stimulus, spare: bytes) -> bytes:
        """Write `nets` on a line for each clock, with the clock at rest.

        A net that is not driven keeps its character in `spare`, unless it is stilled.
        """
        columns = {net: column for column, net in enumerate(self.driven)}
        lines = np.tile(np.frombuffer(spare + b"\n", np.uint8), (len(stimulus.inputs), 1))
        for place, net in enumerate(nets):
            if net in columns:
                lines[:, place] = stimulus.inputs[:, columns[net]] + ord("0")
            elif net in self.at_rest:
                lines[:, place] = ord(self.at_rest[net])
        return lines.tobytes()


def laid_out(wires: Iterable[Wire]) -> list[Net]:
    """Return the nets of some wires as they lie on a line, each wire most significant first."""
    return [net for wire in wires for net in reversed(wire.nets)]


def watched(rig: Rig, reachable: Mapping[str, Wire]) -> tuple[list[Wire], list[int]]:
    """Choose whole wires to record, and find each observed bit on the line that they make.

    A wire is read under its own name where it can be, since the synthesis may have mistaken which
    other names are the same wire.
    """
    shown: list[Wire] = []
    places = []
    for wire in rig.observed:
        own = reachable.get(wire.name) or reachable.get(wire.name.rpartition("[")[0])
        for position, net in reversed(list(enumerate(wire.nets))):
            source = own or next((each for each in reachable.values() if net in each.nets), None)
            if source is None or (source is not own and isinstance(net, str)):
                raise CannotRunError(f"it cannot watch {wire.name}")
            if source not in shown:
                shown.append(source)
            bit = position if source.nets == wire.nets else source.nets.index(net)
            places.append(len(laid_out(shown[: shown.index(source) + 1])) - 1 - bit)
    return shown, places
