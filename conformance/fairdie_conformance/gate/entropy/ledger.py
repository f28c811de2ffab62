"""The account of the lengths that have been worked out for a claim on stated sources."""

from dataclasses import dataclass, field

from fairdie_conformance.findings.facts import Fact
from fairdie_conformance.gate.entropy.diagram import with_source
from fairdie_conformance.gate.entropy.judging import judge
from fairdie_conformance.gate.entropy.program import Program, TooLargeError
from fairdie_conformance.gate.entropy.search import Search
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.reports.bound_tables import worst_of
from fairdie_conformance.reports.bounds import Bounds
from fairdie_conformance.support.activity import tell


@dataclass
class Ledger:
    """What has been worked out so far. `unproved` says, for a length, why it could not be."""

    examiner: Examiner
    held: list[int] = field(default_factory=list)
    answered: list[int] = field(default_factory=list)
    unproved: dict[int, Fact] = field(default_factory=dict)
    bounds: list[Bounds] = field(default_factory=list)
    gave_output: bool = False
    stopped_at: int | None = None
    """The first default length that was left out for its size."""

    def _searches(self, programs: list[Program], optional: bool) -> list[Search]:
        claim = self.examiner.claim
        searches = [Search(with_source(each, claim.model), claim.sources) for each in programs]
        if optional and claim.thresholds and not all(each.is_easy for each in searches):
            raise TooLargeError("it has too many different outputs to bound quickly")
        return searches

    def enter(self, programs: list[Program], by_default: bool) -> None:
        """Judge a length. A default one is left out if it is large and a shorter gave output."""
        examiner, length = self.examiner, programs[0].length
        if examiner.refuted or self.stopped_at:
            return
        tell(f"length {length}")
        speaking = [each for each in programs if each.groups]
        optional = by_default and bool(self.answered)
        try:
            judged = [
                judge(examiner, search, patient=not examiner.open_questions)
                for search in self._searches(speaking, optional)
            ]
        except TooLargeError as error:
            if optional:
                self.stopped_at = length
            else:
                self.unproved[length] = str(error)
            return
        self.bounds += worst_of([each.bounds] for each in judged if each.bounds)
        if doubt := next((each.doubt for each in judged if each.doubt), None):
            if not examiner.open_questions:
                examiner.leave_open(f"at length {length}, {doubt}")
        elif not examiner.refuted:
            self.held.append(length)
            if speaking:
                self.answered.append(length)
        self.gave_output = self.gave_output or bool(speaking)
