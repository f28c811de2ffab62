"""Turning the cells of a netlist into logic, as far as it is asked for."""

import re
from collections.abc import Callable

from fairdie_conformance.subjects.circuit.gates import (
    FALSE,
    TRUE,
    UNDEFINED,
    Logic,
)
from fairdie_conformance.subjects.circuit.harness import Harness
from fairdie_conformance.subjects.circuit.netlist import Cell, Net, Netlist
from fairdie_conformance.subjects.circuit.reading.wiring import DOUBT
from fairdie_conformance.subjects.circuit.roles import Roles
from fairdie_conformance.subjects.circuit.timing import Reader

_GATES: dict[str, tuple[str, Callable[..., int]]] = {
    "$_BUF_": ("A", lambda _, value: value),
    "$_NOT_": ("A", lambda _, value: value ^ 1),
    "$_AND_": ("AB", Logic.both),
    "$_OR_": ("AB", Logic.either),
    "$_XOR_": ("AB", Logic.differ),
    "$_XNOR_": ("AB", lambda logic, first, second: logic.differ(first, second) ^ 1),
    "$_MUX_": ("ABS", Logic.choice),
    "$_TBUF_": ("AE", lambda logic, value, enable: logic.choice(logic.undefined(), value, enable)),
    "$anyseq": ("", Logic.undefined),
}
_FLIP_FLOP = re.compile(r"\$_(DFF|DFFSR|ALDFF)_([NP])(\w*)_")
_LATCH = re.compile(r"\$_DLATCH_([NP])_")
_CUT_ADVICE = "If it is the noise source, cut it off with --signal in=WIRE"


class Translation:
    """Gives nets their literals. What cannot be simulated is a variable with an objection.

    Held inputs may yet disable such a part, so an objection counts only if the cone keeps it.
    """

    def __init__(self, netlist: Netlist, roles: Roles, reader: Reader = Reader.RANDOM) -> None:
        self.netlist, self.logic = netlist, Logic()
        self.literals: dict[Net, int] = {"0": FALSE, "1": TRUE, "x": UNDEFINED, "z": UNDEFINED}
        self.objections: dict[int, str] = {}
        self.registers: dict[int, Cell] = {}
        self.undriven: list[str] = []
        self.noise: dict[int, str | None] = {}
        """The objections that may be to a noise source, each with the name of its wire."""
        self.harness = Harness(self.logic, roles, reader)
        for port in netlist.ports("input", "inout"):
            for net in port.nets:
                self.literals[net] = self._objection(f"the input {port.name}")
        self.literals.update(self.harness.driven())
        for wire in roles.named("clock"):
            self.literals[wire.nets[0]] = self._objection(f"the clock {wire.name} as data")
        for wire, value in roles.held.items():
            self.literals.update((net, value >> at & 1) for at, net in enumerate(wire.nets))

    def _objection(self, text: str) -> int:
        literal = self.logic.variable()
        self.objections[literal // 2] = text
        return literal

    def _noise(self, text: str, name: str | None) -> int:
        literal = self._objection(f"{text}. {_CUT_ADVICE}")
        self.noise[literal // 2] = name
        return literal

    def name(self, net: Net) -> str:
        return self.netlist.name_of(net) or "an unnamed wire"

    def _pins(self, cell: Cell) -> list[Net]:
        """Return the nets on which a cell's output depends within a clock."""
        if cell["type"] in _GATES:
            pins = list(_GATES[cell["type"]][0])
        elif _LATCH.fullmatch(cell["type"]):
            pins = ["D", "E"]
        else:
            pins = ["R", "S", "L", "AD"] if _FLIP_FLOP.fullmatch(cell["type"]) else []
        return [cell["connections"][pin][0] for pin in pins if pin in cell["connections"]]

    def pin(self, cell: Cell, name: str, level: str = "P") -> int:
        """Return the literal that is true while a pin is at its active level, N or P."""
        return self.literal(cell["connections"][name][0]) ^ (level == "N")

    def edge(self, cell: Cell) -> int:
        """Return the literal on whose rise a flip-flop takes its next value."""
        return self.pin(cell, "C", re.findall(_FLIP_FLOP, cell["type"])[0][1])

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
            return self.logic.undefined()
        cell, kind = cells[0], cells[0]["type"]
        if cells[1:]:
            return self._objection(f"{self.name(net)}, which has several drivers")
        if kind in _GATES:
            return _GATES[kind][1](self.logic, *(self.literals[each] for each in self._pins(cell)))
        if _FLIP_FLOP.fullmatch(kind):
            stored = self.logic.variable()
            self.registers[stored // 2] = cell
            return self.overridden(cell, stored)
        if latch := _LATCH.fullmatch(kind):
            # A case that is wrongly declared full leaves a latch whose enable is 1 or undefined.
            is_open = self.pin(cell, "E", latch[1])
            if UNDEFINED // 2 in self.logic.fan_in([is_open], set()):
                return self.logic.choice(self.logic.undefined(), self.pin(cell, "D"), is_open)
        if kind == DOUBT:
            return self._objection(cell["reason"])
        if kind.startswith(("$_DLATCH", "$_SR_")):
            return self._noise(f"the latch {self.name(net)}", self.netlist.name_of(net))
        return self._noise(
            f"{self.name(net)}, driven by {kind}, whose logic is not in the files",
            self.netlist.name_of(net),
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
        self.literals[net] = self._noise(
            f"a loop or latch through {through}, with no flip-flop in it", self.netlist.name_of(net)
        )
