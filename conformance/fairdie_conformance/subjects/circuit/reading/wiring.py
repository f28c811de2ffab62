"""Tidying a flat module as Yosys writes it: buffers, resets, the words of arrays, and doubts."""

import math
import re
from collections import Counter
from collections.abc import Collection, Mapping
from itertools import product
from typing import Any

from fairdie_conformance.subjects.circuit.reading.syntax import plain_name, ranges
from fairdie_conformance.support.errors import InputError

Module = dict[str, Any]
"""A module as Yosys's write_json gives it."""

DOUBT = "$doubt"
"""The type of a cell that stands for logic whose gates cannot be trusted. It has a `reason`."""


def _outputs(cell: Module) -> list[int | str]:
    pins = (pin for pin, way in cell.get("port_directions", {}).items() if way == "output")
    return [net for pin in pins for net in cell["connections"][pin]]


def _inputs(module: Module) -> dict[int | str, str]:
    ports = module["ports"].items()
    return {net: name for name, it in ports if it["direction"] == "input" for net in it["bits"]}


def cast_doubt(module: Module, reasons: Mapping[str, str]) -> None:
    """Replace what drives each wire named, so that its reason counts only if the wire is judged."""
    inputs, wires = _inputs(module), module["netnames"]
    nets = {
        net: reason
        for name, reason in reasons.items()
        for net in wires[name]["bits"]
        if isinstance(net, int) and net not in inputs
    }
    cells = module["cells"].items()
    module["cells"] = {name: it for name, it in cells if nets.keys().isdisjoint(_outputs(it))}
    for net, reason in nets.items():
        module["cells"][f"{DOUBT}{net}"] = {
            "type": DOUBT,
            "reason": reason,
            "port_directions": {"Y": "output"},
            "connections": {"Y": [net]},
        }


def _buffered(module: Module) -> dict[int | str, int | str]:
    """Remove each buffer that alone drives its net, and return what those nets now are."""
    cells, inputs = module["cells"], _inputs(module)
    drivers = Counter(net for cell in cells.values() for net in _outputs(cell))
    for net in drivers.keys() & inputs.keys():
        raise InputError(f"the input {inputs[net]} is also driven from inside the design")
    sources: dict[int | str, int | str] = {}

    def source(net: int | str) -> int | str:
        while net in sources:
            net = sources[net]
        return net

    for name, cell in list(cells.items()):
        if cell["type"] == "$_BUF_":
            net, before = cell["connections"]["Y"][0], source(cell["connections"]["A"][0])
            if drivers[net] == 1 and isinstance(net, int) and net != before:
                sources[net] = before
                del cells[name]
    return {net: source(net) for net in sources}


def join_wires(module: Module) -> None:
    """Make one net of a wire and its copies, and know a constant reset for what it is."""
    sources = _buffered(module)
    for wire in (*module["ports"].values(), *module["netnames"].values()):
        wire["bits"] = [sources.get(net, net) for net in wire["bits"]]
    for cell in module["cells"].values():
        pins = cell["connections"]
        for pin, nets in pins.items():
            pins[pin] = [sources.get(net, net) for net in nets]
        if (load := re.fullmatch(r"\$_ALDFF_(..)_", cell["type"])) and pins["AD"][0] in ("0", "1"):
            cell["type"], pins["R"] = f"$_DFF_{load[1]}{pins.pop('AD')[0]}_", pins.pop("L")
            cell["port_directions"] = {pin: "output" if pin == "Q" else "input" for pin in pins}


def forget_initial_values(module: Module, names: Collection[str]) -> None:
    """A simulator starts these at 0 because they cannot hold an x, but hardware need not."""
    for name, wire in module["netnames"].items():
        if plain_name(name) in names:
            wire["attributes"].pop("init", None)


def name_words(module: Module, arrays: Collection[tuple[str, str]]) -> None:
    """Turn each array, which slang makes one long wire, into wires such as `queue[3]`."""
    wires, names = module["netnames"], {name for name, _ in arrays}
    for name in [each for each in wires.keys() - module["ports"] if plain_name(each) in names]:
        bits, init = wires[name]["bits"], wires[name]["attributes"].get("init", "")[::-1]
        kinds = [
            kind
            for plain, kind in arrays
            if plain == plain_name(name) and math.prod(map(len, ranges(kind))) == len(bits)
        ]
        if len(kinds) != 1:
            continue
        element, _, shape = kinds[0].partition("$")
        width, indices = math.prod(map(len, ranges(element))), ranges(element)
        order = {"offset": min(indices[0]), "upto": indices[0].step < 0} if indices else {}
        del wires[name]
        for place, index in enumerate(product(*ranges(shape))):
            word = slice(place * width, (place + 1) * width)
            wires[name + "".join(f"[{at}]" for at in index)] = {
                "hide_name": 0,
                "bits": bits[word],
                "attributes": {"init": init[word][::-1]},
                **({} if indices[1:] else order),
            }
