"""Running the published cases that match a claim."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import groupby
from typing import TYPE_CHECKING

from fairdie_conformance.claims.claim import Claim, Level
from fairdie_conformance.claims.settings import Settings
from fairdie_conformance.findings.flaws import Flaw
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.method import Coverage, Method, Unit
from fairdie_conformance.gate.record import Record
from fairdie_conformance.subjects.tables import as_rows
from fairdie_conformance.support.text import counted

if TYPE_CHECKING:
    from fairdie_conformance.vectors.matching import LineCase


class Published(Method[Coverage]):
    basis = "sampled"

    def doing(self, length: int) -> str:
        return "published vectors"

    def scope(self, parts: Sequence[Coverage], settings: Settings) -> str:
        cases = counted(sum(each.inputs for each in parts), "published case")
        return f"the {cases} that match the claim"

    def vouches_for(self, level: Level) -> bool:
        return level == "exact"

    def is_silent(self, parts: Sequence[Coverage]) -> bool:
        return False

    def reach(self, parts: Sequence[Coverage]) -> None:
        return None


def _judge(examiner: Examiner, cases: "list[LineCase]") -> Coverage:
    rows = as_rows((case.symbols for case in cases), examiner.claim.model.alphabet)
    answers = examiner.ask("", len(rows), rows.__getitem__)
    if wrong := [at for at, case in enumerate(cases) if answers[at] != case.answer]:
        first = wrong[0]
        expected = examiner.shown(cases[first].answer, rows[:0])
        evidence = [examiner.shown(answers[first], rows[[first]]), expected]
        message = "an answer (first below) differs from the published one (second)"
        names = tuple(cases[at].name for at in wrong)
        examiner.note("exact", Flaw("vectors", message, rows.shape[1], evidence, cases=names))
    return Coverage(
        length=rows.shape[1],
        inputs=len(cases),
        outputs=int((examiner.draws(answers).ranges > 1).sum()),
    )


def _cases(claim: Claim) -> "list[LineCase]":
    from fairdie_conformance.vectors.matching import matching_cases  # Most subjects are not exact.

    return matching_cases(claim)


def units(record: Record) -> Iterator[Unit]:
    """Yield a unit for each length that has matching cases, where `exact` is at stake."""
    required = record.claim.require == "exact"
    if "exact" not in record.claim.levels:
        return
    if not required and (record.fails("exact") or not record.settings.adaptive):
        return
    for length, cases in groupby(_cases(record.claim), lambda case: len(case.symbols)):
        work = partial(_judge, cases=list(cases))
        yield Unit(Published(), length, f"n{length}-vectors", work, optional=not required)


def all_ran(record: Record) -> bool:
    """Tell whether every matching case was answered, without which nothing is called exact."""
    answered = sum(each.inputs for each in record.finished(Published()))
    return answered == len(_cases(record.claim))
