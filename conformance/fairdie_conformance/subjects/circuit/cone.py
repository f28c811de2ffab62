"""Cutting from a netlist the logic that the outputs depend on, and refusing what is not clocked."""

from dataclasses import dataclass, replace

from fairdie_conformance.subjects.circuit.gates import (
    CONSTANT_NODES,
    Circuit,
    FlipFlop,
)
from fairdie_conformance.subjects.circuit.netlist import Cell, Netlist, Wire
from fairdie_conformance.subjects.circuit.roles import Roles
from fairdie_conformance.subjects.circuit.translation import Translation
from fairdie_conformance.support.errors import InputError


@dataclass(frozen=True)
class _Cone:
    nodes: set[int]
    next_values: dict[int, int]
    latency: int | None


def _cone(translation: Translation, outputs: list[int]) -> _Cone:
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


def _clock(translation: Translation, cells: list[Cell], roles: Roles) -> tuple[Wire, bool] | None:
    """Return the one clock of some flip-flops, and whether they take its falling edge."""
    ports = [port for port in translation.netlist.ports("input") if len(port.nets) == 1]
    allowed = [roles.wires["clock"]] if "clock" in roles.wires else ports
    sources = {translation.literals[wire.nets[0]] // 2: wire for wire in allowed}
    edges: dict[int, str] = {}
    for cell in cells:
        edge = translation.edge(cell)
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
    translation, out = Translation(netlist, roles), roles.wires["out"]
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
