"""A judgement as the result that a report holds."""

from fairdie import TypeClass
from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.claims.spelling import spell_symbols
from fairdie_conformance.findings.circuits import OfCircuit
from fairdie_conformance.findings.facts import Fact
from fairdie_conformance.findings.judgement import Check, Counterexample, Judgement
from fairdie_conformance.findings.machines import OfMachine
from fairdie_conformance.findings.runs import Repeatable
from fairdie_conformance.findings.scopes import MachineScope, Scope, TreeScope
from fairdie_conformance.findings.streams import MissedAfter
from fairdie_conformance.reports.bounds import worst_of
from fairdie_conformance.reports.report import Finding, Result, Witness
from fairdie_conformance.subjects.lines import decimal
from fairdie_conformance.wording.circuits import placed_text, timings_text
from fairdie_conformance.wording.facts import sentence
from fairdie_conformance.wording.runs import passed_text
from fairdie_conformance.wording.scopes import scope_text

# These assumptions are about the subject itself, so a pass is not stated without them.
_ON_THE_LAST_LINE: dict[Fact, str] = {
    OfMachine.TOKEN_TRUSTED: ", if each token names the whole state",
    OfCircuit.IDLE_DATA_IGNORED: " (idle data sampled)",
}


def _class_text(type_class: TypeClass, alphabet: int) -> str:
    def spelled(step: tuple[int, ...]) -> str:
        symbol = str(step[-1])
        return f"{spell_symbols(step[:-1], alphabet)}->{symbol}" if step[:-1] else symbol

    counts = ", ".join(f"{spelled(step)}: {count}" for step, count in type_class.counts)
    if not type_class.start:
        return f"symbol counts {counts}"
    start = spell_symbols(type_class.start, alphabet)
    lead = "first symbols" if type_class.includes_start else "initial state"
    return f"{lead} {start}; transition counts {counts or 'all 0'}"


def _witness(shown: Counterexample, claim: Claim) -> Witness:
    flaw = shown.flaw
    return Witness(
        reason=flaw.reason,
        length=flaw.length,
        type_class=_class_text(flaw.type_class, claim.model.alphabet) if flaw.type_class else None,
        class_size=None if flaw.class_size is None else decimal(flaw.class_size),
        evidence=flaw.evidence,
        bias=flaw.bias,
        cases=list(flaw.cases),
        replay=shown.replay,
        by_hand=shown.by_hand,
        notes=[sentence(each, claim) for each in flaw.notes],
        history=list(flaw.fact.history) if isinstance(flaw.fact, MissedAfter) else [],
    )


def _detail(check: Check, judgement: Judgement) -> str:
    claim, shown = judgement.claim, check.counterexample
    if isinstance(check.what, Scope):
        text = scope_text(check.what, claim, judgement.seed)
    else:
        text = sentence(check.what, claim)
    if check.status == "refuted" and shown and shown.flaw.evidence:
        text = f"at length {shown.flaw.length}, {text}"
    mark = ":" if check.name == "timing" else ","
    return placed_text(text, check.setting, mark) if check.setting else text


def _finding(check: Check, judgement: Judgement) -> Finding:
    shown = check.counterexample
    scope = check.what if isinstance(check.what, Scope) and check.status == "holds" else None
    lengths = [shown.flaw.length] if shown and check.status == "refuted" else []
    repeated = check.what.repeated if isinstance(check.what, Repeatable) else 0
    return Finding(
        check=check.name,
        status=check.status,
        basis=check.basis,
        required=check.required,
        detail=_detail(check, judgement),
        lengths=list(scope.lengths) if scope else lengths,
        inputs=scope.inputs if scope else repeated,
        outputs=scope.outputs if scope else None,
        sensitivity=scope.sensitivity if scope else None,
        false_alarm=check.false_alarm,
        witness=_witness(shown, judgement.claim) if shown else None,
        stderr=check.stderr,
    )


def _summary(judgement: Judgement) -> str:
    """Return the line that follows the verdict."""
    if passed := judgement.passed:
        text = passed_text(passed, judgement.claim, timings_text(judgement.timings))
        return text + "".join(_ON_THE_LAST_LINE.get(each, "") for each in judgement.assumptions)
    check = judgement.deciding
    return (f"not {check.name}: " if check.status == "refuted" else "") + _detail(check, judgement)


def result_of(judgement: Judgement, name: str) -> Result:
    """Word a judgement."""
    claim, scopes, passed = judgement.claim, judgement.scopes, judgement.passed
    held = scopes if judgement.level else ()
    return Result(
        name=name,
        subject=judgement.subject,
        claim=claim.keys(),
        verdict=judgement.verdict,
        level=judgement.level,
        strength=passed.strength if passed else None,
        summary=_summary(judgement),
        findings=[_finding(each, judgement) for each in judgement.checks],
        assumptions=[sentence(each, claim) for each in judgement.assumptions],
        yields=[each for scope in held for each in scope.yields],
        failure=next((each.failure for each in held if isinstance(each, TreeScope)), None),
        distances=[each for scope in scopes for each in scope.distances],
        bounds=worst_of(each.bounds for each in scopes),
        machines=[at for each in scopes if isinstance(each, MachineScope) for at in each.proofs],
        seed=str(judgement.seed),
        sha256=dict(judgement.sha256),
        reproduce=judgement.reproduce,
    )
