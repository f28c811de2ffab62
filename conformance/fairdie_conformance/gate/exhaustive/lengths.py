"""Proving an FVR on every input of a length."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.claims.settings import Settings
from fairdie_conformance.findings.flaws import Flaw
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.exhaustive import census
from fairdie_conformance.gate.exhaustive.whole_classes import judge_classes
from fairdie_conformance.gate.method import Coverage, Covered, Method
from fairdie_conformance.reports.phrases import classes_text, lengths_text, silence_text
from fairdie_conformance.support.text import counted

HELD_INPUTS = 2**22
"""The answers of a shard with more inputs than this are counted as they come, and not kept."""


class AllInputs(Method[Covered]):
    basis = "proved"
    covers_whole_lengths = True

    def doing(self, length: int) -> str:
        return f"length {length}, all inputs"

    def scope(self, parts: Sequence[Covered], settings: Settings) -> str:
        inputs = counted(sum(each.inputs for each in parts), "input")
        classes = classes_text(sum(each.classes for each in parts))
        silence = silence_text(sum(each.outputs for each in parts))
        return f"all {inputs} of {lengths_text(self.lengths(parts))}, in {classes}{silence}"

    def narrowed(self, claim: Claim, flaw: Flaw) -> Claim:
        return replace(claim, lengths=(flaw.length,))


@cache
def _reuse_memory() -> None:
    """Have glibc keep freed memory, since faulting it in again for each batch is slow.

    It keeps blocks up to the size of the largest, under 32 MiB, that it has had back. So the second
    block comes from the memory that it keeps, for which numpy then asks Linux for huge pages.
    """
    for _ in range(2):
        np.empty(2**25 - 2**16, np.uint8)


def judge_shard(examiner: Examiner, length: int, shard: int) -> Coverage:
    """Judge the classes that fall to one shard of a length."""
    _reuse_memory()
    model = examiner.claim.model
    listing = census.list_shard(model, length, examiner.claim.ordering, shard)
    inputs = listing.sizes.sum()
    if not inputs:
        return Coverage(length=length)
    if inputs > HELD_INPUTS:
        from fairdie_conformance.gate.exhaustive.streamed import judge_streamed

        return judge_streamed(examiner, listing)
    return judge_classes(examiner, listing, whole=census.shard_count(model, length) == 1)
