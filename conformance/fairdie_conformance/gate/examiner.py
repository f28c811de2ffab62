"""The questioning of an implementation within one unit of work."""

from collections.abc import Callable
from dataclasses import dataclass, field
from hashlib import sha256

import numpy as np

from fairdie import Target
from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.claims.claim import Claim, Level
from fairdie_conformance.claims.spelling import spell_symbols
from fairdie_conformance.gate.flaws import Flaw
from fairdie_conformance.reports.report import Evidence
from fairdie_conformance.subjects.command import Implementation
from fairdie_conformance.subjects.lines import Answer, spell_answer
from fairdie_conformance.subjects.reference import reference_answer
from fairdie_conformance.subjects.tables import Answers, Rows, input_text, joined
from fairdie_conformance.support.seeded import Seeded

BATCH_INPUTS = 2**17
BATCH_SYMBOLS = 2**22
_REPEATED_SYMBOLS = 2**18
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
    flaws: dict[Level, Flaw] = field(default_factory=dict)
    repeated: int = 0
    input_digest: bytes = b""
    answer_digest: bytes = b""

    @property
    def target(self) -> Target:
        """The output ranges. At one length, a VFR is an FVR with the ranges 1 and M."""
        return Target([1, self.claim.range]) if self.claim.kind == "vfr" else self.claim.target

    @property
    def refuted(self) -> bool:
        """Whether even the lowest level has failed."""
        return self.claim.levels[0] in self.flaws

    def note(self, level: Level, flaw: Flaw | None) -> None:
        """Keep a flaw unless the level already has one."""
        if flaw:
            self.flaws.setdefault(level, flaw)

    def refute(self, flaw: Flaw | None) -> None:
        """Note a flaw at the lowest level."""
        self.note(self.claim.levels[0], flaw)

    def _batch(self, label: str, rows: Rows) -> Answers:
        text = input_text(rows, self.claim.model.alphabet)
        answers, raw = self.implementation.ask(self.claim, f"{self.name}-{label}", rows, text)
        self.input_digest = sha256(self.input_digest + sha256(text).digest()).digest()
        self.answer_digest = sha256(self.answer_digest + sha256(raw).digest()).digest()
        return answers

    def ask(self, label: str, count: int, rows_at: Callable[[Array], Rows]) -> Answers:
        """Ask the inputs numbered below `count`, making only one batch of them at a time."""
        length = rows_at(np.arange(1)).shape[1]
        step = max(1, min(BATCH_INPUTS, BATCH_SYMBOLS // length))
        return joined(
            [
                self._batch(f"{label}{number}", rows_at(np.arange(at, min(at + step, count))))
                for number, at in enumerate(range(0, count, step), 1)
            ]
        )

    def ask_again(self, label: str, answers: Answers, rows_at: Callable[[Array], Rows]) -> None:
        """Ask inputs again, shuffled, some twice, and split between two new processes."""
        count, length = len(answers.values), rows_at(np.arange(1)).shape[1]
        random, most = Seeded(self.random.label, label), max(_REPEATED_SYMBOLS // length, 8)
        if count <= 4 * most:
            chosen = shuffled(count, random)[:most]
        else:
            chosen = (np.frombuffer(random.take(8 * most), "<u8") % count).astype(np.int64)
        for number, half in enumerate(np.array_split(chosen, min(count, 2)), 1):
            which = np.concatenate([half, half[:3]])
            rows = rows_at(which)
            again = self._batch(f"{label}again{number}", rows)
            self.repeated += len(half)
            if (at := again.first_difference(answers.take(which))) is not None:
                shown = [self.shown(each, rows[[at]]) for each in (answers[which[at]], again[at])]
                message = "one input got two answers, so answers do not depend on the input alone"
                self.refute(Flaw("not-repeatable", message, length, shown))
                return

    def ask_twice(self, label: str, rows: Rows) -> Answers:
        """Ask inputs, and then ask them again."""
        answers = self.ask(label, len(rows), rows.__getitem__)
        self.ask_again(label, answers, rows.__getitem__)
        return answers

    def draws(self, answers: Answers) -> Answers:
        """Return answers as (r, M), with (0, 1) for no output."""
        if self.claim.kind != "vfr":
            return answers
        decided = answers.values >= 0
        ranges = np.array([1, self.claim.range], np.int64 if self.claim.range < 2**31 else object)
        return Answers(np.maximum(answers.values, 0), ranges[decided.astype(np.intp)])

    def shown(self, answer: Answer | str, rows: Rows, count: int | None = None) -> Evidence:
        """Present an answer with the first few inputs that gave it."""
        alphabet = self.claim.model.alphabet
        inputs = [spell_symbols(row, alphabet) for row in rows[:_SHOWN_INPUTS].tolist()]
        return Evidence(answer if isinstance(answer, str) else spell_answer(answer), count, inputs)

    def shown_draw(self, draw: Answer, rows: Rows, count: int | None = None) -> Evidence:
        """Like `shown`, for an answer as `draws` gives it."""
        if self.claim.kind != "vfr":
            return self.shown(draw, rows, count)
        return self.shown("-" if draw[1] == 1 else f"r = {draw[0]}", rows, count)

    def note_difference(self, row: Rows, answer: Answer, expected: Answer) -> None:
        """Note that an answer is not the reference's."""
        shown = [self.shown(answer, row[None]), Evidence(spell_answer(expected), None, [])]
        message = "an answer (first below) differs from the reference's (second)"
        self.note("exact", Flaw("differs", message, len(row), shown))

    def compare_with_reference(self, rows: Rows, answers: Answers) -> None:
        """Compute the reference's answers until one differs."""
        for row, answer in zip(rows, answers.pairs(), strict=True):
            if answer != (expected := reference_answer(self.claim, row.tolist())):
                self.note_difference(row, answer, expected)
                return
