"""A stopping rule's dictionary followed class by class, which reaches large thresholds."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from math import fsum, log2

from fairdie import TypeClass
from fairdie.model import Symbols
from fairdie_conformance.proofs.constructions.dictionaries import Stops
from fairdie_conformance.proofs.statement import CounterexampleError
from fairdie_conformance.proofs.tools.ranges import Sample

_NEGLIGIBLE_CLASS = 1e-5
"""A class is dropped if it is less likely than this share of the tail."""


@dataclass(frozen=True)
class Leaf:
    """The `count` words that a dictionary has in one class, each of probability `each`."""

    type_class: TypeClass
    end: Symbols
    count: int
    each: float

    @property
    def mass(self) -> float:
        return self.count * self.each


@dataclass(frozen=True)
class Leaves:
    """A dictionary less a negligible tail, and its failure probability at each depth from 0."""

    leaves: Sequence[Leaf]
    failures: Sequence[float]

    @property
    def expected_length(self) -> float:
        return fsum(self.failures)

    @property
    def entropy(self) -> float:
        return -fsum(leaf.mass * log2(leaf.each) for leaf in self.leaves)


def _extended(growing: Sequence[Leaf], sample: Sample) -> list[Leaf]:
    rows = {state: list(map(float, row)) for state, row in sample.source.rows.items()}
    children: dict[TypeClass, Leaf] = {}
    for parent in growing:
        for symbol, chance in enumerate(rows[parent.end]):
            step, counts = (*parent.end, symbol), dict(parent.type_class.counts)
            counts[step] = counts.get(step, 0) + 1
            child = TypeClass(parent.type_class.start, tuple(sorted(counts.items())))
            count = parent.count + (children[child].count if child in children else 0)
            children[child] = Leaf(child, step[1:], count, parent.each * chance)
    return list(children.values())


@lru_cache(maxsize=256)
def follow(
    stops: Stops, sample: Sample, start: Symbols, threshold: int, tail: float = 1e-7
) -> Leaves:
    """Grow the dictionary from `start` until its failure probability is at most `tail`."""
    growing, leaves, failures, dropped = [Leaf(TypeClass(start, ()), start, 1, 1.0)], [], [1.0], 0.0
    # Every sample has more than half a bit per symbol, so this is several times the mean length.
    patience = 128 + 8 * threshold.bit_length()
    while failures[-1] > tail:
        if len(failures) > patience:
            raise CounterexampleError(
                f"not true that the dictionary ends: {sample.name}, threshold {threshold}, "
                f"failure probability {failures[-1]:.3g} at depth {patience}"
            )
        children, growing = _extended(growing, sample), []
        for child in children:
            if child.mass < _NEGLIGIBLE_CLASS * tail:
                dropped += child.mass
            elif stops(child.type_class, sample.source.model.alphabet, threshold):
                leaves.append(child)
            else:
                growing.append(child)
        failures.append(dropped + fsum(child.mass for child in growing))
    return Leaves(leaves, failures)
