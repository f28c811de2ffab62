"""A VFR's program at each depth, from the levels of its tree."""

from dataclasses import dataclass, field, replace

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.gate.answer_checks import check_ranges
from fairdie_conformance.gate.entropy.judged_lengths import JudgedLengths, Worked
from fairdie_conformance.gate.entropy.program import Program, reduced
from fairdie_conformance.gate.entropy.tables import has_figures
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.exhaustive.levels import UNEVEN, Level, judge_level
from fairdie_conformance.gate.exhaustive.walk import Walk, Walked
from fairdie_conformance.gate.exhaustive.walk_limits import WalkLimits, walk_limits
from fairdie_conformance.subjects.lines import NO_WORD
from fairdie_conformance.subjects.tables import Answers, Rows

DEEPEST = 512
"""Each depth has a program of its own, so the work grows with the square of the last."""


@dataclass
class _Truncations:
    """A layer's nodes are the undecided inputs, and then the values given so far."""

    judged: JudgedLengths
    usual_depth: int
    layers: list[Array] = field(default_factory=list)
    values: Array = field(default_factory=lambda: np.zeros(0, np.int32))
    undecided: int = 1
    is_even: bool = True
    """Whether every class so far is even, which makes the output uniform on any source."""

    def _add(self, answers: Answers, alphabet: int) -> None:
        kept = np.tile(self.values, (alphabet, 1))
        reached = np.hstack([answers.values.reshape(alphabet, -1), kept])
        waits, nodes = reached < 0, np.zeros(reached.shape, np.int32)
        self.undecided = int(waits.sum())
        self.values, places = np.unique(reached[~waits], return_inverse=True)
        nodes[waits], nodes[~waits] = np.arange(self.undecided), self.undecided + places
        self.layers.append(nodes.T)

    def _program(self, examiner: Examiner) -> Program:
        endings = np.concatenate([np.full(self.undecided, NO_WORD[0]), self.values])
        return reduced(self.layers, examiner.draws(Answers(endings, endings)))

    def counted(self, examiner: Examiner, rows: Rows, answers: Answers) -> Level | None:
        """Judge a level by its classes, and add its figures."""
        level = judge_level(examiner, rows, answers)
        self._add(answers, examiner.claim.model.alphabet)
        if has_figures(examiner) and len(self.layers) <= self.usual_depth:
            self.judged.judge([self._program(examiner)], is_even=level is not None)
        return level

    def on_sources(self, examiner: Examiner, rows: Rows, answers: Answers) -> Level | None:
        """Judge a level by its chances. Counting its classes first often spares that."""
        check_ranges(examiner, rows.__getitem__, examiner.draws(answers))
        if examiner.refuted:
            return None
        level = judge_level(replace(examiner, flaws={}), rows, answers) if self.is_even else None
        self.is_even = level is not None
        self._add(answers, examiner.claim.model.alphabet)
        if self.is_even and not (has_figures(examiner) and len(self.layers) <= self.usual_depth):
            self.judged.hold(len(self.layers), gives_output=len(self.values) > 0)
        else:
            self.judged.judge([self._program(examiner)], self.is_even)
        return level or UNEVEN


def walked_with_figures(examiner: Examiner) -> Walked:
    """Walk a tree whose classes decide the claim, and add its figures on the sources."""
    judged, limits = JudgedLengths(examiner), walk_limits(examiner.claim, examiner.settings)
    walked = Walk(examiner, limits, _Truncations(judged, min(limits.depth, DEEPEST)).counted).run()
    return replace(walked, length=max(walked.length, 1), bounds=tuple(judged.bounds))


def judge_tree(examiner: Examiner, limits: WalkLimits) -> Worked:
    """Walk a tree for a narrowed claim."""
    limits = replace(limits, depth=min(limits.depth, DEEPEST))
    judged = JudgedLengths(examiner, optional=not examiner.claim.depth)
    walked = Walk(examiner, limits, _Truncations(judged, limits.depth).on_sources).run()
    return replace(judged.worked(), inputs=walked.inputs)
