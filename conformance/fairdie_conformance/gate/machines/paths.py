"""Summing the inputs of one length whose outputs fit a pattern, a step at a time."""

from collections import defaultdict, deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache

from fairdie.model import Symbols
from fairdie_conformance.gate.machines.field import Allowance
from fairdie_conformance.gate.machines.graph import Graph, Key
from fairdie_conformance.gate.machines.patterns import Pattern

_KEPT_COST = 16
"""A move that is kept counts for more than a multiplication that is not."""

Place = tuple[int, int]
"""A state of the graph, and a column of the pattern."""

Layer = dict[Symbols, dict[Place, int]]
"""The weight of the inputs of one length, by their counts of the capped variables and by place."""


@dataclass(frozen=True)
class Weights:
    """What inputs weigh: their start's value times their steps', modulo `prime` if there is one."""

    starts: Mapping[int, int]
    variables: Sequence[int]
    prime: int | None


class Paths:
    """The paths of a graph that use no variable more often than its cap, if it has one."""

    def __init__(
        self,
        graph: Graph,
        pattern: Pattern,
        weights: Weights,
        caps: Mapping[int, int],
        allowance: Allowance,
    ) -> None:
        self._graph, self._pattern, self._weights = graph, pattern, weights
        self._caps, self._allowance = caps, allowance
        self.counted = sorted(variable for variable, cap in caps.items() if cap)
        self._slots = {variable: slot for slot, variable in enumerate(self.counted)}
        self._read: Callable[[int, Symbols], dict[int, int]] = cache(self._read_marks)
        self._moves: dict[Place, list[tuple[int, int, Place, int]]] = {}

    def _read_marks(self, column: int, marks: Symbols) -> dict[int, int]:
        weights = {column: 1}
        for mark in marks:
            before, weights = weights, defaultdict(int)
            for each, weight in before.items():
                for after, factor in self._pattern.read(each, mark):
                    weights[after] += weight * factor
            weights = self._reduced(weights)
        return weights

    def _reduced(self, weights: dict[Key, int]) -> dict[Key, int]:
        """Drop what has cancelled. That two outputs' paths mostly do is what keeps this quick."""
        if prime := self._weights.prime:
            return {key: rest for key, weight in weights.items() if (rest := weight % prime)}
        return {key: weight for key, weight in weights.items() if weight}

    def _moves_from(self, place: Place) -> list[tuple[int, int, Place, int]]:
        """List each step's letter, variable, destination and weight."""
        if place not in self._moves:
            state, column = place
            self._allowance.spend(_KEPT_COST * len(self._graph.steps[state]))
            self._moves[place] = [
                (letter, variable, (successor, after), factor * self._weights.variables[variable])
                for letter, variable, marks, successor in self._graph.steps[state]
                if self._caps.get(variable) != 0
                for after, factor in self._read(column, marks).items()
            ]
        return self._moves[place]

    def _counts_after(self, counts: Symbols, variable: int) -> Symbols | None:
        slot = self._slots[variable]
        if counts[slot] == self._caps[variable]:
            return None
        return (*counts[:slot], counts[slot] + 1, *counts[slot + 1 :])

    def _next_layer(self, layer: Layer) -> Layer:
        following: Layer = defaultdict(lambda: defaultdict(int))
        slots = self._slots
        for counts, weights in layer.items():
            self._allowance.spend(len(weights) * self._graph.letters)
            same = following[counts]
            for place, weight in weights.items():
                for _, variable, after, factor in self._moves_from(place):
                    if variable not in slots:
                        same[after] += weight * factor
                    elif more := self._counts_after(counts, variable):
                        following[more][after] += weight * factor
        return {counts: left for counts, each in following.items() if (left := self._reduced(each))}

    def _first_layer(self) -> Layer:
        starts = {(state, 0): weight for state, weight in self._weights.starts.items()}
        return {(0,) * len(self.counted): starts}

    def layers(self) -> Iterator[Layer]:
        """Yield the layer of each length from 0 up, for as long as any weight is left."""
        layer = self._first_layer()
        while layer:
            yield layer
            layer = self._next_layer(layer)

    def _distances(self, length: int) -> dict[Place, int]:
        """Return the fewest steps to the pattern's end, from the places within `length` steps."""
        entering: dict[Place, list[Place]] = {(state, 0): [] for state in self._weights.starts}
        frontier = list(entering)
        for _ in range(length):
            places, frontier = frontier, []
            for place in places:
                for _, _, after, _ in self._moves_from(place):
                    if after not in entering:
                        entering[after] = []
                        frontier.append(after)
                    entering[after].append(place)
        found = [place for place in entering if place[1] == self._pattern.end]
        distances = dict.fromkeys(found, 0)
        for place in found:  # The list grows as new places are met.
            for before in entering[place]:
                if before not in distances:
                    distances[before] = distances[place] + 1
                    found.append(before)
        return distances

    def layers_to(self, length: int) -> Iterator[Layer]:
        """Yield the layers up to a length, less what cannot reach the pattern's end by then."""
        distances, layer = self._distances(length), self._first_layer()
        for left in range(length, -1, -1):
            layer = {
                counts: {
                    at: each for at, each in weights.items() if distances.get(at, left + 1) <= left
                }
                for counts, weights in layer.items()
            }
            yield layer
            if left:
                layer = self._next_layer(layer)

    def totals(self, length: int) -> dict[Symbols, int]:
        """Return, by counts, the weight of the inputs of a length that fit the pattern."""
        (last,) = deque(self.layers_to(length), maxlen=1)
        return self._reduced({counts: sum(weights.values()) for counts, weights in last.items()})

    def inputs(self, length: int) -> Iterator[list[int]]:
        """Yield the inputs of a length that fit the pattern. No weight may be negative."""
        layers = list(self.layers_to(length))
        entering = defaultdict(list)
        for place, moves in self._moves.items():
            for letter, variable, after, _ in moves:
                entering[after].append((letter, variable, place))
        letters = [0] * length
        waiting = [(length, 0, counts, at) for counts, each in layers[-1].items() for at in each]
        while waiting:
            depth, letter, counts, place = waiting.pop()
            if depth < length:
                letters[depth] = letter
            if not depth:
                yield list(letters)
                continue
            for letter, variable, before in entering[place]:
                slot = self._slots[variable]
                fewer = (*counts[:slot], counts[slot] - 1, *counts[slot + 1 :])
                if before in layers[depth - 1].get(fewer, ()):
                    waiting.append((depth - 1, letter, fewer, before))
