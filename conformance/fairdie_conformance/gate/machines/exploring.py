"""Finding a subject's states from its tokens, by extending one input for each new state.

A subject answers a whole batch before the next can be chosen, so a plain search would start a
process for each level. Where few states are waiting, a batch therefore also guesses ahead. A guess
that meets known states is not wasted: it tests the token.
"""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice, takewhile
from math import isqrt
from statistics import median_high

import numpy as np

from fairdie_conformance.findings.machines import EndlessToken, TooDeep, TooManyStates
from fairdie_conformance.gate.machines.early_limits import never_repeats, too_many_unknown
from fairdie_conformance.gate.machines.graph import numbering
from fairdie_conformance.gate.machines.token_reader import BATCH_INPUTS, Input, Seen, TokenReader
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
# Guesses that cost a subject about as much as one more start would.
_GUESSED_INPUTS, _GUESSED_SYMBOLS = 2**10, 2**17
# A guess in depth starts this long and doubles, up to a sixteenth of the symbols.
_FIRST_STRIDE, _STRIDE_SYMBOLS = 16, 2**24
_PERIODS = 256  # The longest rhythm that is looked for: a word of the widest usual size.
# The early checks come when this share of a limit is spent, so small machines skip them.
_EARLY = 32
# Random inputs end well past the newest states or, for a register that is soon full, just past.
# If the search is slow to widen, also anywhere within two of the usual windows of a health test.
_NEAR, _FAR = ((16, 40), (8, 16)), 2**11
# A plain claim can be sampled instead, so it follows one length for only a second or two.
_BRIEF = 16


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


class Explorer:
    def __init__(self, reader: TokenReader) -> None:
        self.reader = reader
        self.letters = [reader.input_of([each]) for each in range(reader.alphabet)]
        self.words: list[Digits] = []
        self.word_of = numbering(self.words)
        self.examples = [Seen(reader.input_of(), NO_WORD, SILENCE, _START)]
        self.numbers = {reader.state_of(self.examples[0]): 0}
        self.rows: dict[int, list[tuple[int, int]]] = {}
        self.waiting = deque([0])
        self.stride = _FIRST_STRIDE
        self.repeats = False
        self.symbols = self.estimated_at = 0

    def _state(self, seen: Seen) -> int:
        state = self.numbers.setdefault(self.reader.state_of(seen), len(self.examples))
        if state == len(self.examples):
            self.examples.append(seen)
            if not self.reader.has_stopped(seen):
                self.waiting.append(state)
        return state

    def _learn(self, before: Seen, after: list[Seen]) -> None:
        """Take in the answers to an input followed by each symbol."""
        state = self._state(before)
        emitted = [self.word_of(self.reader.emitted(before, each)) for each in after]
        row = list(zip(map(self._state, after), emitted, strict=True))
        if state not in self.rows:
            self.rows[state], self.examples[state] = row, before
        elif row != self.rows[state]:
            symbol = next(at for at, step in enumerate(row) if step != self.rows[state][at])
            raise self.reader.conflict(self.examples[state].symbols, before.symbols, symbol)

    def _is_narrow(self, frontier: int) -> bool:
        return 8 * frontier <= max(len(self.examples), 64)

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

    def _reach(self, depth: int) -> int:
        """Return the depth at which the symbols run out, if new states keep coming as they do."""
        recent = sum(2 * len(each.symbols) > depth for each in self.examples)
        reach = isqrt(SYMBOL_LIMIT * depth // (recent * len(self.letters)))
        # A machine that is wide so far may go on as a thin chain, so some room is always left.
        return max(reach, isqrt(SYMBOL_LIMIT) // 4)

    def _refuse_endless(self, start: Input, period: Input, *reaches: int) -> None:
        if all(never_repeats(self.reader, self.numbers, start, period, each) for each in reaches):
            raise NoMachineError(EndlessToken(reaches[-1]))

    def _stalk(self, roots: list[Input]) -> list[Input]:
        """Return a deep input carried on in its own rhythm, as a counter of repeats would need."""
        deepest = sorted(roots, key=len, reverse=True)[:16]
        if self.waiting or len(deepest[0]) < _FIRST_STRIDE or not self._is_narrow(len(roots)):
            return []
        rhythms = [(*_period(each), each) for each in deepest if 2 * len(each) > len(deepest[0])]
        _, period, root = max(rhythms, key=lambda each: each[0])
        if self.symbols > SYMBOL_LIMIT // _EARLY and not self.repeats:
            self._refuse_endless(root, period, self._reach(len(root)))
            self.repeats = True
        more = min(self.stride, _STRIDE_SYMBOLS // ((len(root) + self.stride) * len(self.letters)))
        whole = root + period * (more // len(period) + 1)
        return [whole[: len(root) + each + 1] for each in range(more)]

    def _round(self, roots: list[Seen], guesses_ahead: bool) -> None:
        plan = [each.symbols for each in roots]
        stalk = self._stalk(plan) if guesses_ahead else []
        bushes = self._bushes(plan) if guesses_ahead else ()
        # Each input comes after the one that it extends, and so has been answered by its turn.
        guesses = {each.tobytes(): each for each in (*bushes, *stalk)}
        seen = {each.symbols.tobytes(): each for each in roots}
        plan += [each for key, each in guesses.items() if key not in seen]
        answers = self.reader.ask(each + letter for each in plan for letter in self.letters)
        for symbols in plan:
            before, after = seen.pop(symbols.tobytes()), list(islice(answers, len(self.letters)))
            self._learn(before, after)
            if guesses:
                seen |= {key: each for each in after if (key := each.symbols.tobytes()) in guesses}
            tell(f"{len(self.examples) - 1:,} tokens")
            self.symbols += (len(symbols) + 1) * len(after)
            if self.symbols > SYMBOL_LIMIT:
                raise NoMachineError(TooDeep(SYMBOL_LIMIT, len(symbols)))
        if stalk:
            # The stalk's tip came last. If it was the first to reach its state, go further.
            led_on = self.examples[self._state(before)] is before
            self.stride = 2 * len(stalk) if led_on else _FIRST_STRIDE
        self.waiting = deque(state for state in self.waiting if state not in self.rows)

    def _is_past(self, most: int, length: int | None) -> bool:
        """Tell whether there are more than `most` states, estimating it twice on the way there."""
        found = len(self.examples) - 1
        if found >= most or not self.waiting or found < max(most // _EARLY, 8 * self.estimated_at):
            return found > most
        # Enough inputs to tell twice the limit at first, and a quarter more the second time.
        count, self.estimated_at = (96 if self.estimated_at else 24) * isqrt(most), found
        # The deeper half of the waiting states may be guesses, far ahead of the rest.
        waiting = [self.examples[state].symbols for state in self.waiting]
        depth, end = median_high(map(len, waiting)), min(length or _FAR, _FAR) + 1
        starts = sorted((each for each in waiting if len(each) <= depth), key=len)
        if not length:
            # Unequal pairs drive a count of symbols or of output. Most repeat in the cheap look.
            pair, deepest = self.letters[0] + self.letters[-1], isqrt(SYMBOL_LIMIT)
            self._refuse_endless(starts[-1], pair, deepest // 8, deepest)
        spans = [range(depth + least, min(depth + stop, end)) for least, stop in _NEAR]
        if self._is_narrow(len(waiting) // 2) and self.reader.examiner.takes_mixed_lengths:
            spans.append(range(spans[0].stop, end))
        return any(
            too_many_unknown(self.reader, self.numbers, starts, span, most - found, count)
            for span in spans
            if span
        )

    def explore(self, length: int | None = None) -> Explored:
        """Find all states, or go on level by level up to a length. May raise NoMachineError.

        A state that was not extended, such as a VFR's after its answer, stays as it is.
        """
        alphabet = len(self.letters)
        most = STEP_LIMIT // alphabet if length else min(STATE_LIMIT, STEP_LIMIT // alphabet)
        if length and not self.reader.examiner.claim.is_stated:
            most //= _BRIEF
        if length and alphabet * length**2 > 2 * SYMBOL_LIMIT:
            raise NoMachineError(TooDeep(SYMBOL_LIMIT, length))
        while True:
            waiting = (self.examples[state] for state in self.waiting)
            within = takewhile(lambda each: not length or len(each.symbols) < length, waiting)
            if not (roots := list(islice(within, max(BATCH_INPUTS // alphabet, 1)))):
                break
            self.waiting = deque(islice(self.waiting, len(roots), None))
            self._round(roots, guesses_ahead=not length)
            if self._is_past(most, length):
                raise NoMachineError(TooManyStates(most, length))
        silence, states = self.word_of(SILENCE), range(len(self.examples))
        table = np.array([self.rows.get(each) or [(each, silence)] * alphabet for each in states])
        machine = Machine(
            alphabet=alphabet,
            base=self.reader.base,
            successors=table[:, :, 0],
            emissions=table[:, :, 1],
            words=tuple(self.words),
        )
        return Explored(machine, self.examples)
