"""A design that has been synthesised, given its roles and fitted to a claim."""

from dataclasses import dataclass, replace

from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.subjects.circuit.coding import Coding, coding_of
from fairdie_conformance.subjects.circuit.cone import cut_circuit
from fairdie_conformance.subjects.circuit.design import Design
from fairdie_conformance.subjects.circuit.gates import Circuit
from fairdie_conformance.subjects.circuit.netlist import read_netlist
from fairdie_conformance.subjects.circuit.roles import Roles, find_roles
from fairdie_conformance.subjects.circuit.timing import DEFAULT_GAPS
from fairdie_conformance.support.errors import InputError


@dataclass(frozen=True)
class Device:
    design: Design
    top: str
    roles: Roles
    circuit: Circuit
    coding: Coding

    @property
    def gaps(self) -> tuple[str, ...]:
        """The timings to judge, spelled as for --gap."""
        return self.design.gaps or (DEFAULT_GAPS if "in-valid" in self.roles.wires else ("0",))


def load_device(design: Design, claim: Claim) -> Device:
    """Take a design from its files to its gates, or say what stands in the way."""
    netlist = read_netlist(design)
    design = replace(design, parameters=netlist.parameters)
    circuit, roles = cut_circuit(netlist, find_roles(netlist, design))
    if "in-valid" not in roles.wires and set(design.gaps) - {"0"}:
        raise InputError(
            f"{netlist.top} takes a sample on every clock, so there can be no gap; if a wire marks "
            "the samples, name it with --signal in-valid=NAME"
        )
    coding = coding_of(claim, roles.wires["in"], roles.wires["out"])
    return Device(design, netlist.top, roles, circuit, coding)
