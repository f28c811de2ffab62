"""One machine, from its table to a verdict."""

from dataclasses import dataclass
from hashlib import sha256

from fairdie import Model
from fairdie_conformance.gate.machines.field import Point
from fairdie_conformance.gate.machines.graph import Graph, with_source
from fairdie_conformance.gate.machines.proof import Proof, prove
from fairdie_conformance.gate.machines.reshaping import merged
from fairdie_conformance.gate.machines.search import Unevenness, unevenness
from fairdie_conformance.subjects.machine import Machine


@dataclass(frozen=True)
class Decision:
    """`graph` is of the machine with its needless states merged."""

    machine: Machine
    model: Model
    graph: Graph
    point: Point
    proof: Proof

    def states(self) -> int:
        """Count the pairs of a state and the source's last symbols, as they were before merging."""
        return len(with_source(self.machine, self.model).steps)

    def witness(self) -> Unevenness | None:
        """Find inputs on which the machine fails, if it does, or raise TooMuchWorkError."""
        pair = self.proof.biased_at
        return unevenness(self.graph, self.point, pair) if pair else None


def point_for(machine: Machine, seed: str) -> Point:
    """Draw the point from the machine too, so that no machine can be built to suit a known one."""
    words = [(hex(value), digits) for value, digits in machine.words]
    digest = sha256(f"{machine.starts} {words}".encode())
    for table in (machine.successors, machine.emissions):
        digest.update(table.astype("<i8").tobytes())
    return Point(f"{seed}/{digest.hexdigest()}")


def decide(machine: Machine, model: Model, seed: str) -> Decision:
    """Tell whether a machine is uniform at every length, or raise TooMuchWorkError."""
    graph, point = with_source(merged(machine), model), point_for(machine, seed)
    return Decision(machine, model, graph, point, prove(graph, point))


def first_bias(machine: Machine, model: Model) -> Unevenness | None:
    """Return where a machine first fails, or None if it never does."""
    return decide(machine, model, "").witness()
