"""A design that has been synthesised, given its roles and fitted to a claim."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.subjects.circuit.coding import Coding, coding_of
from fairdie_conformance.subjects.circuit.cone import Cone
from fairdie_conformance.subjects.circuit.confirming import confirmed
from fairdie_conformance.subjects.circuit.design import Design
from fairdie_conformance.subjects.circuit.doubts import Doubt, asking
from fairdie_conformance.subjects.circuit.gates import Circuit
from fairdie_conformance.subjects.circuit.guessing import NO_WIRE, guess_roles
from fairdie_conformance.subjects.circuit.netlist import Netlist, read_netlist
from fairdie_conformance.subjects.circuit.roles import Roles, given_roles
from fairdie_conformance.subjects.circuit.timing import DEFAULT_GAPS, Reader, Timing, timing_of
from fairdie_conformance.support.errors import InputError


@dataclass(frozen=True)
class Device:
    design: Design
    top: str
    roles: Roles
    circuits: Mapping[Reader, Circuit]
    """One for each reader to judge. A design with no out-ready has only that which is always on."""
    coding: Coding

    @property
    def circuit(self) -> Circuit:
        """The one with the most flip-flops of the design."""
        return max(self.circuits.values(), key=lambda each: len(each.flip_flops))

    @property
    def gaps(self) -> tuple[str, ...]:
        """The gaps to judge, spelled as for --gap."""
        return self.design.gaps or (DEFAULT_GAPS if "in-valid" in self.roles.wires else ("0",))

    def timings(self, seed: int, every_length: bool) -> list[Timing]:
        """Return each of the gaps under each of the readers."""
        readers = list(self.circuits) if "out-ready" in self.roles.wires else [None]
        return [timing_of(gap, each, seed, every_length) for each in readers for gap in self.gaps]


def _all_doubts(netlist: Netlist, given: Roles) -> list[Doubt]:
    roles, doubts = guess_roles(netlist, given)
    cone = Cone(netlist, roles, Reader.RANDOM)
    if cone.noise and not given.sources:
        # The samples come from inside, so no port is `in`.
        wires, cut = {**given.wires, "in": NO_WIRE}, given.cut | {"in"}
        return _all_doubts(netlist, replace(given, wires=wires, sources=(NO_WIRE,), cut=cut))
    doubts += cone.doubts()
    try:
        _ = cone.clock
    except InputError as error:
        doubts.append(Doubt(str(error)))
    return doubts


def _check_timings(design: Design, roles: Roles, top: str) -> None:
    if "in-valid" not in roles.wires and set(design.gaps) - {"0"}:
        raise InputError(
            f"{top} takes a sample on every clock, so there can be no gap; if a wire marks the "
            "samples, name it with --signal in-valid=NAME"
        )
    if "out-ready" not in roles.wires and set(design.readers) - {Reader.ALWAYS}:
        raise InputError(
            f"{top} does not wait for its reader; if a wire tells it that a word is taken, name "
            "it with --signal out-ready=NAME"
        )


def load_device(design: Design, claim: Claim) -> Device:
    """Take a design from its files to its gates, or say all that stands in the way."""
    return device_of(design, read_netlist(design), claim)


def device_of(design: Design, netlist: Netlist, claim: Claim) -> Device:
    design = replace(design, parameters=netlist.parameters)
    given = given_roles(netlist, design)
    roles, doubts = guess_roles(netlist, given)
    roles = roles if doubts else confirmed(netlist, roles)
    cone = Cone(netlist, roles, Reader.RANDOM)
    if doubts or any(cone.doubts()):
        raise asking(_all_doubts(netlist, given), netlist.top, design, claim)
    if cone.clock and "clock" not in roles.wires:
        wires = {**roles.wires, "clock": cone.clock[0]}
        roles = replace(roles, wires=wires, guessed=roles.guessed | {"clock"})
    _check_timings(design, roles, netlist.top)
    readers = design.readers or (Reader if "out-ready" in roles.wires else [Reader.ALWAYS])
    circuits = {reader: Cone(netlist, roles, reader).circuit() for reader in readers}
    coding = coding_of(claim, roles.wires["in"], roles.wires["out"])
    return Device(design, netlist.top, roles, circuits, coding)
