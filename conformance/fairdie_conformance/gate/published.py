"""Running the published cases that match a claim."""

from functools import partial
from itertools import groupby

from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.outcome import Flaw
from fairdie_conformance.gate.plan import Unit
from fairdie_conformance.reports.report import Evidence
from fairdie_conformance.subjects.lines import spell_answer
from fairdie_conformance.subjects.tables import as_rows
from fairdie_conformance.vectors.matching import LineCase, matching_cases


def _judge(examiner: Examiner, cases: list[LineCase]) -> None:
    rows = as_rows((case.symbols for case in cases), examiner.claim.model.alphabet)
    answers = examiner.ask("", len(rows), rows.__getitem__)
    examiner.outcome.inputs = len(cases)
    if wrong := [at for at, case in enumerate(cases) if answers[at] != case.answer]:
        first = wrong[0]
        expected = Evidence(spell_answer(cases[first].answer), None, [])
        evidence = [examiner.shown(answers[first], rows[[first]]), expected]
        message = "an answer (first below) differs from the published one (second)"
        names = tuple(cases[at].name for at in wrong)
        examiner.outcome.note(
            "exact", Flaw("vectors", message, rows.shape[1], evidence, cases=names)
        )


def vector_units(claim: Claim) -> list[Unit]:
    """Return one unit for each length that has matching cases."""
    return [
        Unit("vectors", length, f"n{length}-vectors", partial(_judge, cases=list(cases)))
        for length, cases in groupby(matching_cases(claim), lambda case: len(case.symbols))
    ]
