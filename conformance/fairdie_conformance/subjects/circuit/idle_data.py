"""Whether `in` matters on a clock with no sample.

It must not: what lies there is seldom independent of the samples, being usually the last one.
"""

from collections import deque
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fairdie_conformance.subjects.circuit.bench import Bench
from fairdie_conformance.subjects.circuit.clock_graph import ClockGraph
from fairdie_conformance.subjects.circuit.simulation import (
    Clock,
    Rails,
    Simulator,
    UnknownOutputError,
    trace_of,
)
from fairdie_conformance.subjects.tables import Rows, random_rows
from fairdie_conformance.support.errors import UndecidedError
from fairdie_conformance.support.seeded import Seeded

_TRIED_INPUTS = 256
_TRIED_CLOCKS = 2048
_FEWEST_TRIED_WORDS = 64

_Step = tuple[int, int]
_Pair = tuple[_Step, _Step, "_Pair | None"]
"""A step of each of two runs, as node and move, and the pair before."""


class IdleDataError(Exception):
    """Two traces differ only in `in` on idle clocks, and their outputs differ."""

    def __init__(self, bench: Bench, first: list[Clock], second: list[Clock]) -> None:
        super().__init__()
        self.bench, self.traces = bench, (first, second)


def _difference(graph: ClockGraph, last: _Pair) -> IdleDataError:
    pairs = [last]
    while before := pairs[-1][2]:
        pairs.append(before)
    pairs.reverse()
    shared = graph.path_to(pairs[0][0][0])
    first, second = [each[0] for each in pairs], [each[1] for each in pairs]
    return IdleDataError(graph.bench, graph.trace(shared + first), graph.trace(shared + second))


def prove_idle_data_ignored(graph: ClockGraph) -> None:
    """Show that all idle moves from a node lead to equivalent nodes, or raise IdleDataError.

    This is Hopcroft and Karp's test: take each pair as equivalent, and see that its steps agree.
    """
    moves = graph.successors.shape[1]
    zeros = np.arange(moves) - np.arange(moves) % graph.bench.device.coding.in_values
    differs = graph.successors != graph.successors[:, zeros]
    differs |= graph.emissions != graph.emissions[:, zeros]
    doubtful = np.argwhere(differs & ~graph.has_sample).tolist()
    pending = deque[_Pair](((node, zeros.item(at)), (node, at), None) for node, at in doubtful)
    leaders: dict[int, int] = {}

    def leader(node: int) -> int:
        while node in leaders:
            leaders[node] = leaders.get(leaders[node], leaders[node])
            node = leaders[node]
        return node

    while pending:
        first, second, _ = pair = pending.popleft()
        if graph.emissions.item(first) != graph.emissions.item(second):
            raise _difference(graph, pair)
        one, other = graph.successors.item(first), graph.successors.item(second)
        if graph.has_sample.item(one, 0) != graph.has_sample.item(other, 0):
            raise UndecidedError("in-ready depends on what `in` holds on a clock with no sample")
        if leader(one) != leader(other):
            leaders[leader(one)] = leader(other)
            pending.extend(((one, move), (other, move), pair) for move in range(moves))


def _seeded_rows(bench: Bench, random: Seeded, words: int) -> Rows:
    coding = bench.device.coding
    return random_rows(random, coding.alphabet, _TRIED_INPUTS, words * coding.symbols_per_word)


def _differing_lanes(first: Rails, second: Rails) -> int:
    lanes = first[0] ^ second[0]
    for one, other in zip(first[2::2], second[2::2], strict=True):
        lanes |= first[0] & (one ^ other)
    return lanes


def _outputs(bench: Bench, clocks: list[Clock]) -> Iterator[Rails]:
    run = bench.start(_TRIED_INPUTS)
    return map(run.play, [*clocks, *[run.simulator.idle] * bench.circuit.latency])


def idle_data_may_be_unknown(bench: Bench, random: Seeded) -> bool:
    """Tell whether seeded inputs have known outputs while idle data is unknown.

    This is for a bench that is too large to explore. It raises UnknownOutputError if something
    else is unknown, and IdleDataError if idle data is seen to matter.
    """
    circuit, coding = bench.circuit, bench.device.coding
    simulator = Simulator(circuit, _TRIED_INPUTS)
    words = _TRIED_CLOCKS * len(bench.timing.gaps) // len(bench.timing.valids)
    rows = _seeded_rows(bench, random, max(words, _FEWEST_TRIED_WORDS))
    clocks = [clock for word in bench.offers(simulator, rows) for clock in word]
    try:
        deque(_outputs(bench, clocks), maxlen=0)
    except UnknownOutputError:
        pass
    else:
        return True

    def filled(idle: list[Rails]) -> list[Clock]:
        pairs = zip(clocks, idle, strict=True)
        return [clock if clock.valid[0] else replace(clock, data=other) for clock, other in pairs]

    zeros, largest = (
        filled([simulator.constant(value, circuit.in_width)] * len(clocks))
        for value in (0, coding.in_values - 1)
    )
    seeded = filled(coding.in_words(simulator, _seeded_rows(bench, random, len(clocks))))
    for other in (largest, seeded):
        runs = (_outputs(bench, each) for each in (zeros, other))
        for number, outputs in enumerate(zip(*runs, strict=True)):
            if lanes := _differing_lanes(*outputs):
                length = number + 1 - circuit.latency
                raise IdleDataError(bench, *(trace_of(at[:length], lanes) for at in (zeros, other)))
    return False
