"""A smaller automaton that may stand for a large one, and the test of whether it does.

In an extractor of many cells, thousands of nodes have weights that keep the same proportions after
any output. One node of each such set is enough. The sets are guessed from a few vectors, so the
small automaton counts for nothing until `stands_for` has confirmed it. This makes the proofs of the
two largest known machines three times as fast.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from fairdie_conformance.gate.machines.automaton import Automaton, Vector
from fairdie_conformance.gate.machines.field import Allowance, Point


def _mixture(vectors: Sequence[Vector], point: Point, name: str) -> Vector:
    """Return a random vector of a span."""
    total: Vector = defaultdict(int)
    for factor, vector in zip(point.values(name, len(vectors)), vectors, strict=True):
        for node, weight in vector.items():
            total[node] += factor * weight
    return total


def _nonzero(vector: Vector, prime: int) -> Vector:
    return {node: rest for node, weight in vector.items() if (rest := weight % prime)}


@dataclass(frozen=True)
class Lumping:
    """`shares` gives for a node the one that stands for it, and the ratio of their weights."""

    large: Automaton
    small: Automaton
    shares: dict[int, tuple[int, int]]
    point: Point

    def _lifted(self, vector: Vector) -> Vector:
        shares = self.shares.items()
        lifted = {node: vector[kept] * ratio for node, (kept, ratio) in shares if kept in vector}
        return _nonzero(lifted, self.point.prime)

    def stands_for(self, span: Sequence[Vector], allowance: Allowance) -> bool:
        """Tell whether both automata give each output the same weight.

        `span` must span the small one's vectors after all outputs. If reading commutes with
        lifting on a random vector of it, then it does on all, but for a chance of 1 / prime.
        """
        vector = _mixture(span, self.point, "lumping test")
        small_total, small = self.small.read(vector, allowance)
        large_total, large = self.large.read(self._lifted(vector), allowance)
        pairs = [(small[mark], large[mark]) for mark in range(self.large.marks)]
        return small_total == large_total and all(
            self._lifted(part) == _nonzero(whole, self.point.prime)
            for part, whole in (*pairs, (self.small.start, self.large.start))
        )


def lumped(
    large: Automaton, vectors: Sequence[Vector], point: Point, allowance: Allowance
) -> Lumping:
    """Keep the first of each set of nodes whose weights are proportional in some vectors."""
    prime, nodes = point.prime, len(large.rows)
    entering = [_mixture(vectors, point, f"lumping guess {each}") for each in range(2)]
    first, second = (large.flow(each, allowance) for each in entering)
    kept_for: dict[tuple[int, ...], tuple[int, int]] = {}
    shares = {}
    for node, weight in first.items():
        if node < nodes and weight:
            inverse = pow(weight, -1, prime)
            proportions = tuple(each.get(node, 0) * inverse % prime for each in (second, *entering))
            kept, kept_inverse = kept_for.setdefault(proportions, (node, inverse))
            shares[node] = kept, weight * kept_inverse % prime

    kept_nodes = {kept for kept, _ in kept_for.values()}
    exits = (at for at, (_, node) in enumerate(large.exits, nodes) if node in kept_nodes)
    targets = {*kept_nodes, *exits, large.stop}
    rows: dict[int, Vector] = defaultdict(lambda: defaultdict(int))
    for node, (kept, ratio) in shares.items():
        for target, factor in large.rows[node]:
            if target in targets:
                rows[kept][target] += ratio * factor
    small = Automaton(
        [
            list(_nonzero(rows[node], prime).items()) if node in rows else []
            for node in range(nodes)
        ],
        large.exits,
        {node: weight for node, weight in large.start.items() if node in kept_nodes},
        large.marks,
        prime,
    )
    return Lumping(large, small, shares, point)
