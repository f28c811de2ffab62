"""Proving an FVR on every input of a length."""

from functools import cache

import numpy as np

from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.findings.flaws import Flaw
from fairdie_conformance.findings.scopes import Way
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.exhaustive import census
from fairdie_conformance.gate.exhaustive.streamed import judge_streamed
from fairdie_conformance.gate.exhaustive.whole_classes import judge_classes
from fairdie_conformance.gate.method import Coverage, Method

HELD_INPUTS = 2**22
"""The answers of a shard with more inputs than this are counted as they come, and not kept."""


class AllInputs(Method[Coverage]):
    way = Way.ALL_INPUTS
    role = "proof"
    basis = "proved"
    caption = "length {}, all inputs"

    def narrowed(self, claim: Claim, flaw: Flaw) -> Claim:
        return claim.at(flaw.length)


@cache
def _reuse_memory() -> None:
    """Have glibc keep freed memory, since faulting it in again for each batch is slow.

    It keeps blocks up to the size of the largest, under 32 MiB, that it has had back. So the second
    block comes from the memory that it keeps, for which numpy then asks Linux for huge pages.
    This saves over a tenth of fairdie's own time in the n = 22 benchmark.
    """
    for _ in range(2):
        np.empty(2**25 - 2**16, np.uint8)


def judge_shard(examiner: Examiner, length: int, shard: int) -> Coverage:
    """Judge the classes that fall to one shard of a length."""
    _reuse_memory()
    model = examiner.claim.model
    listing = census.list_shard(model, length, examiner.claim.ordering, shard)
    if not listing.inputs:
        return Coverage(length=length)
    if listing.inputs > HELD_INPUTS:
        return judge_streamed(examiner, listing)
    return judge_classes(examiner, listing, whole=census.shard_count(model, length) == 1)
