"""The letters of a design's machine: one for each thing that is left to chance.

A clock begins with the reader's letter, if it stalls at random. The source's letters follow, unless
it waits or is in a fixed gap: the symbols of a word, or one letter for an idle clock.
"""

from collections import deque
from collections.abc import Sequence

from fairdie_conformance.subjects.circuit.coding import Coding
from fairdie_conformance.subjects.circuit.runs import Run
from fairdie_conformance.subjects.circuit.simulation import Clock
from fairdie_conformance.subjects.circuit.timing import Timing
from fairdie_conformance.subjects.machine import joined


def ready_letter(timing: Timing, coding: Coding) -> int:
    """After the symbols come the letters for an idle clock, a ready reader and a stall."""
    return coding.alphabet + timing.gaps_vary


def clocks_of_letters(
    letters: Sequence[int], run: Run, timing: Timing, coding: Coding
) -> list[Clock]:
    """Play the whole clocks that some letters make, and return them."""
    simulator, left, gap = run.simulator, deque(letters), 0
    while left and run.lanes:
        ready = not timing.stalls_vary or left.popleft() == ready_letter(timing, coding)
        clock = simulator.clock(False, 0, ready)
        if run.waiting or gap:
            gap -= not run.waiting
        elif left and left[0] >= coding.alphabet:
            left.popleft()
        elif len(left) >= coding.symbols_per_word:
            symbols = [(left.popleft(), 1) for _ in range(coding.symbols_per_word)]
            clock = simulator.clock(True, joined(symbols, coding.alphabet)[0], ready)
            gap = 0 if timing.gaps_vary else timing.gaps[0]
        else:
            break
        run.play(clock)
        if not timing.stalls_vary:
            run.wait([clock])
    return [clock for clock, _ in run.played]
