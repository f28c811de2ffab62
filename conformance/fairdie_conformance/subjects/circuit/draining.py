"""Waiting longer for output than the shortest path through a design takes.

If some words take more clocks than others, an input that is cut off after the latency loses the
slow ones, and so looks biased. What a state would still deliver, given no further sample and a
ready reader, is what it *owes*. It may be counted early if every way on really delivers it.
"""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.subjects.circuit.bench import Bench
from fairdie_conformance.subjects.circuit.clock_graph import ClockGraph
from fairdie_conformance.subjects.circuit.runs import Run
from fairdie_conformance.subjects.circuit.simulation import (
    LANES,
    Simulator,
    UnknownOutputError,
    as_integers,
)
from fairdie_conformance.subjects.command import ImplementationError
from fairdie_conformance.subjects.tables import random_rows
from fairdie_conformance.support.errors import UndecidedError
from fairdie_conformance.support.seeded import Seeded

# Enough to shift out a word of 32 bits, or to empty a small queue. --latency goes further.
_LONGEST_DRAIN = 64
# Each further drain costs a faulty design one more refutation.
_MOST_DRAINS = 3
# Von Neumann's extractor fills a word of 32 bits from about 128 samples.
_TRIED_INPUTS, _TRIED_WORDS, _TRIED_CLOCKS = 32, 256, 4096


class UnfitDrainError(UndecidedError):
    """What the design gives in a drain is not what it gives when its input goes on."""

    def __init__(self, bench: Bench) -> None:
        super().__init__(
            f"what the design gives within {bench.circuit.latency + bench.drain} clocks of its "
            "last sample, it does not always give when the input goes on; name a shorter --latency"
        )


def _late_clocks(bench: Bench, random: Seeded) -> list[int]:
    """Return the clocks of a long drain on which some seeded input, of any length, gives a word."""
    coding, timing, run = bench.device.coding, bench.timing, bench.start(_TRIED_INPUTS)
    words = min(_TRIED_WORDS, _TRIED_CLOCKS // (1 + max(timing.gaps)))
    rows = random_rows(random, coding.alphabet, _TRIED_INPUTS, words * coding.symbols_per_word)
    states = [run.state for _ in bench.feed(run, rows)]
    side_by_side = [
        sum(rail << at * _TRIED_INPUTS for at, rail in enumerate(rails))
        for rails in zip(*states, strict=True)
    ]
    simulator = Simulator(bench.circuit, _TRIED_INPUTS * len(states))
    ends = Run(simulator, side_by_side)
    replace(bench, drain=0).finish(ends).words.clear()
    late = []
    for clock, _ in enumerate(replace(bench, drain=_LONGEST_DRAIN).drained(ends), 1):
        late += [clock] * bool(ends.words)
        ends.words.clear()
    return late


def longer_drains(bench: Bench, random: Seeded) -> list[int]:
    """Return the drains that are worth trying, shortest first.

    Each covers one more burst of late words, with room for a rare longer burst.
    """
    try:
        late = _late_clocks(bench, random)
    except (UnknownOutputError, ImplementationError):
        return []
    bursts = pairwise([*late, _LONGEST_DRAIN + 1])
    return [min(2 * end, then - 1) for end, then in bursts if then > end + 1][:_MOST_DRAINS]


def _owed(graph: ClockGraph) -> Array:
    """Return what each node delivers in its bench's drain."""
    bench, owed = graph.bench, np.zeros(len(graph.successors), np.int32)
    for start in range(0, len(graph.states), LANES):
        packed, width = graph.states[start : start + LANES], len(bench.circuit.next_rails)
        simulator = Simulator(bench.circuit, len(packed))
        state = as_integers(np.unpackbits(packed, axis=1, count=width).T)
        for _ in range(bench.circuit.latency):
            state = simulator.step(state, bench.resting(simulator))[1]
        run, part = Run(simulator, state), owed[start : start + len(packed)]
        list(bench.drained(run))
        for outputs in run.words:
            part[:] = graph.words.followed(part, graph.words.delivered(outputs, len(part)))
    return owed


def _after(graph: ClockGraph, owed: int, given: int) -> int:
    """Return the rest of a word that begins with what was owed."""
    words, base = graph.words, graph.bench.device.coding.base
    (start, count), (value, total) = words.listed[owed], words.listed[given]
    if total < count or value // base ** (total - count) != start:
        raise UnfitDrainError(graph.bench)
    return words.number((value % base ** (total - count), total - count))


def with_drain(graph: ClockGraph) -> ClockGraph:
    """Credit each word to the step after which it is owed, or raise UnfitDrainError."""
    try:
        owed = _owed(graph)
    except (UnknownOutputError, ImplementationError):
        raise UnfitDrainError(graph.bench) from None
    if owed[0] or not graph.can_reach(graph.emissions)[owed > 0].all():
        raise UnfitDrainError(graph.bench)
    given = graph.words.followed(graph.emissions, owed[graph.successors])
    count = len(graph.words.listed)
    pairs, places = np.unique(owed[:, None].astype(np.int64) * count + given, return_inverse=True)
    rests = np.array([_after(graph, *divmod(pair, count)) for pair in pairs.tolist()], np.int32)
    return replace(graph, emissions=rests[places].reshape(given.shape))
