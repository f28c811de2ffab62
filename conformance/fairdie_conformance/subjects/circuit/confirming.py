"""Holding a guessed handshake to the design's logic, which may show it to be none."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from enum import Enum, auto
from itertools import islice, product

from fairdie_conformance.subjects.circuit import names
from fairdie_conformance.subjects.circuit.cone import Cone
from fairdie_conformance.subjects.circuit.guessing import without
from fairdie_conformance.subjects.circuit.netlist import Netlist
from fairdie_conformance.subjects.circuit.roles import Roles
from fairdie_conformance.subjects.circuit.simulation import RESET_CLOCKS, Simulator
from fairdie_conformance.subjects.circuit.timing import Reader
from fairdie_conformance.support.errors import InputError

# A design that has not taken its first sample by then is waiting for something else.
_CLOCKS_TO_GET_READY = 1024
# Both levels of four inputs. Each setting costs a translation and a simulation.
_MOST_SETTINGS = 16


def _is_clocked_logic(netlist: Netlist, roles: Roles) -> bool:
    cone = Cone(netlist, roles, Reader.RANDOM)
    with suppress(InputError):
        _ = cone.clock
        return not any(cone.doubts())
    return False


class _FirstSample(Enum):
    TAKEN = auto()
    WAITS = auto()
    UNDEFINED = auto()


def _first_sample(netlist: Netlist, roles: Roles) -> _FirstSample:
    """Offer one sample after a power-up to zeros, so that only a real x is unknown."""
    circuit = Cone(netlist, roles, Reader.ALWAYS).circuit()
    simulator, parts = Simulator(circuit), len(circuit.flip_flops) + RESET_CLOCKS * circuit.in_width
    state = simulator.after_reset(dict.fromkeys(range(parts), simulator.constant(0)))
    clock = simulator.clock(True, 0)
    for _ in range(_CLOCKS_TO_GET_READY):
        state = simulator.step(state, clock)[1]
        waits, goes_on = simulator.waiting(state)
        if not waits:
            return _FirstSample.TAKEN if goes_on else _FirstSample.UNDEFINED
    return _FirstSample.WAITS


def _gets_ready(netlist: Netlist, roles: Roles) -> bool:
    return _first_sample(netlist, roles) is _FirstSample.TAKEN


def _settings(netlist: Netlist, roles: Roles) -> Iterator[Roles]:
    """Yield ways to hold the inputs that have no role, the likeliest first."""
    doubts = Cone(netlist, roles, Reader.RANDOM).doubts()
    likely = {netlist.wire(name): int(value) for each in doubts for name, value in each.holds}
    levels = [(value, value ^ (2 ** len(port.nets) - 1)) for port, value in likely.items()]
    for values in islice(product(*levels), _MOST_SETTINGS):
        held = dict(zip(likely, values, strict=True))
        yield replace(roles, held={**roles.held, **held}, enables=roles.enables.union(held))


def _with_in_ready(netlist: Netlist, roles: Roles) -> Roles:
    """A guess must not stop a design that could be judged without it."""
    ready = roles.wires["in-ready"]
    unread = replace(without(roles, "in-ready"), unread=(ready,))
    if _is_clocked_logic(netlist, roles):
        first = _first_sample(netlist, roles)
        # An output that is just called `ready` may as well announce a word.
        is_slow = first is _FirstSample.WAITS and names.is_like(names.SOURCE_SIDE, ready)
        return roles if first is _FirstSample.TAKEN or is_slow else unread
    if not _is_clocked_logic(netlist, unread):
        return roles
    # To drop the guess at once would hide a design that takes samples while it is not ready.
    fit = (each for each in _settings(netlist, roles) if _is_clocked_logic(netlist, each))
    return next((each for each in fit if _gets_ready(netlist, each)), unread)


def confirmed(netlist: Netlist, roles: Roles) -> Roles:
    """Take back each guessed ready that is none, and hold what only a guessed in-ready reads."""
    if "in-ready" in roles.guessed:
        roles = _with_in_ready(netlist, roles)
    if "out-ready" in roles.guessed and not Cone(netlist, roles, Reader.RANDOM).reads_out_ready():
        roles = without(roles, "out-ready")
    return roles
