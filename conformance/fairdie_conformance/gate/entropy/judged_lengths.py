"""The lengths that one unit has judged on the stated sources, and what they amount to."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import ClassVar

from fairdie_conformance.claims.claim import Claim, Level
from fairdie_conformance.findings.facts import Fact
from fairdie_conformance.findings.flaws import Flaw
from fairdie_conformance.findings.scopes import Scope, SourcesScope, Way
from fairdie_conformance.findings.sources import OfSources
from fairdie_conformance.gate.entropy.diagram import with_source
from fairdie_conformance.gate.entropy.judging import judge
from fairdie_conformance.gate.entropy.program import Program, TooLargeError
from fairdie_conformance.gate.entropy.search import Search
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.exhaustive.tree import Tree
from fairdie_conformance.gate.method import Coverage, Method
from fairdie_conformance.reports.bounds import Bounds, worst_of
from fairdie_conformance.support.activity import tell


@dataclass(frozen=True, kw_only=True)
class Worked(Coverage):
    """Each length that was taken on holds, is in doubt, or is `left` for some reason."""

    held: tuple[int, ...] = ()
    answered: tuple[int, ...] = ()
    """Those of the held lengths that gave output."""
    left: Mapping[int, Fact] = field(default_factory=dict)
    states: int = 0
    every_length: bool = False
    stopped_at: int | None = None


class OnSources(Method[Worked]):
    way = Way.ON_SOURCES
    role = "proof"
    basis = "proved"
    caption = "exact chances"
    levels: ClassVar[tuple[Level, ...]] = ("bounded", "uniform")

    def scope(self, parts: Sequence[Worked], claim: Claim) -> Scope:
        usual = super().scope(parts, claim)
        held = tuple(sorted({length for each in parts for length in each.held}))
        first = min((length for each in parts for length in each.answered), default=0)
        usual = replace(usual, lengths=held, vouched=tuple(each for each in held if each >= first))
        if any(each.every_length for each in parts):
            usual = replace(usual, strength="all lengths")
        return SourcesScope(
            **vars(usual),
            states=max(each.states for each in parts),
            stopped_at=parts[0].stopped_at,
        )

    def narrowed(self, claim: Claim, flaw: Flaw) -> Claim:
        return Tree().narrowed(claim, flaw) if claim.rate.stops else claim.at(flaw.length)


@dataclass
class JudgedLengths:
    """Lengths are judged in ascending order. If they are `optional`, slow ones may be left out."""

    examiner: Examiner
    optional: bool = False
    inputs: int = 0
    held: list[int] = field(default_factory=list)
    answered: list[int] = field(default_factory=list)
    left: dict[int, Fact] = field(default_factory=dict)
    bounds: list[Bounds] = field(default_factory=list)
    stopped_at: int | None = None
    """The first optional length that was left out, after a shorter one had given output."""
    programs: Sequence[Program] = ()
    """Those of the last length."""

    def hold(self, length: int, gives_output: bool) -> None:
        self.held.append(length)
        if gives_output:
            self.answered.append(length)

    def judge(self, programs: Sequence[Program], is_even: bool = False) -> None:
        """Judge all that the subject may do at one length."""
        examiner, claim, length = self.examiner, self.examiner.claim, programs[0].length
        # A VFR is claimed at every depth up to the last, so none holds below one that was left.
        if self.stopped_at or (self.left and claim.rate.stops):
            return
        tell(f"length {length}")
        self.programs = programs
        may_stop = self.optional and bool(self.answered) and not is_even
        try:
            diagrams = [with_source(each, claim.model) for each in programs if each.groups]
            searches = [Search(each, claim.sources) for each in diagrams]
            if may_stop and not claim.is_exact and not all(each.is_easy for each in searches):
                raise TooLargeError(OfSources.TOO_MANY_OUTPUTS)
            judged = [judge(examiner, each, is_even) for each in searches]
        except TooLargeError as error:
            if may_stop:
                self.stopped_at = length
            else:
                self.left[length] = error.fact
            return
        self.bounds += worst_of([bounds] for bounds, _ in judged if bounds and claim.is_stated)
        doubts = [doubt for _, doubt in judged if doubt]
        if doubts and not examiner.open_questions:
            examiner.leave_open(doubts[0])
        if not doubts and not examiner.refuted:
            self.hold(length, gives_output=bool(judged))

    def worked(self) -> Worked:
        return Worked(
            length=max([1, *self.held]),
            inputs=self.inputs,
            outputs=len(self.answered),
            bounds=tuple(self.bounds),
            held=tuple(self.held),
            answered=tuple(self.answered),
            left=self.left,
            stopped_at=self.stopped_at,
        )
