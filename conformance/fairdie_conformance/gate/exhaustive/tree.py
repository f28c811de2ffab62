"""Proving a VFR level by level, extending only the inputs that it has not decided."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.findings.flaws import Flaw
from fairdie_conformance.findings.scopes import Scope, TreeScope, Way
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.exhaustive.levels import judge_level
from fairdie_conformance.gate.exhaustive.walk import Walk, Walked
from fairdie_conformance.gate.exhaustive.walk_limits import ALWAYS_ONE_BY_ONE, walk_limits
from fairdie_conformance.gate.method import Method, Unit
from fairdie_conformance.gate.record import Record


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
        return claim.at(flaw.length)


def walk_tree(examiner: Examiner) -> Walked:
    """Walk the claim's tree as far as its limits allow, counting the classes of each level."""
    return Walk(examiner, walk_limits(examiner.claim, examiner.settings), judge_level).run()


def units(record: Record) -> Iterator[Unit]:
    yield Unit(Tree(), 0, "tree", walk_tree)
