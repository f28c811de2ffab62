"""Finding a subject's machine from its tokens, by extending one input for each new token.

A subject answers a whole batch before the next can be chosen, so a plain search would start a
process for each level. Where few states are waiting, a batch therefore also guesses ahead. A guess
that meets known states is not wasted: it tests the token.
"""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from math import isqrt

import numpy as np

from fairdie_conformance.gate.machines.asking import DECIDED, Asker, Input, Seen
from fairdie_conformance.gate.machines.graph import numbering
from fairdie_conformance.reports import machines as words
from fairdie_conformance.subjects.lines import NO_WORD
from fairdie_conformance.subjects.machine import (
    SILENCE,
    STATE_LIMIT,
    STEP_LIMIT,
    Digits,
    Machine,
    NoMachineError,
)
from fairdie_conformance.support.activity import tell

SYMBOL_LIMIT = 2**28
"""The most symbols asked in all. Each state costs its whole input, so this limits depth."""

_START = b" "  # No token holds a blank, and the empty input is never asked.
_ROUND_INPUTS = 2**15
_GUESSED_INPUTS = 2**10
_GUESSED_SYMBOLS = 2**17
_FIRST_STRIDE = 16
_STRIDE_SYMBOLS = 2**24
_PERIODS = 256
_SUSPICIOUS_DEPTH = 2**12
_LONGEST_ORBIT = 2**15


@dataclass(frozen=True)
class Explored:
    """A machine whose state 0 is that of the empty input, and an input that reaches each state."""

    machine: Machine
    examples: list[Seen]


def _period(symbols: Input) -> tuple[int, Input]:
    """Return how far back the end of an input repeats itself at best, and the part that repeats."""
    backwards = np.array(symbols[: -4 * _PERIODS : -1])
    runs = [
        int(np.append(backwards[period:] != backwards[:-period], True).argmax())
        for period in range(1, min(len(backwards) // 2, _PERIODS) + 1)
    ]
    return max(runs), symbols[-1 - runs.index(max(runs)) :]


def _continued(symbols: Input, period: Input, more: int) -> Input:
    return symbols + (period * (more // len(period) + 1))[:more]


class _Explorer:
    def __init__(self, asker: Asker) -> None:
        self.asker = asker
        self.letters = [asker.input_of([each]) for each in range(asker.alphabet)]
        self.most_states = min(STATE_LIMIT, STEP_LIMIT // asker.alphabet)
        self.words: list[Digits] = []
        self.word_of = numbering(self.words)
        self.state_of = {_START: 0}
        self.examples = [Seen(asker.input_of([]), NO_WORD, SILENCE, _START)]
        self.rows: dict[int, list[tuple[int, int]]] = {}
        self.waiting = deque([0])
        self.stride = _FIRST_STRIDE
        self.orbit_closes = False

    def _state(self, seen: Seen) -> int:
        state = self.state_of.setdefault(seen.token, len(self.examples))
        if state == len(self.examples):
            if state > self.most_states:
                raise NoMachineError(words.too_many_states_text(self.asker.claim, self.most_states))
            self.examples.append(seen)
            if seen.token == DECIDED:
                self.rows[state] = [(state, self.word_of(SILENCE))] * len(self.letters)
            else:
                self.waiting.append(state)
        return state

    def _learn(self, before: Seen, after: list[Seen]) -> None:
        """Take in the answers to an input followed by each symbol."""
        state = self.state_of[before.token]
        emitted = [self.word_of(self.asker.emitted(before, each)) for each in after]
        row = list(zip(map(self._state, after), emitted, strict=True))
        if state not in self.rows:
            self.rows[state], self.examples[state] = row, before
        elif row != self.rows[state]:
            symbol = next(at for at, step in enumerate(row) if step != self.rows[state][at])
            raise self.asker.conflict(self.examples[state].symbols, before.symbols, symbol)

    def _too_deep(self, depth: int) -> NoMachineError:
        return NoMachineError(words.too_deep_text(self.asker.claim, len(self.examples), depth))

    def _check_orbit(self, symbols: Input, period: Input) -> None:
        """Give up early on a counter that never comes round, by baby steps and giant steps."""
        turns = _LONGEST_ORBIT // len(period)
        giant = isqrt(turns) + 1
        repeats = [*range(giant), *range(giant, turns + 2 * giant, giant)]
        inputs = (symbols + period * (turns + each) for each in repeats)
        tokens = [each.token for each in self.asker.ask(inputs)]
        if len(set(tokens)) == len(tokens):
            raise self._too_deep(_LONGEST_ORBIT)
        self.orbit_closes = True

    def _bushes(self, roots: list[Input]) -> Iterator[Input]:
        """Yield all extensions of the roots, for as many levels as are cheap."""
        inputs = symbols = 0
        while True:
            inputs += len(roots) * len(self.letters) ** 2
            symbols += sum(map(len, roots)) * len(self.letters) ** 2
            if inputs > _GUESSED_INPUTS or symbols > _GUESSED_SYMBOLS:
                return
            roots = [root + letter for root in roots for letter in self.letters]
            yield from roots

    def _stalk(self, roots: list[Input]) -> list[Input]:
        """Return a deep input carried on in its own rhythm, as a counter of repeats would need."""
        deepest = sorted(roots, key=len, reverse=True)[:16]
        if len(deepest[0]) < _FIRST_STRIDE or 8 * len(roots) > max(len(self.examples), 64):
            return []
        rhythms = [(*_period(each), each) for each in deepest if 2 * len(each) > len(deepest[0])]
        _, period, root = max(rhythms, key=lambda each: each[0])
        if len(root) > _SUSPICIOUS_DEPTH and not self.orbit_closes:
            self._check_orbit(root, period)
        affordable = _STRIDE_SYMBOLS // ((len(root) + self.stride) * len(self.letters))
        whole = _continued(root, period, min(self.stride, affordable))
        return [whole[:length] for length in range(len(root) + 1, len(whole) + 1)]

    def _round(self) -> None:
        count = min(max(_ROUND_INPUTS // len(self.letters), 1), len(self.waiting))
        roots = [self.examples[self.waiting.popleft()] for _ in range(count)]
        plan = [each.symbols for each in roots]
        stalk = [] if self.waiting else self._stalk(plan)
        # Each input comes after the one that it extends, and so has been answered by its turn.
        guesses = {each.tobytes(): each for each in (*self._bushes(plan), *stalk)}
        seen = {each.symbols.tobytes(): each for each in roots}
        plan += [each for key, each in guesses.items() if key not in seen]
        answers = self.asker.ask(each + letter for each in plan for letter in self.letters)
        for symbols in plan:
            before, after = seen.pop(symbols.tobytes()), list(islice(answers, len(self.letters)))
            self._learn(before, after)
            seen |= {key: each for each in after if (key := each.symbols.tobytes()) in guesses}
            tell(f"{len(self.examples) - 1:,} tokens")
            if self.asker.symbols > SYMBOL_LIMIT:
                raise self._too_deep(len(symbols))
        if stalk:
            # The stalk's tip came last. If it was the first to reach its state, go further.
            led_on = self.examples[self.state_of[before.token]] is before
            self.stride = 2 * len(stalk) if led_on else _FIRST_STRIDE
        self.waiting = deque(state for state in self.waiting if state not in self.rows)

    def explore(self) -> Explored:
        while self.waiting:
            self._round()
        table = np.array([self.rows[state] for state in range(len(self.examples))])
        machine = Machine(
            alphabet=len(self.letters),
            base=self.asker.base,
            successors=table[:, :, 0],
            emissions=table[:, :, 1],
            words=tuple(self.words),
        )
        return Explored(machine, self.examples)


def explore(asker: Asker) -> Explored:
    """Find the machine that the tokens describe, or raise NoMachineError."""
    return _Explorer(asker).explore()
