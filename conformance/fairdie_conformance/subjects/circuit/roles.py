"""Which wire does what, as far as the user has said."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from fairdie_conformance.subjects.circuit.design import Design
from fairdie_conformance.subjects.circuit.netlist import Net, Netlist, Wire
from fairdie_conformance.subjects.circuit.parameters import parse_number
from fairdie_conformance.support.errors import InputError

DRIVEN_ROLES = ("clock", "reset", "reset-low", "in", "in-valid", "out-ready")
FLAGS = ("in-valid", "in-ready", "out-valid", "out-ready")
"""The roles that a ~ before the wire's name makes active low."""

ALWAYS_HIGH = Wire("1", ("1",))
"""What is named as out-valid or in-ready to say that no wire has that role."""


@dataclass(frozen=True, kw_only=True)
class Roles:
    """A role that is missing from `wires` is one that the design does without."""

    wires: Mapping[str, Wire]
    sources: tuple[Wire, ...]
    """The wires that are joined to make `in`, the most significant first."""
    held: Mapping[Wire, int]
    cut: frozenset[str]
    """The roles in which fairdie drives an inner wire."""
    active_low: frozenset[str]
    guessed: frozenset[str] = frozenset()
    enables: frozenset[Wire] = frozenset()
    """The held wires that were guessed."""
    unread: tuple[Wire, ...] = ()
    """Outputs that are named like an in-ready, but were not taken for one."""

    def named(self, role: str) -> tuple[Wire, ...]:
        """Return the design's own wires in a role."""
        wire = self.wires.get(role, ALWAYS_HIGH)
        return self.sources if role == "in" else () if wire == ALWAYS_HIGH else (wire,)


def is_port(wire: Wire, ports: Sequence[Wire]) -> bool:
    return any(set(wire.nets) <= set(port.nets) for port in ports)


def _joined(sources: Sequence[Wire]) -> Wire:
    names = ", ".join(each.name for each in sources)
    nets = tuple(net for each in reversed(sources) for net in each.nets)
    return Wire(f"{{{names}}}" if sources[1:] else names, nets)


def _given(netlist: Netlist, role: str, name: str) -> Wire:
    if name == ALWAYS_HIGH.name and role in ("out-valid", "in-ready"):
        return ALWAYS_HIGH
    if name.startswith("~") and role not in FLAGS:
        raise InputError(f"~ goes only with {', '.join(FLAGS)}; a reset can be named as reset-low")
    wire = netlist.wire(name.removeprefix("~"))
    if role not in ("in", "out") and len(wire.nets) != 1:
        raise InputError(f"{role} must be one bit, but {wire.name} has {len(wire.nets)}")
    return wire


def _held_value(wire: Wire, text: str) -> int:
    value = {"true": 1, "false": 0}.get(text, parse_number(text))
    if value is None or not 0 <= value < 2 ** len(wire.nets):
        raise InputError(
            f"{wire.name} cannot be held at {text!r}; it takes a number below 2^{len(wire.nets)}"
        )
    return value


def _check_drivable(driven: Sequence[Wire]) -> None:
    """Refuse a net that is constant, or that would be driven twice."""
    owners: dict[Net, Wire] = {}
    for wire in driven:
        for net in wire.nets:
            if isinstance(net, str):
                raise InputError(f"{wire.name} is tied to a constant, so it cannot be driven")
            if owners.setdefault(net, wire) is not wire:
                raise InputError(f"{owners[net].name} and {wire.name} are one wire with two roles")


def given_roles(netlist: Netlist, design: Design) -> Roles:
    """Look up the wires that were named."""
    given = [(role, _given(netlist, role, name)) for role, name in design.signals]
    held_wires = [(netlist.wire(name), text) for name, text in design.holds]
    held = {wire: _held_value(wire, text) for wire, text in held_wires}
    driven = [(role, wire) for role, wire in given if role in DRIVEN_ROLES]
    _check_drivable([*(wire for _, wire in driven), *held])
    sources, ports = tuple(wire for role, wire in given if role == "in"), netlist.ports("input")
    return Roles(
        wires=dict(given) | ({"in": _joined(sources)} if sources else {}),
        sources=sources,
        held=held,
        cut=frozenset(role for role, wire in driven if not is_port(wire, ports)),
        active_low=frozenset(role for role, name in design.signals if name.startswith("~")),
    )
