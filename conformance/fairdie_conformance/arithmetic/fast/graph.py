"""A class's transition graph, with Whittle's cofactor kept up to date as edges come and go.

The cofactor is the determinant of the graph's Laplacian without the row and column of the root,
the state where every member ends. One edge changes one row, so the determinant and the adjugate
follow from a rank-one update. Each row of the adjugate is packed into one integer, which makes
the update a few big multiplications per state. Packing is linear, so no carry needs minding.
"""

from gmpy2 import divexact, fmms, mpz, pack, unpack

from fairdie_conformance.arithmetic.fast.trees import ROOT, check_visited


class Graph:
    """States are numbered as they are added. `edges[state][symbol]` is [count, destination].

    Callers keep `edges` and `free_exits` current, and report each change to `update_cofactor`.
    """

    def __init__(self) -> None:
        self.edges: list[dict[int, list[int]]] = [{}]
        # A state's last exit is forced, so it is not counted. The root has no such exit.
        self.free_exits = [0]
        self.cofactor = mpz(1)
        self._rows = [mpz(0)]
        # An entry counts forests, which pick one edge per state: at most the degrees' product.
        self._degrees = [1]
        self._bound = 1
        self._width = 32
        self._mask = mpz(2**32 - 1)

    def add_state(self, symbol: int, destination: int) -> int:
        """Add a state whose one edge leads to an existing state, and return its number."""
        state = len(self._rows)
        check_visited(state + 1)
        self.edges.append({symbol: [1, destination]})
        self.free_exits.append(0)
        self._degrees.append(1)
        self._rows.append(self._rows[destination] + (self.cofactor << (state - 1) * self._width))
        return state

    def cofactor_without(self, state: int, destination: int) -> int:
        """Return what the cofactor would be with one edge fewer from `state` to `destination`."""
        result: int = self.cofactor
        if state != ROOT and state != destination:
            at, rows, mask = (state - 1) * self._width, self._rows, self._mask
            result += (rows[destination] >> at & mask) - (rows[state] >> at & mask)
        return result

    def weights(self, state: int) -> list[tuple[int, int]]:
        """List each symbol that leaves `state`, with a weight in proportion to its members."""
        return [
            (symbol, count * self.cofactor_without(state, destination))
            for symbol, (count, destination) in sorted(self.edges[state].items())
            if count
        ]

    def update_cofactor(self, state: int, destination: int, change: int) -> None:
        """Account for `change` more edges, or fewer if negative, from `state` to `destination`."""
        if state in (ROOT, destination):
            return
        degree = self._degrees[state]
        self._degrees[state] = degree + change
        self._bound = self._bound // degree * (degree + change)
        if self._bound > self._mask:
            self._widen(self._bound.bit_length() * 5 // 4)
        at, rows, mask, old = (state - 1) * self._width, self._rows, self._mask, self.cofactor
        new = old + change * ((rows[state] >> at & mask) - (rows[destination] >> at & mask))
        self.cofactor = new
        if len(rows) > 2:  # The adjugate of a 1 by 1 matrix is always 1.
            step = change * (rows[state] - rows[destination])
            rows[1:] = [divexact(fmms(new, row, row >> at & mask, step), old) for row in rows[1:]]

    def _widen(self, width: int) -> None:
        self._rows = [pack(unpack(row, self._width), width) for row in self._rows]
        self._width, self._mask = width, mpz(2**width - 1)
