"""Running the published cases that match a claim."""

from collections.abc import Iterator
from functools import lru_cache, partial
from itertools import groupby
from typing import TYPE_CHECKING

from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.findings.answers import FailedVectors
from fairdie_conformance.findings.flaws import Flaw
from fairdie_conformance.findings.scopes import Way
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.method import Coverage, Method, Unit
from fairdie_conformance.gate.record import Record
from fairdie_conformance.subjects.tables import as_rows

if TYPE_CHECKING:
    from fairdie_conformance.vectors.matching import LineCase


class Published(Method[Coverage]):
    way = Way.VECTORS
    role = "guard"
    basis = "sampled"
    caption = "published vectors"
    levels = ("exact",)


def _judge(examiner: Examiner, cases: "list[LineCase]") -> Coverage:
    rows = as_rows((case.symbols for case in cases), examiner.claim.model.alphabet)
    answers = examiner.ask_rows("", rows)
    if wrong := [at for at, case in enumerate(cases) if answers[at] != case.answer]:
        first = wrong[0]
        expected = examiner.shown(cases[first].answer, rows[:0])
        evidence = [examiner.shown(answers[first], rows[[first]]), expected]
        fact = FailedVectors(len(wrong), len(cases))
        names = tuple(cases[at].name for at in wrong)
        examiner.note("exact", Flaw("vectors", fact, rows.shape[1], evidence, cases=names))
    return Coverage(
        length=rows.shape[1],
        inputs=len(cases),
        outputs=int((examiner.draws(answers).ranges > 1).sum()),
    )


@lru_cache(maxsize=1)
def _cases(claim: Claim) -> "list[LineCase]":
    from fairdie_conformance.vectors.matching import matching_cases  # Most subjects are not exact.

    return matching_cases(claim)


def units(record: Record) -> Iterator[Unit]:
    """Yield a unit for each length that has matching cases, where `exact` is at stake."""
    required = record.claim.require == "exact"
    may_reach = "exact" in record.claim.levels and record.may_be_exact
    if not (required or (record.settings.adaptive and may_reach)):
        return
    for length, cases in groupby(_cases(record.claim), lambda case: len(case.symbols)):
        work = partial(_judge, cases=list(cases))
        yield Unit(Published(), length, f"n{length}-vectors", work, optional=not required)


def all_ran(record: Record) -> bool:
    """Tell whether every matching case was answered, without which nothing is called exact."""
    answered = sum(each.inputs for each in record.finished(Published()))
    return answered == len(_cases(record.claim))
