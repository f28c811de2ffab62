"""A design's flat netlist: its wires by name, and the cells that drive them."""

import os
import re
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from fairdie_conformance.subjects.circuit.design import Design
from fairdie_conformance.subjects.circuit.parameters import Parameter
from fairdie_conformance.subjects.circuit.reading import ghdl, verilog, yosys
from fairdie_conformance.subjects.circuit.reading.wiring import Module
from fairdie_conformance.support.errors import InputError, unknown_name
from fairdie_conformance.support.files import opened

Net = int | str
"""One bit: its number, or the constant "0", "1", "x" or "z"."""

Cell = dict[str, Any]

_SLICE = re.compile(r"(.+)\[(\d{1,9})(?::(\d{1,9}))?\]")
_MADE_BY_GHDL = re.compile(r"(^|\.)n\d+(_[a-z]+)?$")


@dataclass(frozen=True)
class Wire:
    """A named wire, or a slice of one. Its least significant bit comes first."""

    name: str
    nets: tuple[Net, ...]


@dataclass(frozen=True)
class Netlist:
    top: str
    module: Module
    ignores_case: bool
    parameters: tuple[Parameter, ...] = ()
    """Those that were given, as they were understood and used."""

    @property
    def cells(self) -> list[Cell]:
        return list(self.module["cells"].values())

    def ports(self, *directions: str) -> list[Wire]:
        return [
            Wire(name, tuple(port["bits"]))
            for name, port in self.module["ports"].items()
            if port["direction"] in directions
        ]

    @cached_property
    def _named(self) -> dict[str, Any]:
        """The wires that the design's author named: ports first, then the shallowest."""
        found = {
            name: wire for name, wire in self.module["netnames"].items() if not wire["hide_name"]
        }

        def rank(name: str) -> tuple[bool, bool, int]:
            is_made = bool(_MADE_BY_GHDL.search(name))
            return name not in self.module["ports"], is_made, name.count(".")

        return {name: found[name] for name in sorted(found, key=rank)}

    @cached_property
    def wires(self) -> list[Wire]:
        """Each whole wire that has a name."""
        return [Wire(name, tuple(wire["bits"])) for name, wire in self._named.items()]

    def _indices(self, name: str) -> range:
        """Return the index that the source gives each bit of a wire."""
        wire = self._named[name]
        indices = range(wire.get("offset", 0), wire.get("offset", 0) + len(wire["bits"]))
        return indices[::-1] if wire.get("upto") else indices

    def _spelled(self, name: str) -> str | None:
        if name in self._named:
            return name
        alike = (each for each in self._named if each.lower() == name.lower())
        return next(alike, None) if self.ignores_case else None

    def wire(self, text: str) -> Wire:
        """Find `name`, `instance.name`, `name[3]` or `name[7:0]`."""
        if name := self._spelled(text):
            return Wire(name, tuple(self._named[name]["bits"]))
        sliced = _SLICE.fullmatch(text)
        if not sliced or not (name := self._spelled(sliced[1])):
            known = [each for each in self._named if not _MADE_BY_GHDL.search(each)]
            raise unknown_name(f"signal of {self.top}:", text, known[:200])
        nets = dict(zip(self._indices(name), self._named[name]["bits"], strict=True))
        left, right = int(sliced[2]), int(sliced[3] or sliced[2])
        if left not in nets or right not in nets:
            raise InputError(f"{text} lies outside {name}, of bits {min(nets)} to {max(nets)}")
        step = 1 if left >= right else -1
        return Wire(text, tuple(nets[at] for at in range(right, left + step, step)))

    @cached_property
    def _names(self) -> dict[Net, str]:
        names: dict[Net, str] = {}
        for name, wire in self._named.items():
            for index, net in zip(self._indices(name), wire["bits"], strict=True):
                names.setdefault(net, f"{name}[{index}]" if wire["bits"][1:] else name)
        return names

    def name_of(self, net: Net) -> str | None:
        return self._names.get(net) if isinstance(net, int) else None

    @cached_property
    def initial_values(self) -> dict[Net, int]:
        return {
            net: int(bit)
            for wire in self.module["netnames"].values()
            for net, bit in zip(
                wire["bits"], wire["attributes"].get("init", "")[::-1], strict=False
            )
            if bit in "01"
        }

    @cached_property
    def drivers(self) -> dict[Net, list[Cell]]:
        """The cells that drive each net. Any pin of an unknown module may be an output."""
        known: defaultdict[Net, list[Cell]] = defaultdict(list)
        unknown: defaultdict[Net, list[Cell]] = defaultdict(list)
        for cell in self.cells:
            directions = cell.get("port_directions", {})
            for pin, nets in cell["connections"].items():
                if directions.get(pin) != "input":
                    for net in nets:
                        (known if pin in directions else unknown)[net].append(cell)
        inputs = {net for port in self.ports("input") for net in port.nets}
        return {net: cells[:1] for net, cells in unknown.items() if net not in inputs} | known


def read_netlist(design: Design) -> Netlist:
    """Synthesise a design."""
    yosys.require_yosys()
    for name, path in zip(design.files, design.paths, strict=True):
        with opened(Path(name) if Path(design.folder) == Path.cwd() and name != "-" else path):
            pass
    for name in design.includes:
        path = Path(design.folder, name)
        if not os.access(path, os.X_OK) or not path.is_dir():
            raise InputError(f"include names {name}, which is not a folder")
    with TemporaryDirectory(prefix="fairdie-") as folder:
        reader = ghdl if design.is_vhdl else verilog
        top, module, parameters = reader.synthesise(design, Path(folder))
    return Netlist(top, module, design.is_vhdl, tuple(parameters))
