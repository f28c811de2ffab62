"""The inputs of a sample: uniform draws, then members chosen where faults are likely."""

from collections.abc import Iterator
from itertools import islice
from typing import get_args

import numpy as np

from fairdie.ranking import Ordering
from fairdie_conformance.arithmetic import fast, targets
from fairdie_conformance.arithmetic.class_draws import draw_members
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.sampled.samples import Sample
from fairdie_conformance.subjects.tables import Rows, as_rows, symbol_type


def _chosen_ranks(examiner: Examiner, size: int, count: int) -> Iterator[int]:
    """Yield the ends, both sides of block boundaries, and members that lost bits would confuse."""
    yield from (0, size - 1)
    offset = 0
    for term, copies in islice(targets.blocks(size, examiner.claim.ranges), count):
        yield from (offset + term - 1, offset + term)
        offset += term * copies
        yield from (offset - 1, offset)
    for _ in range(count):
        base = examiner.random.below(size)
        yield from (base + step for step in (0, 1, 2**32, 2**64))


def members_of(examiner: Examiner, sample: Sample) -> Rows:
    """Return the independent uniform draws, followed by the chosen members."""
    type_class, alphabet = sample.type_class, examiner.claim.model.alphabet
    drawn = draw_members(type_class, sample.draws, examiner.random, symbol_type(alphabet))
    chosen = list(sample.members)
    if sample.chosen_ranks:
        size = fast.class_size(type_class)
        ranks = dict.fromkeys(_chosen_ranks(examiner, size, sample.chosen_ranks))
        chosen += [
            fast.unrank(type_class, rank, ordering)
            for rank in ranks
            if rank < size
            for ordering in get_args(Ordering)
        ]
    return np.concatenate([drawn, as_rows(chosen, alphabet)]) if chosen else drawn
