"""Flaws that show in one answer."""

from collections.abc import Callable

import numpy as np

from fairdie_conformance.arithmetic import targets
from fairdie_conformance.arithmetic.arrays import Array, chunks, first_true, run_starts
from fairdie_conformance.findings.answers import OfAnswers
from fairdie_conformance.findings.flaws import Flaw
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.subjects.tables import Answers, Rows


def check_ranges(examiner: Examiner, rows_at: Callable[[Array], Rows], draws: Answers) -> None:
    """Refute a value past a VFR's range, or a range outside an FVR's target set."""
    pieces = (np.sort(draws.ranges[part]) for part in chunks(len(draws.ranges)))
    ranges = sorted({span for each in pieces for span in each[run_starts(each)].tolist()})
    foreign = [each for each in ranges if not targets.in_target(each, examiner.claim.ranges)]
    if foreign:
        at = first_true(draws.ranges == foreign[0])
        fact = OfAnswers.FOREIGN_RANGE
    else:
        at = first_true(draws.values >= draws.ranges)
        fact = OfAnswers.VALUE_PAST_RANGE
    if at is not None:
        rows = rows_at(np.array([at]))
        evidence = [examiner.shown_draw(draws[at], rows)]
        examiner.refute(Flaw("out-of-range", fact, rows.shape[1], evidence))
