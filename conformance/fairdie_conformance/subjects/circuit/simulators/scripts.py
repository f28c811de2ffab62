"""Inputs laid out in time, as a bench would play them.

A script has a row for each clock after the reset: whether a sample is offered, whether a reader at
random is ready, and the bits of the word, least significant first.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from random import Random

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.subjects.circuit.bench import Bench
from fairdie_conformance.subjects.circuit.letters import clocks_of_letters
from fairdie_conformance.subjects.circuit.runs import Run
from fairdie_conformance.subjects.circuit.simulation import (
    Clock,
    Rails,
    Simulator,
    UnknownOutputError,
)
from fairdie_conformance.subjects.command import ImplementationError
from fairdie_conformance.subjects.tables import as_rows


class _Unplayed(Run):
    """Where the source never waits, the clocks do not depend on the gates, which cost the most."""

    def step(self, clock: Clock, lanes: int) -> tuple[Rails, int]:
        self.played.append((clock, lanes))
        return [], 0


def _started(bench: Bench) -> Run:
    return bench.start() if bench.circuit.source_waits else _Unplayed(Simulator(bench.circuit), [])


@contextmanager
def _to_its_end(bench: Bench, run: Run) -> Iterator[None]:
    """Let the last outputs get out. A run that cannot go on is compared as far as it got."""
    with suppress(UnknownOutputError, ImplementationError):
        yield
        bench.finish(run)


def _script(run: Run) -> Array:
    rows = [(each.valid[0], each.ready[0], *each.data[::2]) for each, _ in run.played]
    return np.array(rows, np.uint8).reshape(-1, 2 + run.simulator.circuit.in_width)


def of_witness(bench: Bench, spelled: str) -> Array:
    return _script(bench.finish(bench.run_of(spelled)))


def of_symbols(bench: Bench, symbols: Sequence[int], most_clocks: int | None = None) -> Array:
    """Give symbols under the timing's own cycle of gaps and stalls."""
    run, rows = _started(bench), as_rows([symbols], bench.device.coding.alphabet)
    with _to_its_end(bench, run):
        for _ in replace(bench, zero_when_idle=True).feed(run, rows):
            if not run.lanes or (most_clocks and len(run.played) >= most_clocks):
                break
    return _script(run)


def of_letters(bench: Bench, letters: list[int]) -> Array:
    """Give letters of the bench's machine. Zeros fill up the last word."""
    coding = bench.device.coding
    if not bench.timing.at_random:
        return of_symbols(bench, letters + [0] * (coding.symbols_per_word - 1))
    run = _started(bench)
    with _to_its_end(bench, run):
        clocks_of_letters(letters, run, bench.timing, coding)
    return _script(run)


def at_random(bench: Bench, random: Random, clocks: int) -> Array:
    """Run the timing that the verdict is about, with fair data on every clock, idle or not."""
    run, timing, phase, waited = _started(bench), bench.covered, 0, 0
    with _to_its_end(bench, run):
        for _ in range(clocks):
            valid, ready = timing.valids[phase % len(timing.valids)], timing.is_ready(phase, waited)
            if timing.at_random:
                valid = bool(random.getrandbits(1)) if timing.gaps_vary else valid
                ready = bool(random.getrandbits(1)) or not timing.stalls_vary
            phase, waited = (phase, waited + 1) if run.waiting else (phase + 1, 0)
            word = random.randrange(bench.device.coding.in_values)
            run.play(run.simulator.clock(valid, word, ready))
    return _script(run)
