"""Proving a VFR level by level, extending only the inputs that it has not decided."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.claims.settings import Settings
from fairdie_conformance.findings.flaws import Flaw
from fairdie_conformance.findings.scopes import Scope, TreeScope, Way
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.exhaustive.walk import Walk, Walked
from fairdie_conformance.gate.exhaustive.walk_limits import (
    ALWAYS_ONE_BY_ONE,
    Further,
    WalkLimits,
    walk_limits,
)
from fairdie_conformance.gate.method import Method, Unit


class Tree(Method[Walked]):
    way = Way.TREE
    role = "proof"
    basis = "proved"
    caption = "the tree, level by level"

    def scope(self, parts: Sequence[Walked], claim: Claim) -> Scope:
        (walk,), usual = parts, super().scope(parts, claim)
        return TreeScope(
            **vars(replace(usual, lengths=tuple(range(1, walk.length + 1)))),
            continued_to=walk.continued_to,
            implied=walk.implied,
            failure=walk.failure,
        )

    def narrowed(self, claim: Claim, flaw: Flaw) -> Claim:
        # Other flaws rest on lines of the walk's own choosing, which depend on its depth.
        if flaw.reason in ("reads-ahead", "not-repeatable") and flaw.length > ALWAYS_ONE_BY_ONE:
            return claim
        return replace(claim, depth=flaw.length)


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
