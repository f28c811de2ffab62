"""Asking a subject that gives tokens, and what two of its answers say about a step."""

from array import array
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import TypeAlias

from fairdie_conformance.arithmetic import targets
from fairdie_conformance.claims.spelling import spell_symbols
from fairdie_conformance.findings.flaws import Flaw, Reason
from fairdie_conformance.gate.examiner import BATCH_SYMBOLS, Examiner
from fairdie_conformance.gate.token_lines import ask_lines
from fairdie_conformance.reports import machines as words
from fairdie_conformance.reports.report import Evidence
from fairdie_conformance.subjects.lines import NO_WORD, Answer, spell_answer
from fairdie_conformance.subjects.machine import SILENCE, Digits, NoMachineError

Input: TypeAlias = "array[int]"

DECIDED = b""
"""Stands for the token of a VFR that has answered: whatever its state, nothing more may happen."""

_BATCH_INPUTS = 2**15


class UnfitTokenError(NoMachineError):
    """Answers that no machine with these tokens would give. `flaw` holds them."""

    def __init__(self, flaw: Flaw) -> None:
        super().__init__(flaw.fact)
        self.flaw = flaw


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


@dataclass
class Asker:
    """Asks in batches of a bounded size, and counts what it has asked."""

    examiner: Examiner
    inputs: int = 0
    symbols: int = 0

    def __post_init__(self) -> None:
        self.claim = claim = self.examiner.claim
        self.alphabet = claim.model.alphabet
        self.base = claim.range if claim.kind == "vfr" else int(claim.target.base or 0)

    def input_of(self, symbols: Iterable[int]) -> Input:
        return array("B" if self.alphabet <= 256 else "H", symbols)

    def spelled(self, symbols: Sequence[int]) -> str:
        return spell_symbols(symbols, self.alphabet)

    def _shown(self, seen: Seen) -> Evidence:
        written = self.examiner.written(seen.answer)
        if seen.token:
            written += f" @{seen.token.decode(errors='replace')}"
        return Evidence(spell_answer(seen.answer), None, [self.spelled(seen.symbols)], written)

    def _flaw(self, reason: Reason, message: str, *seen: Seen) -> Flaw:
        length = max(len(each.symbols) for each in seen)
        return Flaw(reason, message, length, [self._shown(each) for each in seen])

    def _refuted(self, reason: Reason, message: str, *seen: Seen) -> NoMachineError:
        self.examiner.refute(self._flaw(reason, message, *seen))
        return NoMachineError(message)

    def _read(self, symbols: Input, answer: Answer, token: bytes | None) -> Seen:
        value, second = answer
        if self.claim.kind != "vfr":
            digits = _digits_in(second, self.base)
            seen = Seen(symbols, answer, (value, digits or 0), token or b"")
            if digits is None:
                message = f"an answer's range is not in the target set {self.claim.target}"
                raise self._refuted("out-of-range", message, seen)
        elif answer == NO_WORD:
            seen = Seen(symbols, answer, SILENCE, token or b"")
        else:
            seen = Seen(symbols, answer, (value, 1), DECIDED)
            if value >= self.base:
                message = "an answer's value is not below the claimed range"
                raise self._refuted("out-of-range", message, seen)
            return seen
        if not token:
            raise NoMachineError(words.no_token_text(self.claim, self.spelled(symbols)))
        return seen

    def _ask_batch(self, inputs: list[Input]) -> list[Seen]:
        answers = ask_lines(self.examiner, f"from{self.inputs}-", inputs)
        self.inputs += len(inputs)
        self.symbols += sum(map(len, inputs))
        return [self._read(each, *said) for each, said in zip(inputs, answers, strict=True)]

    def ask(self, inputs: Iterable[Input]) -> Iterator[Seen]:
        """Yield what is said to each input, in order."""
        most = self.examiner.settings.batch or _BATCH_INPUTS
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

    def emitted(self, before: Seen, after: Seen) -> Digits:
        """Return what one more symbol added to the output."""
        (earlier, had), (later, has) = before.output, after.output
        kept, added = divmod(later, self.base ** max(has - had, 0))
        if self.claim.kind == "vfr" and had:
            is_kept = after.answer == before.answer
        else:
            is_kept = has >= had and kept == earlier
        if not is_kept:
            lines = [self.spelled(each.symbols) for each in (before, after)]
            answers = [self.examiner.written(each.answer) for each in (before, after)]
            message = words.taken_back_text(self.claim, lines, answers)
            raise UnfitTokenError(self._flaw("taken-back", message, before, after))
        if self.claim.kind == "vfr" and has > had and after.answer[1] < len(after.symbols):
            message = "an answer depends on more than the symbols that it says it consumed"
            shown = (before, after) if before.symbols else (after,)
            raise self._refuted("reads-ahead", message, *shown)
        return added, has - had

    def conflict(self, first: Input, second: Input, symbol: int) -> NoMachineError:
        """Explain why two inputs that had one token did not go on alike, asking them afresh."""
        longer = [each + self.input_of([symbol]) for each in (first, second)]
        if first != second:
            one, one_on, other, other_on = self.ask([first, longer[0], second, longer[1]])
            in_output = self.emitted(one, one_on) != self.emitted(other, other_on)
            if one.token == other.token and (in_output or one_on.token != other_on.token):
                lines = [self.spelled(first), self.spelled(second)]
                message = words.hidden_state_text(one.token, lines, symbol, in_output)
                flaw = self._flaw("hidden-state", message, one, other, one_on, other_on)
                return UnfitTokenError(flaw)
        return NoMachineError(words.unsteady_text(self.spelled(longer[1])))
