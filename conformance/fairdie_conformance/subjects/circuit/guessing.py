"""Guessing from the names of a design's ports the roles that the user did not give."""

import re
from collections.abc import Sequence
from dataclasses import replace

from fairdie_conformance.subjects.circuit import names
from fairdie_conformance.subjects.circuit.doubts import Doubt
from fairdie_conformance.subjects.circuit.names import is_like, like, unlike
from fairdie_conformance.subjects.circuit.netlist import Net, Netlist, Wire
from fairdie_conformance.subjects.circuit.roles import ALWAYS_HIGH, DRIVEN_ROLES, Roles, is_port

NO_WIRE = Wire("WIRE", ())
"""Stands for a role that no port can have, so that the other doubts can still be found."""


def _single_bits(ports: Sequence[Wire]) -> list[Wire]:
    return [port for port in ports if len(port.nets) == 1]


def _without(ports: Sequence[Wire], others: Sequence[Wire]) -> list[Wire]:
    return [port for port in ports if port not in others]


def _pins(netlist: Netlist, kind: str, pin: str) -> set[Net]:
    cells = (cell for cell in netlist.cells if re.fullmatch(kind, cell["type"]))
    return {cell["connections"][pin][0] for cell in cells}


def _reset_role(netlist: Netlist, port: Wire) -> str:
    """An asynchronous reset shows its level in the flip-flops; another only in its name."""
    if port.nets[0] in _pins(netlist, r"\$_DFF_.N._", "R"):
        return "reset-low"
    if port.nets[0] in _pins(netlist, r"\$_DFF_.P._", "R"):
        return "reset"
    return "reset-low" if is_like(names.LOW_RESET, port) else "reset"


class _Guesser:
    """Where several ports would do, the first gets the role for now, and a doubt is noted."""

    def __init__(self, netlist: Netlist, given: Roles) -> None:
        self.netlist, self.given = netlist, given
        self.wires = dict(given.wires)
        self.doubts: list[Doubt] = []

    def _choose(self, role: str, candidates: Sequence[Wire]) -> None:
        if role in self.wires or not candidates:
            return
        self.wires[role] = first = candidates[0]
        if candidates[1:]:
            listed = " or ".join(each.name for each in candidates)
            problem = f"{role} could be {listed}; name it with --signal {role}=NAME"
            self.doubts.append(Doubt(problem, ((role, first.name),)))

    def _choose_data(self, role: str, ports: Sequence[Wire], seldom_data: str) -> None:
        likely = like(names.DATA, ports) or ports
        self._choose(role, unlike(seldom_data, likely) or likely)
        if role not in self.wires:
            self.wires[role] = NO_WIRE
            problem = (
                f"no port of {self.netlist.top} is left to be `{role}`; name a port or an inner "
                f"wire with --signal {role}=NAME"
            )
            self.doubts.append(Doubt(problem, ((role, NO_WIRE.name),)))

    def free_inputs(self) -> list[Wire]:
        """The clock is not among them: the flip-flops show which it is."""
        driven = [*(self.wires[at] for at in DRIVEN_ROLES if at in self.wires), *self.given.held]
        taken = {net for wire in driven for net in wire.nets} | _pins(
            self.netlist, r"\$_DFF.*", "C"
        )
        return [port for port in self.netlist.ports("input") if not taken & set(port.nets)]

    def inputs(self) -> None:
        free = self.free_inputs()
        resets = like(names.RESET, _single_bits(free))
        if resets and not self.wires.keys() & {"reset", "reset-low"}:
            self._choose(_reset_role(self.netlist, resets[0]), resets)
        free = _without(free, resets)
        valids = like(names.VALID, _single_bits(free)) or like(names.WRITE, _single_bits(free))
        # A port's flag says nothing of when an inner wire holds a sample.
        if "in" not in self.given.cut:
            self._choose("in-valid", unlike(names.READ, valids) or valids)
        others = [*valids, *like(names.CLOCK, free), *like(names.CONTROL, free)]
        self._choose_data("in", _without(free, others), names.COMMAND)

    def _free_outputs(self) -> list[Wire]:
        roles = ("out", "out-valid", "in-ready")
        taken = [self.wires[role].nets for role in roles if role in self.wires]
        return [port for port in self.netlist.ports("output") if port.nets not in taken]

    def _has_port_out(self) -> bool:
        return is_port(self.wires["out"], self.netlist.ports("output"))

    def outputs(self) -> None:
        free = self._free_outputs()
        valids = like(names.VALID, _single_bits(free)) or like(names.DONE, _single_bits(free))
        self._choose_data("out", _without(free, valids), names.STATUS)
        if self._has_port_out():
            self._choose("out-valid", unlike(names.SOURCE_SIDE, valids) or valids)
        needs_valid = self.netlist.ports("output")[1:] or "in-valid" in self.wires
        if "out-valid" not in self.wires and (needs_valid or not self._has_port_out()):
            problem = (
                "no port is clearly out-valid; name it with --signal out-valid=NAME, or give "
                "out-valid=1 if every clock has output"
            )
            empty = (f"~{port.name}" for port in like(names.EMPTY, _single_bits(free)))
            self.doubts.append(Doubt(problem, (("out-valid", next(empty, ALWAYS_HIGH.name)),)))

    def out_ready(self) -> None:
        """An input such as raw_ready may as well mark the samples, so it is left to the user."""
        valid = self.wires.get("out-valid", ALWAYS_HIGH)
        readers = like(names.READ, _single_bits(self.free_inputs()))
        paired = [port for port in readers if names.stem(port) == names.stem(valid)]
        readers = paired or unlike(names.SOURCE_SIDE, readers)
        readers = like(names.READY, readers) or readers
        if self._has_port_out() and len(readers) == 1:
            self._choose("out-ready", readers)

    def in_ready(self) -> list[Wire]:
        """Guess it, and return the outputs that look like it but are left unread."""
        held = {net for wire in self.given.held for net in wire.nets}
        readies = like(names.READY, _single_bits(self._free_outputs()))
        readies = [port for port in readies if port.nets[0] not in held]
        if "in-ready" in self.wires or "in" in self.given.cut:
            return []
        stems = {"", names.stem(self.wires["in-valid"])} if "in-valid" in self.wires else set()
        paired = [port for port in readies if names.stem(port) in stems]
        # Beside the output entropy_valid, the output entropy_ready is about the same words.
        out_stem = names.stem(self.wires.get("out-valid", ALWAYS_HIGH))
        sided = [at for at in like(names.SOURCE_SIDE, readies) if names.stem(at) != out_stem]
        self._choose("in-ready", sided or paired)
        return [] if "in-ready" in self.wires else readies

    def enables(self) -> dict[Wire, int]:
        found = like(names.ENABLE, _single_bits(self.free_inputs()))
        found = unlike(names.READ, unlike(names.NOT_IN_SERVICE, found))
        return {port: int(not names.looks_active_low(port)) for port in found}


def guess_roles(netlist: Netlist, given: Roles) -> tuple[Roles, list[Doubt]]:
    """Complete the roles. If there is a doubt, they serve only to find further doubts."""
    guesser = _Guesser(netlist, given)
    guesser.inputs()
    guesser.outputs()
    guesser.out_ready()
    unread, enables, wires = guesser.in_ready(), guesser.enables(), guesser.wires
    roles = replace(
        given,
        wires=wires,
        sources=given.sources or (wires["in"],),
        held={**given.held, **enables},
        guessed=frozenset(wires.keys() - given.wires.keys()),
        enables=frozenset(enables),
        unread=tuple(unread),
    )
    return roles, guesser.doubts


def without(roles: Roles, role: str) -> Roles:
    """Take back a guess."""
    wires = {each: wire for each, wire in roles.wires.items() if each != role}
    return replace(roles, wires=wires, guessed=roles.guessed - {role})
