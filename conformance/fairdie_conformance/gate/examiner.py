"""The questioning of an implementation within one unit of work."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from hashlib import sha256

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.claims.claim import Claim, Level
from fairdie_conformance.claims.settings import Settings
from fairdie_conformance.claims.spelling import spell_symbols
from fairdie_conformance.findings.answers import OfAnswers
from fairdie_conformance.findings.facts import Fact
from fairdie_conformance.findings.flaws import Flaw
from fairdie_conformance.reports.report import Evidence
from fairdie_conformance.subjects.batch_text import input_text
from fairdie_conformance.subjects.command import Command, Implementation
from fairdie_conformance.subjects.discard import discarded
from fairdie_conformance.subjects.forms import Notation, form_of, notation_of
from fairdie_conformance.subjects.lines import Answer, spell_answer
from fairdie_conformance.subjects.reference import reference_answer
from fairdie_conformance.subjects.tables import Answers, Rows, joined
from fairdie_conformance.support.activity import tell
from fairdie_conformance.support.seeded import Seeded

# A batch is large enough to pay for starting a command, and small enough to hold several of.
BATCH_INPUTS = 2**17
BATCH_SYMBOLS = 2**22
_LARGEST_BATCH_SYMBOLS = 2**27
_REPEATED_SYMBOLS = 2**18
"""How much of a batch is asked again. State that leaks between lines shows in far fewer."""
_SHOWN_INPUTS = 4


def shuffled(count: int, random: Seeded) -> Array:
    """Return the numbers below `count` in random order."""
    return np.argsort(np.frombuffer(random.take(8 * count), "<u8"), kind="stable")


@dataclass
class Examiner:
    """Asks batches, and keeps their digests and the first flaw found at each level.

    `false_alarm` is this unit's share of the chance that the run refutes a sound implementation.
    """

    claim: Claim
    implementation: Implementation
    name: str
    random: Seeded
    false_alarm: float
    settings: Settings = field(default_factory=Settings)
    flaws: dict[Level, Flaw] = field(default_factory=dict)
    open_questions: list[tuple[Fact, Flaw | None]] = field(default_factory=list)
    assumptions: list[Fact] = field(default_factory=list)
    notation: Notation | None = None
    saw_tokens: bool = False
    repeated: int = 0
    largest_batch: bytes = b""
    input_digest: bytes = b""
    answer_digest: bytes = b""

    @property
    def refuted(self) -> bool:
        """Whether even the lowest level has failed."""
        return self.claim.levels[0] in self.flaws

    @property
    def has_asked(self) -> bool:
        return bool(self.largest_batch)

    def note(self, level: Level, flaw: Flaw | None) -> None:
        """Keep a flaw unless the level already has one."""
        if flaw:
            self.flaws.setdefault(level, flaw)
            if level == "uniform" and self.claim.is_exact:
                self.flaws.setdefault(self.claim.levels[0], flaw)

    def refute(self, flaw: Flaw | None) -> None:
        """Note a flaw at the lowest level."""
        self.note(self.claim.levels[0], flaw)

    def leave_open(self, fact: Fact, shown: Flaw | None = None) -> None:
        """Note why the claim cannot pass. The run goes on, since it may still be refuted."""
        self.open_questions.append((fact, shown))

    def assume(self, fact: Fact) -> None:
        """Note something that the verdict takes on trust."""
        self.assumptions.append(fact)

    def keep(self, text: bytes, raw: bytes) -> None:
        """Take a batch and its answers into the digests."""
        if self.settings.digests:
            self.input_digest = sha256(self.input_digest + sha256(text).digest()).digest()
            self.answer_digest = sha256(self.answer_digest + sha256(raw).digest()).digest()
        tell()
        self.largest_batch = max(self.largest_batch, text, key=len)
        self.saw_tokens = self.saw_tokens or b"@" in raw
        self.notation = self.notation or notation_of(raw)

    def exchange(self, label: str, rows: Rows) -> tuple[Answers, bytes]:
        """Ask one batch. Return its answers, and their text."""
        text = input_text(rows, self.claim.model.alphabet)
        answers, raw = self.implementation.ask(self.claim, f"{self.name}-{label}", rows, text)
        self.keep(text, raw)
        return discarded(answers, self.claim), raw

    @property
    def takes_mixed_lengths(self) -> bool:
        """Whether one start of the subject may answer inputs of several lengths."""
        return isinstance(self.implementation, Command) and not self.implementation.takes_length

    def ask_mixed(self, text: bytes, lengths: Array) -> tuple[Answers, bytes] | None:
        """Ask lines of several lengths in one batch, discarding nothing; None if that fails."""
        if not isinstance(self.implementation, Command):
            return None
        if said := self.implementation.ask_mixed(self.claim, text, lengths):
            self.keep(text, said[1])
        return said

    def _batch_size(self, length: int, symbols: int = BATCH_SYMBOLS) -> int:
        if self.settings.batch:
            return max(1, min(self.settings.batch, _LARGEST_BATCH_SYMBOLS // length))
        return max(1, min(BATCH_INPUTS, symbols // length))

    def batches(
        self, label: str, count: int, rows_at: Callable[[Array], Rows], symbols: int = BATCH_SYMBOLS
    ) -> Iterator[Answers]:
        """Ask the inputs numbered below `count`, and yield the answers batch by batch."""
        step = self._batch_size(rows_at(np.arange(1)).shape[1], symbols)
        for number, at in enumerate(range(0, count, step), 1):
            rows = rows_at(np.arange(at, min(at + step, count)))
            yield self.exchange(f"{label}{number}", rows)[0]

    def ask(
        self, label: str, count: int, rows_at: Callable[[Array], Rows], symbols: int = BATCH_SYMBOLS
    ) -> Answers:
        """Ask the inputs numbered below `count`, making only one batch of them at a time."""
        return joined(list(self.batches(label, count, rows_at, symbols)))

    def ask_rows(self, label: str, rows: Rows, symbols: int = BATCH_SYMBOLS) -> Answers:
        """Ask inputs that are all at hand."""
        return self.ask(label, len(rows), rows.__getitem__, symbols)

    def to_repeat(self, label: str, count: int, length: int) -> Array:
        """Choose which of `count` inputs to ask again, and in what order."""
        random, most = Seeded(self.random.label, label), max(_REPEATED_SYMBOLS // length, 8)
        if count <= 4 * most:
            return shuffled(count, random)[:most]
        words: Array = np.frombuffer(random.take(8 * most), "<u8")
        return (words % count).astype(np.int64)

    def ask_again(self, label: str, answers: Answers, rows_at: Callable[[Array], Rows]) -> None:
        """Ask inputs again, shuffled, some twice, and split between two new processes."""
        chosen = self.to_repeat(label, len(answers.values), rows_at(np.arange(1)).shape[1])
        self.repeat(label, rows_at(chosen), answers.take(chosen))

    def repeat(self, label: str, chosen: Rows, answers: Answers) -> None:
        """Ask the inputs that `to_repeat` chose, which first got `answers`."""
        count, length = chosen.shape
        for number, half in enumerate(np.array_split(np.arange(count), min(count, 2)), 1):
            which = np.concatenate([half, half[:3]])
            rows = chosen[which]
            if len(rows) <= self._batch_size(length):
                again = self.exchange(f"{label}again{number}", rows)[0]
            else:
                again = self.ask_rows(f"{label}again{number}-", rows)
            self.repeated += len(half)
            if (at := again.first_difference(answers.take(which))) is not None:
                shown = [self.shown(each, rows[[at]]) for each in (answers[which[at]], again[at])]
                self.refute(Flaw("not-repeatable", OfAnswers.TWO_ANSWERS, length, shown))
                return

    def ask_twice(self, label: str, rows: Rows) -> Answers:
        """Ask inputs, and then ask them again."""
        answers = self.ask_rows(label, rows)
        self.ask_again(label, answers, rows.__getitem__)
        return answers

    def draws(self, answers: Answers) -> Answers:
        """Return answers as (r, M), with (0, 1) for no output."""
        return form_of(self.claim).draws(answers)

    def shown(self, answer: Answer | str, rows: Rows, count: int | None = None) -> Evidence:
        """Present an answer with the first few inputs that gave it."""
        alphabet = self.claim.model.alphabet
        inputs = [spell_symbols(row, alphabet) for row in rows[:_SHOWN_INPUTS].tolist()]
        if isinstance(answer, str):
            return Evidence(answer, count, inputs)
        return Evidence(spell_answer(answer), count, inputs, self.written(answer))

    def written(self, answer: Answer) -> str:
        """Spell an answer as the subject does."""
        # A design that is proved from its machine has written no line, but would write digits.
        return form_of(self.claim).written(answer, self.notation or "digits")

    def output_text(self, draw: Answer) -> str:
        """Spell the output of a draw as the subject does."""
        return form_of(self.claim).output_text(draw, self.notation or "digits")

    def shown_draw(self, draw: Answer, rows: Rows, count: int | None = None) -> Evidence:
        """Like `shown`, for an answer as `draws` gives it."""
        return self.shown(form_of(self.claim).shown_draw(draw), rows, count)

    def note_difference(self, row: Rows, answer: Answer, expected: Answer) -> None:
        """Note that an answer is not the reference's."""
        shown = [self.shown(answer, row[None]), self.shown(expected, row[None][:0])]
        self.note("exact", Flaw("differs", OfAnswers.NOT_THE_REFERENCE, len(row), shown))

    def compare_with_reference(self, rows: Rows, answers: Answers) -> bool:
        """Compute the reference's answers until one differs. Tell whether none did."""
        for row, answer in zip(rows, answers.pairs(), strict=True):
            if answer != (expected := reference_answer(self.claim, row.tolist())):
                self.note_difference(row, answer, expected)
                return False
        return True
