"""Cutting from a netlist the logic that the outputs depend on, and refusing what is not clocked."""

from collections.abc import Iterable, Iterator
from functools import cached_property

from fairdie_conformance.subjects.circuit import names
from fairdie_conformance.subjects.circuit.design import ROLES
from fairdie_conformance.subjects.circuit.doubts import Doubt
from fairdie_conformance.subjects.circuit.gates import TRUE, Circuit, FlipFlop
from fairdie_conformance.subjects.circuit.netlist import Netlist, Wire
from fairdie_conformance.subjects.circuit.roles import Roles
from fairdie_conformance.subjects.circuit.timing import Reader
from fairdie_conformance.subjects.circuit.translation import Translation
from fairdie_conformance.support.errors import InputError
from fairdie_conformance.support.text import counted


def _unheld(port: Wire) -> Doubt:
    problem = (
        f"the outputs depend on the input {port.name}, which has no role. Keep it constant with "
        f"--hold {port.name}=VALUE, or give it one with --signal ROLE={port.name}"
    )
    is_enable = names.is_like(names.ENABLE, port) and not names.is_like(names.NOT_IN_SERVICE, port)
    is_high = is_enable != names.looks_active_low(port)
    return Doubt(problem, holds=((port.name, str(2 ** len(port.nets) - 1 if is_high else 0)),))


class Cone:
    """All that a design's outputs depend on, under one reader."""

    def __init__(self, netlist: Netlist, roles: Roles, reader: Reader) -> None:
        self._netlist, self._roles = netlist, roles
        self._translation = translation = Translation(netlist, roles, reader)
        harness, self._out_valid = translation.harness, self._flag("out-valid")
        self._delivers = translation.logic.both(self._out_valid, harness.out_ready)
        self._harness_next = harness.next_values(self._flag("in-ready"), self._out_valid)
        named = [wire for role in ROLES if role != "clock" for wire in roles.named(role)]
        self._wires = {wire: self._literals(wire) for wire in (*roles.held, *named)}
        self._out = self._literals(roles.wires["out"])
        shown = [literal for each in self._wires.values() for literal in each]
        ranks = self._ranks([self._delivers, *shown, *(2 * node for node in self._harness_next)])
        self._nodes = sorted(node for rank in ranks for node in rank)
        self._registers = {
            at: translation.registers[at] for at in self._among(translation.registers)
        }

    def _among(self, nodes: Iterable[int]) -> list[int]:
        return sorted(set(nodes).intersection(self._nodes))

    def _literals(self, wire: Wire) -> tuple[int, ...]:
        return tuple(map(self._translation.literal, wire.nets))

    def _flag(self, role: str) -> int:
        if role not in self._roles.wires:
            return TRUE
        return self._literals(self._roles.wires[role])[0] ^ (role in self._roles.active_low)

    def _next_value(self, node: int) -> int | None:
        translation = self._translation
        if cell := translation.registers.get(node):
            return translation.overridden(cell, translation.pin(cell, "D"))
        return self._harness_next.get(node)

    def _ranks(self, literals: list[int]) -> Iterator[list[int]]:
        """Walk back from some literals, and yield the new nodes behind each rank of flip-flops."""
        seen: set[int] = set()
        while literals:
            yield (reached := list(self._translation.logic.fan_in(literals, seen)))
            literals = [each for each in map(self._next_value, reached) if each is not None]

    def reads_out_ready(self) -> bool:
        """Tell whether the design itself looks at out-ready, if the reader is at random."""
        node = self._translation.harness.out_ready // 2
        ranks = self._ranks([self._out_valid, *self._out, self._flag("in-ready")])
        return any(node in rank for rank in ranks)

    def doubts(self) -> Iterator[Doubt]:
        """Yield what the outputs depend on that is neither clocked logic nor driven."""
        translation = self._translation
        nodes = set(self._among(translation.objections))
        for port in self._netlist.ports("input", "inout"):
            read = nodes & {translation.literals[net] // 2 for net in port.nets}
            if read and port != self._roles.wires.get("clock"):
                nodes -= read
                yield _unheld(port)
        for node in sorted(nodes - translation.noise.keys()):
            yield Doubt(f"the outputs depend on {translation.objections[node]}")
        if noise := self.noise:
            wires = self._samplers(noise) or filter(None, map(translation.noise.get, noise))
            more = f" (and likewise {counted(len(noise) - 1, 'other wire')})" * (len(noise) > 1)
            problem = f"the outputs depend on {translation.objections[noise[0]]}{more}"
            yield Doubt(problem, tuple(("in", name) for name in wires))

    @cached_property
    def noise(self) -> list[int]:
        """The nodes that are not clocked logic, and may be a noise source."""
        return self._among(self._translation.noise)

    def _samplers(self, noise: list[int]) -> list[str]:
        """Name the flip-flops that first sample some noise, if they make a narrower cut."""
        fan_in = self._translation.logic.fan_in
        reads = {at: set(fan_in([self._next_value(at) or 0], set())) for at in self._registers}
        first = [node for node, read in reads.items() if not read.isdisjoint(noise)]
        beyond = [set(fan_in([self._delivers, *self._out], set()))]
        beyond += [reads[node].intersection(first) - {node} for node in first]
        if len(first) >= len(noise) or any(each.intersection([*noise, *first]) for each in beyond):
            return []
        nets = (self._registers[node]["connections"]["Q"][0] for node in first)
        return list(filter(None, map(self._netlist.name_of, nets)))

    @cached_property
    def clock(self) -> tuple[Wire, bool] | None:
        """The one clock of the flip-flops, and whether they take its falling edge."""
        translation, given = self._translation, self._roles.named("clock")
        allowed = given or [port for port in self._netlist.ports("input") if len(port.nets) == 1]
        sources = {translation.literals[wire.nets[0]] // 2: wire for wire in allowed}
        edges: dict[int, str] = {}
        for cell in self._registers.values():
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
                    f"{'not the clock named' if given else 'no free input'}; "
                    "if that is the clock, say so with --signal clock=WIRE"
                )
            return sources[edge // 2], bool(edge % 2)
        return None

    def circuit(self) -> Circuit:
        """Number the nodes afresh. There must be no doubts."""
        netlist, translation = self._netlist, self._translation
        inputs, operands = translation.harness.input_nodes, translation.logic.operands
        stored = [*self._registers, *self._harness_next]
        gates = [node for node in self._nodes if operands[node]]
        places = {node: at for at, node in enumerate([*range(max(inputs) + 1), *stored, *gates])}

        def renumbered(*literals: int) -> tuple[int, ...]:
            return tuple(2 * places[each // 2] + each % 2 for each in literals)

        nets = [cell["connections"]["Q"][0] for cell in self._registers.values()]
        ranks = enumerate(self._ranks([self._delivers, *self._out]))
        delivers, out_valid = renumbered(self._delivers, self._out_valid)
        return Circuit(
            in_width=len(self._roles.wires["in"].nets),
            flip_flops=tuple(
                FlipFlop(netlist.name_of(net) or f"flip_flop_{at}", netlist.initial_values.get(net))
                for at, net in enumerate(nets)
            ),
            next_values=renumbered(*(self._next_value(node) or 0 for node in stored)),
            gates=tuple(renumbered(*operands[node]) for node in gates),
            delivers=delivers,
            out_valid=out_valid,
            out=renumbered(*self._out),
            wires={wire: renumbered(*literals) for wire, literals in self._wires.items()},
            latency=next((at for at, rank in ranks if inputs.intersection(rank)), 0),
            out_registers=tuple(
                place for place, net in enumerate(nets) if net in self._roles.wires["out"].nets
            ),
            undriven=tuple(translation.undriven),
            falling_edge=bool(self.clock and self.clock[1]),
            has_reset=bool(self._roles.wires.keys() & {"reset", "reset-low"}),
            source_waits=bool(translation.harness.waiting),
        )
