"""Asking a subject that gives tokens, and reading states and steps from its answers."""

from array import array
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import TypeAlias

import numpy as np

from fairdie_conformance.arithmetic import targets
from fairdie_conformance.claims.spelling import spell_symbols
from fairdie_conformance.findings.answers import OfAnswers
from fairdie_conformance.findings.facts import Fact
from fairdie_conformance.findings.flaws import Flaw, Reason
from fairdie_conformance.findings.machines import HiddenState, NoToken, TakenBack, UnsteadyToken
from fairdie_conformance.gate.examiner import BATCH_SYMBOLS, Examiner
from fairdie_conformance.gate.token_lines import ask_lines
from fairdie_conformance.reports.report import Evidence
from fairdie_conformance.subjects.lines import NO_WORD, Answer, spell_answer
from fairdie_conformance.subjects.machine import SILENCE, Digits, Machine, NoMachineError
from fairdie_conformance.subjects.tables import random_rows

Input: TypeAlias = "array[int]"

BATCH_INPUTS = 2**15
"""Enough to outweigh the start of a process, and few enough to stop soon after a limit is met."""


@dataclass(frozen=True, slots=True)
class Seen:
    """An input, and what the subject said to it."""

    symbols: Input
    answer: Answer
    output: Digits
    token: bytes


@lru_cache(maxsize=1024)
def _digits_in(span: int, base: int) -> int | None:
    power, digits = targets.largest_power(base, span)
    return digits if power == span else None


class TokenReader:
    """Reads a subject as a stream: the token is the state, and a step appends to the output."""

    def __init__(self, examiner: Examiner) -> None:
        self.examiner, claim = examiner, examiner.claim
        self.alphabet, self.base = claim.model.alphabet, claim.digit_base or 0
        self.inputs = 0

    def input_of(self, symbols: Iterable[int] = ()) -> Input:
        return array("B" if self.alphabet <= 256 else "H", symbols)

    def random_input(self, length: int, fresh: float = 1, lag: int = 0) -> Input:
        """Return symbols that are each fair with the chance `fresh`, and else a copy.

        The copy is of the symbol `lag` places back, or with no lag of the first.
        """
        random = self.examiner.random
        (symbols,) = random_rows(random, self.alphabet, 1, length)
        if fresh < 1:
            places = np.arange(length) * (
                np.frombuffer(random.take(length), np.uint8) < 256 * fresh
            )
            for phase in range(min(lag, length)):
                places[phase] = phase
                places[phase::lag] = np.maximum.accumulate(places[phase::lag])
            symbols = symbols[places]
        return self.input_of(symbols.tobytes())

    def spelled(self, symbols: Sequence[int]) -> str:
        return spell_symbols(symbols, self.alphabet)

    def _shown(self, seen: Seen) -> Evidence:
        written = self.examiner.written(seen.answer)
        if seen.token:
            written += f" @{seen.token.decode(errors='replace')}"
        return Evidence(spell_answer(seen.answer), None, [self.spelled(seen.symbols)], written)

    def _unfit(self, reason: Reason, fact: Fact, *seen: Seen) -> NoMachineError:
        length = max(len(each.symbols) for each in seen)
        return NoMachineError(fact, Flaw(reason, fact, length, list(map(self._shown, seen))))

    def _refuted(self, reason: Reason, fact: Fact, *seen: Seen) -> NoMachineError:
        self.examiner.refute(self._unfit(reason, fact, *seen).shown)
        return NoMachineError(fact)

    def _read(self, symbols: Input, answer: Answer, token: bytes) -> Seen:
        digits = _digits_in(answer[1], self.base)
        seen = Seen(symbols, answer, (answer[0], digits or 0), token)
        if digits is None:
            raise self._refuted("out-of-range", OfAnswers.FOREIGN_RANGE, seen)
        return seen

    def _ask_batch(self, inputs: list[Input]) -> Iterator[Seen]:
        answers = ask_lines(self.examiner, f"from{self.inputs}-", inputs)
        self.inputs += len(inputs)
        for symbols, (answer, token) in zip(inputs, answers, strict=True):
            seen = self._read(symbols, answer, token or b"")
            if not token and not self.has_stopped(seen):
                raise NoMachineError(NoToken(self.spelled(symbols)))
            yield seen

    def ask(self, inputs: Iterable[Input]) -> Iterator[Seen]:
        """Yield what is said to each input, in order. They are asked in batches of bounded size."""
        most = self.examiner.settings.batch or BATCH_INPUTS
        batch: list[Input] = []
        symbols = 0
        for each in inputs:
            batch.append(each)
            symbols += len(each)
            if len(batch) >= most or symbols >= BATCH_SYMBOLS:
                yield from self._ask_batch(batch)
                batch, symbols = [], 0
        if batch:
            yield from self._ask_batch(batch)

    def state_of(self, seen: Seen) -> Hashable:
        """Return what two inputs must share to go on alike."""
        return seen.token

    def has_stopped(self, seen: Seen) -> bool:
        """Tell whether nothing more may happen after an input, so that it needs no token."""
        return False

    def _taken_back(self, before: Seen, after: Seen) -> NoMachineError:
        lines = tuple(self.spelled(each.symbols) for each in (before, after))
        answers = tuple(self.examiner.written(each.answer) for each in (before, after))
        return self._unfit("taken-back", TakenBack(lines, answers), before, after)

    def emitted(self, before: Seen, after: Seen) -> Digits:
        """Return what one more symbol added to the output."""
        (earlier, had), (later, has) = before.output, after.output
        kept, added = divmod(later, self.base ** max(has - had, 0))
        if has < had or kept != earlier:
            raise self._taken_back(before, after)
        return added, has - had

    def predicted_state(self, machine: Machine, seen: Seen) -> int | None:
        """Return the machine's state after an input, or None if its output is not the subject's."""
        state, output = machine.run(0, seen.symbols)
        return state if output == seen.output else None

    def conflict(self, first: Input, second: Input, symbol: int) -> NoMachineError:
        """Explain why two inputs that had one state did not go on alike, asking them afresh."""
        longer = [each + self.input_of([symbol]) for each in (first, second)]
        if first != second:
            one, one_on, other, other_on = self.ask([first, longer[0], second, longer[1]])
            in_output = self.emitted(one, one_on) != self.emitted(other, other_on)
            in_state = self.state_of(one_on) != self.state_of(other_on)
            if self.state_of(one) == self.state_of(other) and (in_output or in_state):
                lines = (self.spelled(first), self.spelled(second))
                in_output = in_output or one_on.token == other_on.token
                end_alike = (one_on.answer, one_on.token) == (other_on.answer, other_on.token)
                fact = HiddenState(one.token, lines, symbol, in_output, end_alike)
                return self._unfit("hidden-state", fact, one, other, one_on, other_on)
        return NoMachineError(UnsteadyToken(self.spelled(longer[1])))


class StoppingReader(TokenReader):
    """Reads a VFR: a stream that emits one digit and stops, and says how much it consumed."""

    def _read(self, symbols: Input, answer: Answer, token: bytes) -> Seen:
        if answer == NO_WORD:
            return Seen(symbols, answer, SILENCE, token)
        # Whatever its state, nothing more may happen, so all such inputs get the same token.
        seen = Seen(symbols, answer, (answer[0], 1), b"")
        if answer[0] >= self.base:
            raise self._refuted("out-of-range", OfAnswers.VALUE_PAST_RANGE, seen)
        return seen

    def has_stopped(self, seen: Seen) -> bool:
        return seen.answer != NO_WORD

    def emitted(self, before: Seen, after: Seen) -> Digits:
        if after.answer == before.answer:
            return SILENCE
        if self.has_stopped(before):
            raise self._taken_back(before, after)
        if after.answer[1] < len(after.symbols):
            shown = (before, after) if before.symbols else (after,)
            raise self._refuted("reads-ahead", OfAnswers.READS_AHEAD, *shown)
        return after.output

    def predicted_state(self, machine: Machine, seen: Seen) -> int | None:
        if self.has_stopped(seen):
            seen = replace(seen, symbols=seen.symbols[: seen.answer[1]])
            if machine.run(0, seen.symbols[:-1])[1] != SILENCE:
                return None
        return super().predicted_state(machine, seen)


class BlockReader(TokenReader):
    """Reads an FVR that is no stream: its token may count, and a new answer may replace the last.

    The state is the length, the token and the answer together. A step emits one mark if it changes
    the answer, which only serves to steer the probes.
    """

    def _read(self, symbols: Input, answer: Answer, token: bytes) -> Seen:
        return Seen(symbols, answer, SILENCE, token)

    def state_of(self, seen: Seen) -> Hashable:
        return len(seen.symbols), seen.token, seen.answer

    def emitted(self, before: Seen, after: Seen) -> Digits:
        return 0, int(before.answer != after.answer)

    def predicted_state(self, machine: Machine, seen: Seen) -> int | None:
        return machine.run(0, seen.symbols)[0]
