"""The span of sparse vectors over a prime field."""

from heapq import heapify, heappop, heappush

from fairdie_conformance.gate.machines.automaton import Vector
from fairdie_conformance.gate.machines.field import Allowance


class Span:
    """A basis in echelon form: each vector is 1 at its pivot, and 0 at the earlier pivots."""

    def __init__(self, prime: int, allowance: Allowance) -> None:
        self._prime, self._allowance = prime, allowance
        self._basis: list[tuple[int, Vector]] = []
        self._place_of_pivot: dict[int, int] = {}

    def __len__(self) -> int:
        return len(self._basis)

    def add(self, vector: Vector) -> bool:
        """Take a vector in, and tell whether it lay outside the span."""
        prime, places, rest = self._prime, self._place_of_pivot, dict(vector)
        waiting = [places[node] for node in rest.keys() & places.keys()]
        heapify(waiting)
        while waiting:
            pivot, row = self._basis[heappop(waiting)]
            if factor := rest[pivot] % prime:
                self._allowance.spend(len(row))
                for node, weight in row.items():
                    if node in rest:
                        rest[node] -= factor * weight
                    else:
                        rest[node] = -factor * weight
                        if node in places:
                            heappush(waiting, places[node])
        rest = {node: weight for node, weight in rest.items() if weight % prime}
        if not rest:
            return False
        pivot = max(rest)
        scale = pow(rest[pivot], -1, prime)
        places[pivot] = len(self._basis)
        self._basis.append((pivot, {node: weight * scale % prime for node, weight in rest.items()}))
        return True
