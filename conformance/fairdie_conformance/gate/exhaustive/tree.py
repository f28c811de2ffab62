"""Proving a VFR level by level, extending only the inputs that it has not decided."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from msgspec import structs

from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.claims.settings import Settings
from fairdie_conformance.findings.flaws import Flaw
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.exhaustive.walk import Walk, Walked
from fairdie_conformance.gate.exhaustive.walk_limits import (
    ALWAYS_ONE_BY_ONE,
    Further,
    WalkLimits,
    walk_limits,
)
from fairdie_conformance.gate.method import Method, Reach, Unit
from fairdie_conformance.reports.phrases import classes_text, silence_text
from fairdie_conformance.reports.report import Result
from fairdie_conformance.support.text import counted


class Tree(Method[Walked]):
    basis = "proved"
    covers_whole_lengths = True

    def doing(self, length: int) -> str:
        return "the tree, level by level"

    def scope(self, parts: Sequence[Walked], settings: Settings) -> str:
        (walk,) = parts
        classes, silence = classes_text(walk.classes), silence_text(walk.outputs)
        return f"every truncation level up to depth {walk.length}, in {classes}{silence}"

    def lengths(self, parts: Sequence[Walked]) -> list[int]:
        return list(range(1, parts[0].length + 1))

    def reach(self, parts: Sequence[Walked]) -> Reach:
        return Reach("proved", f"to depth {parts[0].length}")

    def narrowed(self, claim: Claim, flaw: Flaw) -> Claim:
        # Other flaws rest on lines of the walk's own choosing, which depend on its depth.
        if flaw.reason in ("reads-ahead", "not-repeatable") and flaw.length > ALWAYS_ONE_BY_ONE:
            return claim
        return replace(claim, depth=flaw.length)

    def left_out(self, parts: Sequence[Walked], claim: Claim) -> list[str]:
        if not (implied := parts[0].implied):
            return []
        levels = f"{counted(len(implied), 'level')} from {implied[0]} on"
        return [f"lines that end at {levels}, where `consumed` on longer lines was relied on"]

    def repeatability(self, parts: Sequence[Walked]) -> list[str]:
        depth = parts[0].continued_to
        return [f"no symbol past `consumed` mattered (all tried up to depth {depth})"]

    def measured(self, result: Result, parts: Sequence[Walked]) -> Result:
        return structs.replace(result, failure=parts[0].failure) if result.level else result


def walk_tree(
    examiner: Examiner, depth: int, widest: int, adaptive: bool, further: Further | None = None
) -> Walked:
    """Walk to `depth`, or until a level has more than `widest` inputs; then as `further` allows.

    Unless `adaptive`, every input of each level is asked, so that no question depends on an answer.
    """
    return Walk(examiner, WalkLimits(depth, widest, further), adaptive).run()


def walk_unit(claim: Claim, settings: Settings) -> Unit:
    """Return the unit that walks a claim's tree."""
    limits = walk_limits(claim, settings)
    work = partial(walk_tree, adaptive=settings.adaptive, **vars(limits))
    return Unit(Tree(), 0, "tree", work)
