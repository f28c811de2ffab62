"""The span of sparse vectors over a prime field."""

from collections import defaultdict
from collections.abc import Sequence
from heapq import heapify, heappop, heappush

from fairdie_conformance.gate.machines.automaton import Vector
from fairdie_conformance.gate.machines.field import Allowance

FIRST_WIDTH = 127
"""A prime, which folds regular numberings evenly. Most ranks are lower; wide rows are slow."""
_CHECKSUM = -1


class Span:
    """Tells which vectors are new, working on short folded copies of them.

    A copy adds up the weights of the nodes that agree modulo a width, and ends in a checksum: the
    sum of all weights, each times its node's random factor. Copies that are independent show that
    the vectors are. If a copy is a combination of earlier ones, so is its vector, but for a chance
    of 1 / prime. If only its checksum is left over, the fold was too narrow, and is widened.
    """

    def __init__(self, prime: int, factors: Sequence[int], allowance: Allowance) -> None:
        self._prime, self._factors, self._allowance = prime, factors, allowance
        self._width = FIRST_WIDTH
        self._vectors: list[Vector] = []
        # In echelon form: each row is 1 at its pivot, and 0 at the earlier pivots.
        self._rows: list[tuple[int, Vector]] = []
        self._place_of_pivot: dict[int, int] = {}

    def __len__(self) -> int:
        return len(self._vectors)

    def _folded(self, vector: Vector) -> Vector:
        self._allowance.spend(len(vector) + 1)
        copy: Vector = defaultdict(int)
        for node, weight in vector.items():
            copy[node % self._width] += weight
        copy[_CHECKSUM] = sum(weight * self._factors[node] for node, weight in vector.items())
        return copy

    def _rest(self, vector: Vector) -> Vector:
        """Return what is left of a vector's copy when the rows are taken out of it."""
        prime, places, rest = self._prime, self._place_of_pivot, self._folded(vector)
        waiting = [places[node] for node in rest if node in places]
        heapify(waiting)
        while waiting:
            pivot, row = self._rows[heappop(waiting)]
            if factor := rest[pivot] % prime:
                self._allowance.spend(len(row))
                for node, weight in row.items():
                    if node in places and node not in rest:
                        heappush(waiting, places[node])
                    rest[node] -= factor * weight
        return {node: weight for node, weight in rest.items() if weight % prime}

    def _took(self, rest: Vector) -> bool:
        """Make a row of what was left of a new vector, unless that is only its checksum."""
        pivot = max(rest, default=_CHECKSUM)
        if pivot == _CHECKSUM:
            return False
        scale = pow(rest[pivot], -1, self._prime)
        row = {node: weight * scale % self._prime for node, weight in rest.items()}
        self._place_of_pivot[pivot] = len(self._rows)
        self._rows.append((pivot, row))
        return True

    def add(self, vector: Vector) -> bool:
        """Take a vector in, and tell whether it lay outside the span."""
        if not (rest := self._rest(vector)):
            return False
        self._vectors.append(vector)
        fits = self._took(rest)
        while not fits:  # A fold as wide as the nodes are many loses nothing, so this ends.
            self._width = 4 * self._width + 1
            self._rows, self._place_of_pivot = [], {}
            fits = all(self._took(self._rest(each)) for each in self._vectors)
        return True
