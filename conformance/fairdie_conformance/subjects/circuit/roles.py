"""Which wire does what: as the user said, or else guessed from the usual names of ports."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from fairdie_conformance.subjects.circuit.design import Design
from fairdie_conformance.subjects.circuit.netlist import Net, Netlist, Wire
from fairdie_conformance.subjects.circuit.parameters import parse_number
from fairdie_conformance.support.errors import InputError

_CLOCK = re.compile(r"clk|clock|(^|_)ck($|_)")
_RESET = re.compile(r"rst(?<!first)(?<!burst)(?<!worst)|reset")
_LOW = re.compile(r"(rst|reset)_?(ni?|b|l|low|bar)($|_)|(^|_)n_?a?(rst|reset)|_ni?$")
_DATA_WORDS = "d|din|dout|in|out|data|bits?|raw|sample|noise|entropy|rnd|rand|random|byte|word"
_DATA = re.compile(rf"(^|_)t?({_DATA_WORDS}|q|x|y)(_|$|in$|out$|bit$|data$)")
_VALID = re.compile(r"valid|vld|stb|strobe|(^|_)(val|d?v|syn|tick)($|_)")
_WRITE = re.compile(rf"(^|_)(we|wr|push)($|_)|(^|_)({_DATA_WORDS})_(en|enable)($|_)")
_DONE = re.compile(r"(^|_)(ready|rdy|done|avail|available|en|we|wr|ok)($|_)")
_CONTROL = re.compile(r"(^|_)(en|ena|enable|ce|t?ready|rdy|ack|mode|test|bypass|clr|clear)($|_)")


@dataclass(frozen=True)
class Roles:
    """A role that is missing from `wires` is one that the design does without."""

    wires: Mapping[str, Wire]
    guessed: frozenset[str]
    held: Mapping[Wire, int]
    cut: frozenset[str]
    """The roles in which fairdie drives an inner wire."""


def _like(pattern: re.Pattern[str], ports: Sequence[Wire]) -> list[Wire]:
    """Return the ports whose names fit, with dataIn read as data_in."""
    return [
        port
        for port in ports
        if pattern.search(re.sub(r"(?<=[a-z])(?=[A-Z])", "_", port.name).lower())
    ]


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
    return "reset-low" if _like(_LOW, [port]) else "reset"


def _at_most_one(role: str, candidates: Sequence[Wire]) -> Wire | None:
    if candidates[1:]:
        names = " or ".join(each.name for each in candidates)
        raise InputError(f"{role} could be {names}; name it with --signal {role}=NAME")
    return next(iter(candidates), None)


def _data_port(role: str, ports: Sequence[Wire], netlist: Netlist) -> Wire:
    found = _at_most_one(role, _like(_DATA, ports) or ports)
    if found is None:
        raise InputError(
            f"no port of {netlist.top} is left to be `{role}`; name a port or an inner wire with "
            f"--signal {role}=NAME"
        )
    return found


def _guess_inputs(netlist: Netlist, given: Mapping[str, Wire], free: list[Wire]) -> dict[str, Wire]:
    """The clock is not among the guesses: the flip-flops show which it is."""
    found = {}
    clocks = _pins(netlist, r"\$_DFF.*", "C")
    free = [port for port in free if port.nets[0] not in clocks]
    resets = _like(_RESET, _single_bits(free))
    if not given.keys() & {"reset", "reset-low"} and (reset := _at_most_one("reset", resets)):
        found[_reset_role(netlist, reset)] = reset
    free = _without(free, resets)
    valids = _like(_VALID, _single_bits(free)) or _like(_WRITE, _single_bits(free))
    # A port's flag says nothing of when an inner wire holds a sample.
    is_inner = "in" in given and not _is_port(given["in"], netlist.ports("input"))
    if "in-valid" not in given and not is_inner and (valid := _at_most_one("in-valid", valids)):
        found["in-valid"] = valid
    if "in" not in given:
        others = [*valids, *_like(_CLOCK, free), *_like(_CONTROL, free)]
        found["in"] = _data_port("in", _without(free, others), netlist)
    return found


def _guess_outputs(netlist: Netlist, known: Mapping[str, Wire]) -> dict[str, Wire]:
    found, ports = {}, netlist.ports("output")
    taken = [known[role].nets for role in ("out", "out-valid") if role in known]
    free = [port for port in ports if port.nets not in taken]
    valids = _like(_VALID, _single_bits(free)) or _like(_DONE, _single_bits(free))
    if "out" not in known:
        found["out"] = _data_port("out", _without(free, valids), netlist)
    if "out-valid" not in known:
        on_port = "out" in found or _is_port(known["out"], ports)
        if on_port and (valid := _at_most_one("out-valid", valids)):
            found["out-valid"] = valid
        elif not on_port or ports[1:] or "in-valid" in known:
            raise InputError(
                "no port is clearly out-valid; name it with --signal out-valid=NAME, or give "
                "out-valid=1 if every clock has output"
            )
    return found


def _is_port(wire: Wire, ports: Sequence[Wire]) -> bool:
    return any(set(wire.nets) <= set(port.nets) for port in ports)


def _given(netlist: Netlist, role: str, name: str) -> Wire:
    wire = Wire(name, ("1",)) if (role, name) == ("out-valid", "1") else netlist.wire(name)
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


def _driven_nets(driven: Sequence[Wire]) -> set[Net]:
    """Return the nets that fairdie drives, none of which may be constant or serve twice."""
    owners: dict[Net, Wire] = {}
    for wire in driven:
        for net in wire.nets:
            if isinstance(net, str):
                raise InputError(f"{wire.name} is tied to a constant, so it cannot be driven")
            if owners.setdefault(net, wire) is not wire:
                raise InputError(f"{owners[net].name} and {wire.name} are one wire with two roles")
    return set(owners)


def find_roles(netlist: Netlist, design: Design) -> Roles:
    """Look up the wires that were named, and guess the rest."""
    given = {role: _given(netlist, role, name) for role, name in design.signals}
    held_wires = [(netlist.wire(name), text) for name, text in design.holds]
    held = {wire: _held_value(wire, text) for wire, text in held_wires}
    inputs = {role: wire for role, wire in given.items() if not role.startswith("out")}
    driven, ports = _driven_nets([*inputs.values(), *held]), netlist.ports("input")
    cut = frozenset(role for role, wire in inputs.items() if not _is_port(wire, ports))
    free = [port for port in ports if not driven & set(port.nets)]
    wires = given | _guess_inputs(netlist, given, free)
    wires |= _guess_outputs(netlist, wires)
    return Roles(wires, frozenset(wires.keys() - given.keys()), held, cut)
