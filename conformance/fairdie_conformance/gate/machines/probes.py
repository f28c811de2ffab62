"""The inputs that test a token.

They go where hidden state hides: behind each step that seems to return to a known state, in long
runs that fill a counter, in random use, and in the tail that is left after whole words.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import cycle, islice, product

import numpy as np

from fairdie_conformance.claims.limits import CHECKED_LENGTH
from fairdie_conformance.gate.examiner import shuffled
from fairdie_conformance.gate.machines.exploring import Explored
from fairdie_conformance.gate.machines.token_reader import Input, TokenReader

# So many random symbols make most extractors give output. Rounding lengths up to multiples of this
# keeps them few, and since it is odd they still have every remainder of a word of 2^k symbols.
_TAIL = 33
# A small machine's steps get several tails each, and a large one's about a second of a C filter.
_FEWEST_RETURNS, _RETURN_SYMBOLS = 2**10, 2**25
# Past the usual windows and time-outs of health tests. A prime, so no word size divides it.
_RUN_LENGTH = 4099
_RUN_SYMBOLS = 256  # Each value of a byte gets a run of its own.
# Every remainder of each word size up to 256: within the first two words, and past four.
_SHORT_LENGTHS, _LONG_LENGTHS = range(1, 513), range(1025, 1281)
# Where each length costs a process, only every so-manyth short one: a step prime to the word sizes.
_SPARSE_STEP = 7
_ENDING = 3  # The last whole pair, and an odd symbol after it.


@dataclass(frozen=True)
class Probes:
    reader: TokenReader
    explored: Explored

    def _filled(self, start: Input, length: int) -> Input:
        return start + self.reader.random_input(length - len(start))

    def _new_steps(self) -> Iterator[Input]:
        """Yield, in random order, each input that reached a known state by a new way."""
        reader, examples = self.reader, self.explored.examples
        successors = self.explored.machine.successors.ravel()
        for step in shuffled(len(successors), reader.examiner.random).tolist():
            state, letter = divmod(step, reader.alphabet)
            symbols = examples[state].symbols + reader.input_of([letter])
            if symbols != examples[successors[step]].symbols:
                yield symbols

    def returns(self, length: int | None = None, share: float = 1) -> list[Input]:
        """Return such inputs with a random tail, up to `length` if that is given."""
        steps = (each for each in self._new_steps() if not length or len(each) <= length)
        found: list[Input] = []
        symbols = 0
        for each in steps:
            found.append(each)
            if (symbols := symbols + (length or len(each) + 2 * _TAIL)) > share * _RETURN_SYMBOLS:
                break
        else:
            found = list(islice(cycle(found), max(len(found), int(share * _FEWEST_RETURNS))))
        found.sort(key=len)
        return [self._filled(each, length or (len(each) // _TAIL + 2) * _TAIL) for each in found]

    def _walk(self, length: int) -> Input:
        """Return a random input: fair, or mostly one symbol, or mostly repeating an earlier one."""
        random = self.reader.examiner.random
        return self.reader.random_input(length, 1 / random.pick([1, 2, 4, 16, 64]), random.below(5))

    def _quiet_walk(self, length: int) -> Input:
        """Return a random input that avoids output where it can, as one that times out would."""
        machine, state = self.explored.machine, 0
        quiet: dict[int, list[int]] = {}
        symbols = self.reader.input_of()
        for number in np.frombuffer(self.reader.examiner.random.take(2 * length), "<u2").tolist():
            if state not in quiet:
                row = enumerate(machine.rows[state])
                quiet[state] = [letter for letter, (_, word) in row if not machine.words[word][1]]
            choices = quiet[state] or range(machine.alphabet)
            symbols.append(choices[number % len(choices)])
            state = machine.rows[state][symbols[-1]][0]
        return symbols

    def _run(self, start: Input, pattern: tuple[int, ...], length: int) -> Input:
        return (start + self.reader.input_of(pattern) * (length // len(pattern) + 1))[:length]

    def _patterns(self, size: int) -> list[tuple[int, ...]]:
        return list(product((0, self.reader.alphabet - 1), repeat=size))

    def of_length(self, length: int, count: int | None = None) -> Iterator[Input]:
        """Yield runs of short patterns, from the start and from any state, and random walks.

        Each pattern has one turn, or they take turns for `count` inputs, with shorter tails too.
        """
        reader, random = self.reader, self.reader.examiner.random
        symbols = shuffled(reader.alphabet, random)[:_RUN_SYMBOLS].tolist()
        patterns = [each for size in (1, 2, 3, 4) for each in self._patterns(size)]
        patterns = list(dict.fromkeys([*patterns, *zip(symbols)]))
        turns = cycle(product((_TAIL, 0, 2, 8), patterns))
        for tail, pattern in islice(turns, count // 4 if count else len(patterns)):
            body = length - min(tail, length // 4)
            for start in (reader.input_of(), random.pick(self.explored.examples).symbols):
                yield self._filled(self._run(start, pattern, body), length)
            yield self._filled(self._quiet_walk(body), length)
            yield self._walk(length)

    def remainders(self) -> Iterator[Input]:
        """Yield each short ending at many lengths in a row, for code that takes words at a time."""
        reader = self.reader
        step = 1 if reader.examiner.takes_mixed_lengths else _SPARSE_STEP
        # A subject that has stopped never gets as far as the ending.
        stops = any(map(reader.has_stopped, self.explored.examples))
        quiet = self._quiet_walk(max(_LONG_LENGTHS))
        for length in (*_SHORT_LENGTHS[_ENDING::step], *_LONG_LENGTHS):
            body = length - _ENDING
            for ending in self._patterns(_ENDING):
                start = quiet[:body] if stops else reader.random_input(body)
                yield start + reader.input_of(ending)

    def middling(self) -> Iterator[Input]:
        """Yield many short walks, and some long runs and walks."""
        yield from (self._walk(8 * _TAIL) for _ in range(128))
        yield from self.of_length(_RUN_LENGTH)

    def longest(self) -> Iterator[Input]:
        """Yield a few inputs about as long as any that fairdie asks, each of another length."""
        last, body = self.reader.alphabet - 1, CHECKED_LENGTH - 2 * _TAIL
        runs = [
            self._run(self.reader.input_of(), each, body) for each in ((0,), (last,), (0, last))
        ]
        for short, start in enumerate([*runs, self._quiet_walk(body), self.reader.input_of()]):
            yield self._filled(start, CHECKED_LENGTH - short)
