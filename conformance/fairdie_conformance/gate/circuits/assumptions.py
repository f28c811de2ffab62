"""What a verdict on a design takes on trust about its wires and timings."""

from collections.abc import Iterator, Sequence

from fairdie_conformance.findings.circuits import (
    GuessedRoles,
    HeldWire,
    LooksActiveLow,
    OnePattern,
    UnreadReady,
    ValidInReset,
)
from fairdie_conformance.findings.facts import Fact
from fairdie_conformance.gate.circuits.trials import Trial
from fairdie_conformance.subjects.circuit.design import ROLES
from fairdie_conformance.subjects.circuit.device import Device
from fairdie_conformance.subjects.circuit.names import looks_active_low
from fairdie_conformance.subjects.circuit.power_up import may_deliver_in_reset
from fairdie_conformance.subjects.circuit.roles import Roles


def _of_wires(roles: Roles) -> Iterator[Fact]:
    for wire, value in roles.held.items():
        yield HeldWire(wire.name, value, wire in roles.enables, looks_active_low(wire))
    if guessed := [each for each in ROLES if each in roles.guessed]:
        yield GuessedRoles(tuple((each, roles.wires[each].name) for each in guessed))
    for role in ROLES:
        if role not in {"clock", "reset-low", *roles.active_low}:
            suspects = filter(looks_active_low, roles.named(role))
            yield from (LooksActiveLow(role, wire.name) for wire in suspects)
    yield from (UnreadReady(wire.name) for wire in roles.unread)


def assumptions_of(device: Device, done: Sequence[Trial]) -> Iterator[Fact]:
    yield from _of_wires(device.roles)
    for wire in device.roles.named("out-valid"):
        if may_deliver_in_reset(device.circuit):
            yield ValidInReset(wire.name)
    seeded = [each.bench.covered for each in done if each.bench.covered.is_seeded]
    if seeded:
        gaps, stalls = any(at.gaps_vary for at in seeded), any(at.stalls_vary for at in seeded)
        yield OnePattern(gaps, stalls)
