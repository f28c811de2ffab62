"""Walking a VFR's tree: asking each stride of levels, and judging its levels in turn."""

from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from fairdie_conformance.arithmetic.arrays import first_true, row_keys
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.exhaustive.continuations import (
    Answered,
    continued,
    refute_reading_ahead,
)
from fairdie_conformance.gate.exhaustive.levels import UNEVEN, Level, LevelJudge
from fairdie_conformance.gate.exhaustive.strides import Stride, levels_of, plan_stride, stride_end
from fairdie_conformance.gate.exhaustive.walk_limits import WalkLimits
from fairdie_conformance.gate.method import Coverage, YieldSums
from fairdie_conformance.reports.report import Failure
from fairdie_conformance.subjects.lines import NO_WORD, spell_fraction
from fairdie_conformance.subjects.tables import Answers, Rows, random_rows, symbol_type
from fairdie_conformance.support.activity import tell
from fairdie_conformance.support.seeded import Seeded

_CONTINUED_SYMBOLS = 2**16
"""Spent in each stride on lines that are already decided: a small part of a wide level's cost."""
_PROBES = 1024
"""Enough to see output that one input in a hundred gives."""


@dataclass(frozen=True, kw_only=True)
class Walked(Coverage):
    """A walk down to `length`. Down to `continued_to`, decided inputs were all extended too.

    `implied` lists the levels that were read off longer lines.
    """

    continued_to: int = 0
    implied: tuple[int, ...] = ()
    failure: Failure | None = None


class Walk:
    """A walk under way. For a challenge it asks every input of a level, whatever the answers."""

    def __init__(self, examiner: Examiner, limits: WalkLimits, judge: LevelJudge) -> None:
        self.examiner, self.limits, self.judge = examiner, limits, judge
        self.adaptive = examiner.settings.adaptive
        self.alphabet = examiner.claim.model.alphabet
        root = np.zeros((1, 0), symbol_type(self.alphabet))
        # A line through each undecided input; and decided lines, the `fresh` ones first.
        self.waiting = Answered(root, Answers(*(np.array([each], np.int32) for each in NO_WORD)))
        self.decided, self.fresh = self.waiting.take(slice(0)), 0
        self.walked, self.least_undecided, self.like_g1 = Walked(length=0), 1, True
        self.symbols_judged = 0

    def _takes_next_level(self) -> bool:
        length, undecided = self.walked.length + 1, len(self.waiting.rows)
        inputs = undecided * self.alphabet if self.adaptive else self.alphabet**length
        if self.limits.takes(length, inputs):
            return True
        further = self.limits.further
        # Only an optimal tree is sure to widen slowly enough for wide levels to lead anywhere.
        narrow = inputs <= self.limits.widest or undecided == self.least_undecided
        if further is None or not narrow or not self.walked.outputs:
            return False
        return further.allows(length, inputs, self.symbols_judged)

    def _output_is_near(self) -> bool:
        """Tell whether a subject that has been silent answers within the reach of a wider walk."""
        further, examiner = self.limits.further, self.examiner
        length = further.longest_in_full(self.alphabet) if further else 0
        if self.walked.outputs or length <= self.walked.length:
            return False
        rows = random_rows(Seeded(examiner.random.label, "probe"), self.alphabet, _PROBES, length)
        if (examiner.ask_rows("probe", rows).values < 0).all():
            return False
        self.limits = replace(self.limits, in_full=length)
        return True

    def _plan(self) -> Stride:
        start = self.walked.length
        end = start + 1
        if self.adaptive and start >= self.limits.one_by_one:
            end = min(stride_end(self.examiner, start), self.limits.deepest)
        return plan_stride(self.examiner, self.waiting.rows[:, :start], end, self.like_g1)

    def _is_repeated(self, length: int) -> bool:
        if self.adaptive:
            return length in (min(4, self.limits.depth), 16, 64, 256, 1024)
        return length <= 4 or length.bit_count() == 1

    def _check_against_earlier(self, stride: Stride, asked: Answered, earlier: Answered) -> None:
        """Refute a line that changes the answer to symbols that an earlier line had too."""
        count = len(stride.lines)
        new, old = asked.take(slice(count)), asked.take(slice(count, None))
        if (at := first_true(new.answers.cut_off(self.walked.length).values >= 0)) is not None:
            refute_reading_ahead(self.examiner, self.waiting.line(stride.parents[at]), new.line(at))
        elif (at := old.answers.first_difference(earlier.answers)) is not None:
            refute_reading_ahead(self.examiner, earlier.line(at), old.line(at))

    def _judge(self, rows: Rows, through: Answered) -> Level | None:
        """Judge a level. A flaw read off longer lines stands only if lines of its length agree."""
        examiner, length, flaws = self.examiner, rows.shape[1], dict(self.examiner.flaws)
        implied = through.answers.cut_off(length)
        level = self.judge(examiner, rows, implied)
        if examiner.flaws.keys() != flaws.keys() and length < through.rows.shape[1]:
            short = Answered(rows, examiner.ask_rows(f"{length}-confirm", rows))
            if (at := short.answers.first_difference(implied)) is not None:
                examiner.flaws = flaws
                refute_reading_ahead(examiner, short.line(at), through.line(at))
        return None if examiner.refuted else level

    def _descend(self, level: Level, through: Answered) -> None:
        """Move down to a level that held, given a line through each of its inputs."""
        walked, length = self.walked, self.walked.length + 1
        # The mean length of a word is the sum, over the levels, of the chance of reading on.
        achieved = walked.sums.achieved + len(self.waiting.rows) / self.alphabet**walked.length
        optimum = walked.sums.optimum + self.least_undecided / self.alphabet**walked.length
        is_word = through.answers.cut_off(length).values >= 0
        self.waiting, self.least_undecided = through.take(~is_word), level.least_undecided
        self.decided = through.take(is_word).before(self.decided)
        self.fresh += int(is_word.sum())
        if level is UNEVEN:
            # Going further looks for class sizes that overflow, and this subject uses none.
            self.limits = replace(self.limits, further=None)
        self.like_g1 = self.like_g1 and level.like_g1
        self.symbols_judged += len(through.rows) * length
        failing, least_failing = (
            spell_fraction(Fraction(count, self.alphabet**length))
            for count in (len(self.waiting.rows), self.least_undecided)
        )
        self.walked = replace(
            walked,
            length=length,
            classes=walked.classes + level.classes,
            outputs=walked.outputs + int(is_word.sum()),
            output_possible=walked.output_possible or level.output_possible,
            sums=YieldSums(1, achieved, optimum),
            implied=(*walked.implied, length) if length < through.rows.shape[1] else walked.implied,
            failure=Failure(length, failing, least_failing),
        )
        tell(f"level {length}", length / self.limits.deepest)

    def _stride(self) -> None:
        examiner, stride = self.examiner, self._plan()
        count, length = stride.lines.shape
        most = max(_CONTINUED_SYMBOLS // length, 16) if self.adaptive else self.alphabet**length
        longer, earlier = continued(examiner, self.decided, self.fresh, length, most)
        rows, label = np.concatenate([stride.lines, longer]), f"{length}-"
        order = np.argsort(row_keys(rows), kind="stable")
        in_order = rows[order].__getitem__
        answers = examiner.ask(label, len(rows), in_order)
        if self._is_repeated(length):
            examiner.ask_again(label, answers, in_order)
        asked = Answered(rows, answers.take(np.argsort(order)))
        self._check_against_earlier(stride, asked, earlier)
        self.decided, self.fresh = asked.take(slice(count, None)), 0
        for children, through in levels_of(examiner, stride, asked.answers.take(slice(count))):
            if (level := self._judge(children, through)) is None:
                break
            self._descend(level, through)
            if not self._takes_next_level():
                break
        if not examiner.refuted:
            continued_to = (
                length if len(rows) == self.alphabet**length else self.walked.continued_to
            )
            inputs = self.walked.inputs + len(rows)
            self.walked = replace(self.walked, inputs=inputs, continued_to=continued_to)
        elif self.adaptive and not self._is_repeated(length):
            # Answers that vary by themselves would be the cause of any other flaw.
            flaw = examiner.flaws.pop(examiner.claim.levels[0])
            examiner.ask_again(label, answers, in_order)
            examiner.refute(flaw)

    def run(self) -> Walked:
        """Walk until a limit is met or the subject is refuted."""
        while not self.examiner.refuted and (self._takes_next_level() or self._output_is_near()):
            self._stride()
        return self.walked
