"""A subject's answers to all inputs of one length, as a graph with a layer for each symbol."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from hashlib import sha256
from math import log

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array, run_starts
from fairdie_conformance.findings.sources import OfSources
from fairdie_conformance.subjects.machine import Digits
from fairdie_conformance.subjects.tables import Answers, Rows, as_rows

EDGE_LIMIT = 2**25
"""As many edges as the table of 2^24 inputs has, the largest that is asked."""


class TooLargeError(Exception):
    """A length is past what can be worked out."""

    def __init__(self, fact: OfSources) -> None:
        self.fact = fact


@dataclass(frozen=True)
class Group:
    """The outcomes that share the range `size`. Values that never occur have no outcome."""

    size: int
    members: slice

    @property
    def absent(self) -> int:
        return self.size - int(self.members.stop - self.members.start)

    @property
    def nats(self) -> float:
        return log(self.size)


@dataclass(frozen=True, eq=False)
class Program:
    """Inputs that no continuation tells apart share a node."""

    successors: tuple[Array, ...]
    """Axes of each layer: node, symbol. A node of the next, or after the last an outcome."""
    outcomes: Answers
    """The distinct draws (r, M), by range and then by value."""

    @property
    def length(self) -> int:
        return len(self.successors)

    @property
    def alphabet(self) -> int:
        return int(self.successors[0].shape[1])

    @cached_property
    def groups(self) -> list[Group]:
        """The ranges above 1. Range 1 stands for no output."""
        ranges = self.outcomes.ranges
        starts = run_starts(ranges).tolist()
        spans = zip(starts, [*starts[1:], len(ranges)], strict=True)
        return [Group(int(ranges[at]), slice(at, end)) for at, end in spans if ranges[at] > 1]

    def digest(self) -> str:
        """Return a text that is the same just for programs that give the same answers."""
        digest = sha256()
        for column in (self.outcomes.values, self.outcomes.ranges):
            digest.update(" ".join(map(hex, column.tolist())).encode())
        for layer in self.successors:
            digest.update(layer.astype("<i4").tobytes())
        return digest.hexdigest()

    def inputs_to(self, outcome: int, most: int) -> Rows:
        """Return the first few inputs that give an outcome."""
        leads_there = [np.arange(len(self.outcomes.values)) == outcome]
        for layer in self.successors[:0:-1]:
            leads_there.append(leads_there[-1][layer].any(axis=1))
        paths: list[tuple[int, tuple[int, ...]]] = [(0, ())]
        for layer, wanted in zip(self.successors, leads_there[::-1], strict=True):
            paths = [
                (int(layer[node, symbol]), (*symbols, symbol))
                for node, symbols in paths
                for symbol in np.flatnonzero(wanted[layer[node]])[:most].tolist()
            ][:most]
        return as_rows((symbols for _, symbols in paths), self.alphabet)


def distinct_rows(columns: Sequence[Array]) -> tuple[Array, Array]:
    """Number rows in ascending order. Return a row for each number, and each row's number."""
    keys, bound = np.zeros(len(columns[0]), np.int64), 1
    for column in columns:
        if column.dtype == object:
            column = np.unique(column, return_inverse=True)[1]
        span = int(column.max()) + 1
        if bound * span >= 2**62:
            keys, bound = np.unique(keys, return_inverse=True)[1], len(keys)
        keys, bound = keys * span + column, bound * span
    _, first, numbers = np.unique(keys, return_index=True, return_inverse=True)
    return first, numbers.astype(np.int32)


def draws_of(words: Sequence[Digits], base: int) -> Answers:
    """Return runs of digits as (r, M)."""
    values, ranges = zip(*((value, base**digits) for value, digits in words), strict=True)
    kind = np.int64 if max(ranges) < 2**31 else object
    return Answers(np.array(values, kind), np.array(ranges, kind))


def outcomes_of(draws: Answers) -> tuple[Answers, Array]:
    """Return the distinct draws in a program's order, and the place of each draw among them."""
    first, numbers = distinct_rows([draws.ranges, draws.values])
    return draws.take(first), numbers


def reduced(successors: Sequence[Array], draws: Answers) -> Program:
    """Merge equal nodes, from the last layer up. `draws` are those of the nodes after the last."""
    (outcomes, numbers), layers = outcomes_of(draws), []
    for layer in reversed(successors):
        renumbered = numbers[layer]
        first, numbers = distinct_rows(list(renumbered.T))
        layers.append(renumbered[first])
    return Program(tuple(reversed(layers)), outcomes)


def from_table(draws: Answers, alphabet: int, length: int) -> Program:
    """Build the program of the draws of all inputs, given in counting order."""
    sizes = (alphabet**depth for depth in range(1, length + 1))
    return reduced([np.arange(size, dtype=np.int32).reshape(-1, alphabet) for size in sizes], draws)
