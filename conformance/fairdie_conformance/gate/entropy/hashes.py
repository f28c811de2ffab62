"""Telling a hash, for which state tokens are no use, from a conditioner that they would settle.

This only chooses the advice beside a claim that is undecided anyway.
"""

import numpy as np

from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.subjects.tables import random_rows
from fairdie_conformance.support.seeded import Seeded

# Even a hash that is cut to a byte gives more than half of these pairs a difference of their own.
_PAIRS = 24


def looks_like_a_hash(examiner: Examiner, length: int) -> bool:
    """Change the first symbol of some inputs, and tell whether each output changes in its own way.

    In an XOR or a CRC the change is always the same, and in an extractor it changes the range.
    """
    alphabet = examiner.claim.model.alphabet
    rows = random_rows(Seeded(examiner.random.label, "hash"), alphabet, _PAIRS, length)
    changed = rows.copy()
    changed[:, 0] = rows[:, 0] == 0
    both = np.concatenate([rows, changed])
    draws = examiner.draws(examiner.ask_rows("hash", both))
    values = draws.values.tolist()
    changes = {one ^ other for one, other in zip(values[:_PAIRS], values[_PAIRS:], strict=True)}
    return len(set(draws.ranges.tolist())) == 1 and 2 * len(changes) > _PAIRS
