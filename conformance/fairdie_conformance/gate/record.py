"""The account of a run so far, from which later stages are planned and the claim is decided."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, get_args

from fairdie_conformance.claims.claim import Claim, Level
from fairdie_conformance.claims.settings import Settings
from fairdie_conformance.findings.facts import Fact
from fairdie_conformance.findings.flaws import Flaw
from fairdie_conformance.findings.scopes import Scope
from fairdie_conformance.gate.method import Coverage, Covered, Method, Unit
from fairdie_conformance.subjects.command import Implementation


@dataclass(frozen=True)
class Outcome:
    """How a unit ended: with its coverage or an error, and the first flaw at each level."""

    coverage: Coverage | None
    flaws: Mapping[Level, Flaw]
    error: str | None = None
    stderr: str = ""
    open_questions: tuple[tuple[Fact, Flaw | None], ...] = ()
    assumptions: tuple[Fact, ...] = ()
    saw_tokens: bool = False
    repeated: int = 0
    input_digest: bytes = b""
    answer_digest: bytes = b""

    @property
    def gave_output(self) -> bool:
        return bool(self.coverage and self.coverage.outputs)


@dataclass(frozen=True)
class Record:
    """`planned` is in the plan's order, and `ended` in the order in which units were run."""

    claim: Claim
    implementation: Implementation
    settings: Settings
    planned: tuple[Unit, ...] = ()
    ended: tuple[tuple[Unit, Outcome], ...] = ()

    @property
    def outcomes(self) -> list[Outcome]:
        return [outcome for _, outcome in self.ended]

    @property
    def saw_tokens(self) -> bool:
        return any(each.saw_tokens for each in self.outcomes)

    def fails(self, level: Level) -> bool:
        """Tell whether a flaw has been found at a level or below it."""
        levels = get_args(Level)[: get_args(Level).index(level) + 1]
        return any(each in outcome.flaws for outcome in self.outcomes for each in levels)

    @property
    def refuted(self) -> bool:
        """Whether even the lowest level has failed."""
        return self.fails(self.claim.levels[0])

    @property
    def may_be_exact(self) -> bool:
        """Whether the subject may still turn out to be the reference."""
        return not self.fails("exact")

    @property
    def broken(self) -> Outcome | None:
        """The outcome of a unit that had to be done and could not be."""
        failed = (outcome for unit, outcome in self.ended if outcome.error and not unit.optional)
        return next(failed, None)

    def finished(self, method: Method[Covered]) -> list[Covered]:
        """Return a method's coverages, less those of any length that has units left undone."""
        done: dict[str, Any] = {
            unit.name: outcome.coverage
            for unit, outcome in self.ended
            if unit.method == method and outcome.coverage
        }
        units = [unit for unit in self.planned if unit.method == method]
        undone = {unit.length for unit in units if unit.name not in done}
        parts = [done[unit.name] for unit in units if unit.length not in undone]
        return sorted((each for each in parts if each.length), key=lambda each: each.length)

    @cached_property
    def scopes(self) -> dict[Method[Any], Scope]:
        """What each method examined, less those that finished nothing or look for no flaw."""
        methods = dict.fromkeys(unit.method for unit in self.planned if unit.method.levels)
        finished = ((method, self.finished(method)) for method in methods)
        return {method: method.scope(parts, self.claim) for method, parts in finished if parts}
