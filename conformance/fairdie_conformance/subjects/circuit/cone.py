"""Cutting from a netlist the logic that the outputs depend on, and refusing what is not clocked."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace

from fairdie_conformance.subjects.circuit.gates import (
    CONSTANT_NODES,
    FALSE,
    TRUE,
    UNDEFINED,
    Circuit,
    FlipFlop,
    Logic,
)
from fairdie_conformance.subjects.circuit.netlist import Cell, Net, Netlist, Wire
from fairdie_conformance.subjects.circuit.roles import Roles
from fairdie_conformance.support.errors import InputError

_GATES: dict[str, tuple[str, Callable[..., int]]] = {
    "$_BUF_": ("A", lambda _, value: value),
    "$_NOT_": ("A", lambda _, value: value ^ 1),
    "$_AND_": ("AB", Logic.both),
    "$_OR_": ("AB", Logic.either),
    "$_XOR_": ("AB", Logic.differ),
    "$_XNOR_": ("AB", lambda logic, first, second: logic.differ(first, second) ^ 1),
    "$_MUX_": ("ABS", Logic.choice),
    "$_TBUF_": ("AE", lambda logic, value, enable: logic.choice(UNDEFINED, value, enable)),
}
_FLIP_FLOP = re.compile(r"\$_(DFF|DFFSR|ALDFF)_([NP])(\w*)_")
_CUT_ADVICE = "If it is the noise source, cut it off with --signal in=WIRE"


class _Translation:
    """Gives nets their literals. What cannot be simulated is a variable with an objection.

    Held inputs may yet disable such a part, so an objection counts only if the cone keeps it.
    """

    def __init__(self, netlist: Netlist, roles: Roles) -> None:
        self.netlist, self.logic = netlist, Logic()
        self.literals: dict[Net, int] = {"0": FALSE, "1": TRUE, "x": UNDEFINED, "z": UNDEFINED}
        self.objections: dict[int, str] = {}
        self.registers: dict[int, Cell] = {}
        self.undriven: list[str] = []
        reset, valid = self.logic.variable(), self.logic.variable()
        data = [self.logic.variable() for _ in roles.wires["in"].nets]
        self.sample_nodes = {literal // 2 for literal in (valid, *data)}
        for port in netlist.ports("input", "inout"):
            for net in port.nets:
                self.literals[net] = self._objection(
                    f"the input {port.name}, which has no role. Keep it constant with --hold "
                    f"{port.name}=VALUE, or give it one with --signal ROLE={port.name}"
                )
        driven = {"reset": [reset], "reset-low": [reset ^ 1], "in-valid": [valid], "in": data}
        for role, wire in roles.wires.items():
            if role in driven:
                self.literals.update(zip(wire.nets, driven[role], strict=True))
            elif role == "clock":
                self.literals[wire.nets[0]] = self._objection(f"the clock {wire.name} as data")
        for wire, value in roles.held.items():
            self.literals.update((net, value >> at & 1) for at, net in enumerate(wire.nets))

    def _objection(self, text: str) -> int:
        literal = self.logic.variable()
        self.objections[literal // 2] = text
        return literal

    def name(self, net: Net) -> str:
        return self.netlist.name_of(net) or "an unnamed wire"

    def _pins(self, cell: Cell) -> list[Net]:
        """Return the nets on which a cell's output depends within a clock."""
        if cell["type"] in _GATES:
            pins = list(_GATES[cell["type"]][0])
        else:
            pins = ["R", "S", "L", "AD"] if _FLIP_FLOP.fullmatch(cell["type"]) else []
        return [cell["connections"][pin][0] for pin in pins if pin in cell["connections"]]

    def pin(self, cell: Cell, name: str, level: str = "P") -> int:
        """Return the literal that is true while a pin is at its active level, N or P."""
        return self.literal(cell["connections"][name][0]) ^ (level == "N")

    def overridden(self, cell: Cell, value: int) -> int:
        """Apply a flip-flop's asynchronous controls, which act at once and through the edge."""
        kind, _, levels = re.findall(_FLIP_FLOP, cell["type"])[0]
        choice = self.logic.choice
        if kind == "ALDFF":
            return choice(value, self.pin(cell, "AD"), self.pin(cell, "L", levels[0]))
        if kind == "DFFSR":
            value = choice(value, TRUE, self.pin(cell, "S", levels[0]))
            return choice(value, FALSE, self.pin(cell, "R", levels[1]))
        return choice(value, int(levels[1]), self.pin(cell, "R", levels[0])) if levels else value

    def _driven(self, net: Net, cells: list[Cell]) -> int:
        if not cells:
            self.undriven += filter(None, [self.netlist.name_of(net)])
            return UNDEFINED
        cell, kind = cells[0], cells[0]["type"]
        if cells[1:]:
            return self._objection(f"{self.name(net)}, which has several drivers")
        if kind in _GATES:
            return _GATES[kind][1](self.logic, *(self.literals[each] for each in self._pins(cell)))
        if _FLIP_FLOP.fullmatch(kind):
            stored = self.logic.variable()
            self.registers[stored // 2] = cell
            return self.overridden(cell, stored)
        if kind.startswith(("$_DLATCH", "$_SR_")):
            return self._objection(f"the latch {self.name(net)}. {_CUT_ADVICE}")
        return self._objection(
            f"{self.name(net)}, driven by {kind}, whose logic is not in the files. {_CUT_ADVICE}"
        )

    def literal(self, wanted: Net) -> int:
        """Translate a net and all before it, without recursion, since logic may be deep."""
        path = {} if wanted in self.literals else {wanted: None}
        while path:
            net = next(reversed(path))
            cells = self.netlist.drivers.get(net, [])
            needed = (each for cell in cells for each in self._pins(cell))
            before = next((each for each in needed if each not in self.literals), None)
            if before is None:
                self.literals[net] = self._driven(net, cells)
                del path[net]
            elif before in path:
                self._open_loop(before, list(path))
            else:
                path[before] = None
        return self.literals[wanted]

    def _open_loop(self, net: Net, path: list[Net]) -> None:
        names = filter(None, map(self.netlist.name_of, path[path.index(net) :]))
        through = next(names, "unnamed wires")
        self.literals[net] = self._objection(
            f"a loop or latch through {through}, with no flip-flop in it. {_CUT_ADVICE}"
        )


@dataclass(frozen=True)
class _Cone:
    nodes: set[int]
    next_values: dict[int, int]
    latency: int | None


def _cone(translation: _Translation, outputs: list[int]) -> _Cone:
    """Walk back from the outputs, one rank of flip-flops at a time."""
    nodes: set[int] = set()
    next_values, latency, clocks_back, rank = {}, None, 0, outputs
    while rank:
        reached, rank = list(translation.logic.fan_in(rank, nodes)), []
        for node in reached:
            if node in translation.sample_nodes and latency is None:
                latency = clocks_back
            if cell := translation.registers.get(node):
                next_values[node] = translation.overridden(cell, translation.pin(cell, "D"))
                rank.append(next_values[node])
        clocks_back += 1
    return _Cone(nodes, next_values, latency)


def _clock(translation: _Translation, cells: list[Cell], roles: Roles) -> tuple[Wire, bool] | None:
    """Return the one clock of some flip-flops, and whether they take its falling edge."""
    ports = [port for port in translation.netlist.ports("input") if len(port.nets) == 1]
    allowed = [roles.wires["clock"]] if "clock" in roles.wires else ports
    sources = {translation.literals[wire.nets[0]] // 2: wire for wire in allowed}
    edges: dict[int, str] = {}
    for cell in cells:
        edge = translation.pin(cell, "C", re.findall(_FLIP_FLOP, cell["type"])[0][1])
        clock, register = (translation.name(cell["connections"][pin][0]) for pin in "CQ")
        edges.setdefault(edge, f"{'negedge ' * (edge % 2)}{clock} (for {register})")
    if len(edges) > 1:
        raise InputError(
            f"the outputs depend on several clocks: {', '.join(list(edges.values())[:4])}. "
            "Name a wire after the crossing with --signal in=WIRE"
        )
    for edge, text in edges.items():
        if edge // 2 not in sources or edge // 2 not in translation.objections:
            raise InputError(
                f"the flip-flops are clocked by {text}, which is "
                f"{'not the clock named' if 'clock' in roles.wires else 'no free input'}; "
                "if that is the clock, say so with --signal clock=WIRE"
            )
        return sources[edge // 2], bool(edge % 2)
    return None


def cut_circuit(netlist: Netlist, roles: Roles) -> tuple[Circuit, Roles]:
    """Return what the outputs depend on, and the roles with the clock that was found."""
    translation, out = _Translation(netlist, roles), roles.wires["out"]
    valid_net = roles.wires["out-valid"].nets[0] if "out-valid" in roles.wires else "1"
    outputs = [translation.literal(net) for net in (valid_net, *out.nets)]
    cone = _cone(translation, outputs)
    registers = {node: translation.registers[node] for node in sorted(cone.next_values)}
    if clock := _clock(translation, list(registers.values()), roles):
        guessed = roles.guessed | ({"clock"} - roles.wires.keys())
        roles = replace(roles, wires={**roles.wires, "clock": clock[0]}, guessed=guessed)
    for node in sorted(cone.nodes & translation.objections.keys()):
        raise InputError(f"the outputs depend on {translation.objections[node]}")

    in_width, operands = len(roles.wires["in"].nets), translation.logic.operands
    gates = [node for node in sorted(cone.nodes) if operands[node]]
    order = [*range(CONSTANT_NODES + 2 + in_width), *registers, *gates]
    places = {node: place for place, node in enumerate(order)}

    def renumbered(literal: int) -> int:
        return 2 * places[literal // 2] + literal % 2

    nets = [cell["connections"]["Q"][0] for cell in registers.values()]
    circuit = Circuit(
        in_width=in_width,
        flip_flops=tuple(
            FlipFlop(
                name=netlist.name_of(net) or f"flip_flop_{place}",
                next=renumbered(cone.next_values[node]),
                initial=netlist.initial_values.get(net),
            )
            for place, (node, net) in enumerate(zip(registers, nets, strict=True))
        ),
        gates=tuple((renumbered(operands[at][0]), renumbered(operands[at][1])) for at in gates),
        out_valid=renumbered(outputs[0]),
        out=tuple(map(renumbered, outputs[1:])),
        latency=cone.latency or 0,
        out_registers=tuple(place for place, net in enumerate(nets) if net in out.nets),
        undriven=tuple(translation.undriven),
        falling_edge=bool(clock and clock[1]),
        has_reset=bool(roles.wires.keys() & {"reset", "reset-low"}),
    )
    return circuit, roles
