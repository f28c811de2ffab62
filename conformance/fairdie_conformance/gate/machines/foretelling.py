"""Testing that tokens name the whole state: the machine must foretell answers that it never saw.

No test can show that of a black box. These go where hidden state hides: behind each step that
seems to return to a known state, in long runs that fill a counter, and in long random use.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, product

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.claims.limits import CHECKED_LENGTH
from fairdie_conformance.gate.examiner import shuffled
from fairdie_conformance.gate.machines.asking import Asker, Input, Seen
from fairdie_conformance.gate.machines.exploring import Explored
from fairdie_conformance.reports import machines as words
from fairdie_conformance.subjects.command import ImplementationError
from fairdie_conformance.subjects.machine import NoMachineError
from fairdie_conformance.support.activity import tell
from fairdie_conformance.support.seeded import Seeded

_TAIL = 32
_FEWEST_RETURNS = 2**10
_RETURN_SYMBOLS = 2**25
_WALK_LENGTHS = (*[2**8] * 128, *[2**12] * 16)
_RUN_LENGTH = 2**12
_RUN_SYMBOLS = 256
_QUIET_WALKS = 8
_CUTS = 16


@dataclass(frozen=True)
class _Probes:
    """Makes the inputs of the test."""

    asker: Asker
    explored: Explored
    random: Seeded

    def _numbers(self, count: int) -> Array:
        return np.frombuffer(self.random.take(4 * count), "<u4").astype(np.int64)

    def _fair(self, length: int) -> Input:
        return self.asker.input_of((self._numbers(length) % self.asker.alphabet).tolist())

    def _ended(self, symbols: Input) -> Input:
        """Add a random tail. Lengths are rounded, for subjects that are started for each length."""
        return symbols + self._fair(_TAIL + -len(symbols) % _TAIL)

    def returns(self) -> Iterator[Input]:
        """Yield each step that reached a known state by a new way, followed by a random tail."""
        machine, examples = self.explored.machine, self.explored.examples
        lengths = np.array([len(each.symbols) for each in examples])
        steps = [
            (state, letter)
            for state, row in enumerate(machine.rows)
            for letter, (successor, _) in enumerate(row)
            if examples[successor].symbols
            != examples[state].symbols + self.asker.input_of([letter])
        ]
        affordable = _RETURN_SYMBOLS // (int(lengths.mean()) + 2 * _TAIL)
        order = np.resize(shuffled(len(steps), self.random), max(len(steps), _FEWEST_RETURNS))
        for at in order[:affordable].tolist():
            state, letter = steps[at]
            yield self._ended(examples[state].symbols + self.asker.input_of([letter]))

    def _walk(self, length: int) -> Input:
        """Return a random input: fair, or mostly one symbol, or mostly repeating an earlier one."""
        symbols, lag = self._fair(length), self.random.below(5)
        kept = self._numbers(length) % self.random.pick([1, 2, 4, 16, 64])
        for at in np.flatnonzero(kept[lag:]).tolist():
            symbols[at + lag] = symbols[at if lag else 0]
        return symbols

    def _quiet_walk(self, length: int) -> Input:
        """Return a random input that avoids output where it can, as one that times out would."""
        machine, state = self.explored.machine, 0
        quiet: dict[int, list[int]] = {}
        symbols = self.asker.input_of([])
        for number in self._numbers(length - 2 * _TAIL).tolist():
            if state not in quiet:
                row = enumerate(machine.rows[state])
                quiet[state] = [letter for letter, (_, word) in row if not machine.words[word][1]]
            choices = quiet[state] or range(machine.alphabet)
            symbols.append(choices[number % len(choices)])
            state = machine.rows[state][symbols[-1]][0]
        return self._ended(symbols)

    def _run(self, start: Input, pattern: tuple[int, ...], length: int) -> Input:
        repeats = (length - _TAIL - len(start)) // len(pattern)
        return self._ended(start + self.asker.input_of(pattern) * max(repeats, 1))

    def middling(self) -> Iterator[Input]:
        """Yield random walks, and runs of short patterns from the start and from any state."""
        yield from map(self._walk, _WALK_LENGTHS)
        yield from (self._quiet_walk(_RUN_LENGTH) for _ in range(_QUIET_WALKS))
        alphabet = self.asker.alphabet
        symbols = shuffled(alphabet, self.random)[:_RUN_SYMBOLS].tolist()
        patterns: list[tuple[int, ...]] = [(each,) for each in symbols]
        ends = (0, alphabet - 1)
        patterns += [each for size in (2, 3, 4) for each in product(ends, repeat=size)]
        for pattern in patterns:
            yield self._run(self.asker.input_of([]), pattern, _RUN_LENGTH)
            yield self._run(self.random.pick(self.explored.examples).symbols, pattern, _RUN_LENGTH)

    def longest(self) -> Iterator[Input]:
        """Yield a few inputs as long as any that fairdie asks."""
        last = self.asker.alphabet - 1
        for pattern in ((0,), (last,), (0, last)):
            yield self._run(self.asker.input_of([]), pattern, CHECKED_LENGTH)
        yield self._fair(CHECKED_LENGTH)
        yield self._quiet_walk(CHECKED_LENGTH)


def is_foretold(asker: Asker, explored: Explored, seen: Seen) -> bool:
    """Tell whether an answer and its token are the machine's."""
    machine, symbols = explored.machine, seen.symbols
    if asker.claim.kind == "vfr" and seen.output[1]:
        symbols = symbols[: seen.answer[1]]
        if machine.run(0, symbols[:-1])[1][1]:
            return False
    state, output = machine.run(0, symbols)
    return output == seen.output and explored.examples[state].token == seen.token


def departure(asker: Asker, explored: Explored, wrong: Seen) -> NoMachineError:
    """Narrow a wrongly foretold answer down to one step, and explain that step."""
    right = explored.examples[0]
    while (gap := len(wrong.symbols) - len(right.symbols)) > 1:
        cuts = range(len(right.symbols), len(wrong.symbols), -(-gap // _CUTS))[1:]
        for seen in list(asker.ask(wrong.symbols[:cut] for cut in cuts)):
            if not is_foretold(asker, explored, seen):
                wrong = seen
                break
            right = seen
    asker.emitted(right, wrong)
    example = explored.examples[explored.machine.run(0, right.symbols)[0]]
    return asker.conflict(example.symbols, right.symbols, wrong.symbols[-1])


def check_tokens(asker: Asker, explored: Explored) -> int:
    """Return how many answers were foretold, or raise NoMachineError at the first that is not."""
    probes, count = _Probes(asker, explored, asker.examiner.random), 0
    try:
        for inputs in (chain(probes.returns(), probes.middling()), probes.longest()):
            for seen in asker.ask(inputs):
                count += 1
                tell(f"testing the token, {count:,} inputs")
                if not is_foretold(asker, explored, seen):
                    raise departure(asker, explored, seen)
    except ImplementationError as error:
        raise ImplementationError(words.too_long_text(str(error)), error.stderr) from None
    return count
