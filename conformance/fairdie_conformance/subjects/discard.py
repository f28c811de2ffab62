"""Dropping the first digits of outputs, as a device does that throws away its start-up."""

import numpy as np

from fairdie_conformance.arithmetic import targets
from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.subjects.tables import Answers


def discarded(answers: Answers, claim: Claim) -> Answers:
    """Drop `claim.discard` digits. An answer outside the target is kept whole, to be refuted."""
    if not claim.discard or claim.target.base is None:
        return answers
    dropped = claim.target.base**claim.discard
    spans, places = np.unique(answers.ranges, return_inverse=True)
    shorter = [
        max(span // dropped, 1) if targets.in_target(span, claim.target) else span
        for span in spans.tolist()
    ]
    ranges = np.array(shorter, answers.ranges.dtype)[places]
    return Answers(answers.values % ranges, ranges)
