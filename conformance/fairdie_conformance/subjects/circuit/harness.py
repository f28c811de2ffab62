"""The source and the reader of a design, as gates around it.

So a handshake needs no special case in a simulation, or in a search for states.
"""

from collections.abc import Mapping

from fairdie_conformance.subjects.circuit.gates import FALSE, TRUE, Logic
from fairdie_conformance.subjects.circuit.netlist import Net
from fairdie_conformance.subjects.circuit.roles import Roles
from fairdie_conformance.subjects.circuit.timing import Reader


class Harness:
    """It makes the first nodes of a circuit, in the order that `Circuit` gives."""

    def __init__(self, logic: Logic, roles: Roles, reader: Reader) -> None:
        self._logic, self._roles = logic, roles
        self._reset, offered, willing = (logic.variable() for _ in range(3))
        word = [logic.variable() for _ in roles.wires["in"].nets]
        self.input_nodes = {literal // 2 for literal in (offered, willing, *word)}
        # While the source waits, it shows the word that it kept, and ignores what it is offered.
        self._kept = [logic.variable() for _ in word] if roles.named("in-ready") else []
        self.waiting = logic.variable() if roles.named("in-ready") else FALSE
        self._in_valid = logic.either(self.waiting, offered)
        for bit, kept in enumerate(self._kept):
            word[bit] = logic.choice(word[bit], kept, self.waiting)
        self._word = word
        self._pulse = logic.variable() if reader is Reader.PULSE else FALSE
        readies = {Reader.ALWAYS: TRUE, Reader.PULSE: self._pulse, Reader.RANDOM: willing}
        self.out_ready = readies[reader]

    def driven(self) -> Mapping[Net, int]:
        """Return the literal of each net that it drives."""
        roles = self._roles
        by_role = {
            "reset": [self._reset],
            "reset-low": [self._reset ^ 1],
            "in": self._word,
            "in-valid": [self._in_valid],
            "out-ready": [self.out_ready],
        }
        return {
            net: literal ^ (role in roles.active_low)
            for role in by_role.keys() & roles.wires.keys()
            for net, literal in zip(roles.wires[role].nets, by_role[role], strict=True)
        }

    def next_values(self, in_ready: int, out_valid: int) -> dict[int, int]:
        """Return the next value of each of its flip-flops, by node. They all start at 0."""
        both, found = self._logic.both, {}
        if self.waiting:
            found[self.waiting // 2] = waits = both(self._in_valid, in_ready ^ 1)
            pairs = zip(self._kept, self._word, strict=True)
            found |= {kept // 2: both(waits, bit) for kept, bit in pairs}
        if self._pulse:
            found[self._pulse // 2] = both(both(out_valid, self._pulse ^ 1), self._reset ^ 1)
        return found
