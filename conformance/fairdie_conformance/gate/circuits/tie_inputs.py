"""The inputs on which a design's source is compared with its gates."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from random import Random

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.gate.circuits.tours import Tours
from fairdie_conformance.gate.circuits.trials import Trial
from fairdie_conformance.subjects.circuit.bench import Bench
from fairdie_conformance.subjects.circuit.simulation import RESET_CLOCKS
from fairdie_conformance.subjects.circuit.simulators import scripts
from fairdie_conformance.support.seeded import Seeded

# The budgets are in clocks, and are shared by a design's timings and power-ups. A clock costs about
# 20 microseconds, so the usual ones come to a third of a second.
_RANDOM_CLOCKS, _FEWEST_RANDOM_CLOCKS = 2**12, 64
# A design that gave no word in so many clocks may sample on a slow tick.
_PATIENCE = 32
_TOUR_CLOCKS = 2**13
# A machine of so few transitions gets what it takes to have them all, within reason.
_FEW_TRANSITIONS, _SMALL_MACHINE_CLOCKS = 2**11, 2**18
# So many tours of a large machine may overdraw its budget, up to that of a small one.
_DEEPEST_TOURS = 4
# What a tour may spend, in clocks, on transitions near its first, and on waiting for output.
_DETOUR_CLOCKS, _ENDING_CLOCKS = 1024, 128
_SKEW = 7 / 8


@dataclass(frozen=True, eq=False)
class Runs:
    """The runs of one bench, those of its witness first."""

    bench: Bench
    scripts: list[Array]
    witnesses: int
    taken: int
    transitions: int


def _leaning(bench: Bench, random: Random, words: int) -> Iterator[list[int]]:
    """Yield inputs that are only the least or the greatest symbol, and that mostly are."""
    alphabet, length = bench.device.coding.alphabet, words * bench.device.coding.symbols_per_word
    for symbol in (0, alphabet - 1):
        yield [symbol] * length
        yield [
            symbol if random.random() < _SKEW else random.randrange(alphabet) for _ in range(length)
        ]


def _toured(bench: Bench, tours: Tours, sharers: int) -> Iterator[Array]:
    symbols = bench.device.coding.symbols_per_word
    pace = max(len(scripts.of_symbols(bench, [0] * symbols * 2)) // 2, 1)
    detour, ending = (max(at // pace, 2) * symbols for at in (_DETOUR_CLOCKS, _ENDING_CLOCKS))
    spent = 0
    for count, letters in enumerate(tours.each(detour, ending), 1):
        yield (script := scripts.of_letters(bench, letters))
        spent += RESET_CLOCKS + len(script)
        is_favoured = tours.transitions <= _FEW_TRANSITIONS or count < _DEEPEST_TOURS
        if spent * sharers >= (_SMALL_MACHINE_CLOCKS if is_favoured else _TOUR_CLOCKS):
            return


def runs_of(trials: Sequence[Trial], seed: int, patiently: bool = False) -> Iterator[Runs]:
    """Yield the runs of each trial. Random ones are longer if they are to wait `patiently`."""
    clocks = max(_RANDOM_CLOCKS // len(trials), _FEWEST_RANDOM_CLOCKS)
    for number, trial in enumerate(trials):
        bench, random = trial.bench, Random(Seeded(seed, "simulator", number).take(16))
        found = [scripts.of_witness(bench, each) for each in trial.witness_inputs]
        witnesses, taken, transitions = len(found), 0, 0
        found.append(scripts.at_random(bench, random, clocks * _PATIENCE if patiently else clocks))
        for symbols in _leaning(bench, random, clocks // 4):
            found.append(scripts.of_symbols(bench, symbols, clocks // 4))
        if bench.machine:
            tours = Tours(bench.machine, random)
            found += _toured(bench, tours, len(trials))
            taken, transitions = tours.taken, tours.transitions
        yield Runs(bench, found, witnesses, taken, transitions)
