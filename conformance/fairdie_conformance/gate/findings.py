"""Gathering the units' outcomes into findings, the one place where a claim is decided."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from hashlib import sha256
from itertools import groupby

from fairdie_conformance.arithmetic.seeded_inputs import MOST_STATES, MOST_SYMBOLS
from fairdie_conformance.claims.claim import Claim, Level
from fairdie_conformance.claims.settings import Settings
from fairdie_conformance.claims.spelling import spell_lengths
from fairdie_conformance.gate.outcome import Flaw, Outcome, Scope
from fairdie_conformance.gate.plan import Unit
from fairdie_conformance.gate.witness import check_command, witness_of
from fairdie_conformance.reports.report import (
    Basis,
    Finding,
    Result,
    Yield,
    not_checked,
    undecided,
    verdict_of,
)
from fairdie_conformance.subjects.command import Implementation
from fairdie_conformance.support.text import counted
from fairdie_vectors import manifest_digest

_SCOPES: tuple[Scope, ...] = ("length", "tree", "classes", "sample", "vectors")
_PASSED: dict[Level, str] = {
    "near-uniform": "near-uniform, never exactly uniform, and not the reference's convention",
    "uniform": "uniform, but not the reference's convention, and not optimal",
    "optimal": "optimal and uniform, but not the reference's convention",
    "exact": "exact: equal to the reference",
}


@dataclass(frozen=True)
class Record:
    """A run: what was planned, and the outcomes of the units that finished, in the same order."""

    claim: Claim
    implementation: Implementation
    settings: Settings
    units: list[Unit]
    outcomes: list[Outcome]

    def required(self, level: Level) -> bool:
        return self.claim.levels.index(level) <= self.claim.levels.index(self.claim.require)

    def finished(self, scope: Scope) -> list[Outcome]:
        """Return the outcomes of a scope, less those of any length that has units left undone."""
        done = [each for each in self.outcomes if each.scope == scope and not each.error]
        left = Counter(unit.length for unit in self.units if unit.scope == scope)
        left.subtract(each.length for each in done)
        return [each for each in done if left[each.length] <= 0 and each.length]


def _basis(scope: Scope) -> Basis:
    return "sampled" if scope in ("sample", "vectors") else "proved"


def _holding(record: Record, level: Level) -> Iterator[Finding]:
    seed = record.settings.seed
    for scope in _SCOPES if level == "exact" else _SCOPES[:-1]:
        if not (outcomes := record.finished(scope)):
            continue
        lengths = sorted({each.length for each in outcomes})
        inputs = sum(each.inputs for each in outcomes)
        classes = counted(sum(each.classes for each in outcomes), "class", "classes")
        at = f"length{'s' * (len(lengths) > 1)} {spell_lengths(lengths)}"
        chance = scope == "sample" and level != "exact" and not record.claim.estimates_order
        detail = {
            "length": f"all {counted(inputs, 'input')} of {at}, in {classes}",
            "tree": f"every truncation level up to depth {lengths[-1]}, in {classes}",
            "classes": f"all {counted(inputs, 'member')} of {classes} of {at}",
            "sample": f"{counted(inputs, 'input')} from large classes of {at}, seed {seed}",
            "vectors": f"the {counted(inputs, 'published case')} that match the claim",
        }[scope]
        if scope != "vectors" and not any(each.outputs for each in outcomes):
            detail += "; none gave output"
        yield Finding(
            check=level,
            status="holds",
            basis=_basis(scope),
            required=record.required(level),
            detail=detail,
            lengths=list(range(1, lengths[-1] + 1)) if scope == "tree" else lengths,
            inputs=inputs,
            false_alarm=record.settings.false_alarm if chance else None,
        )


def _refuted(record: Record, level: Level, flaw: Flaw, found: Outcome) -> Finding:
    # The replay asks for just the level and, where it would fail alike, the length that failed.
    claim = replace(record.claim, require=level)
    if flaw.evidence and (found.outputs or level == claim.levels[0]):
        if found.scope == "tree" and level == claim.levels[0]:
            claim = replace(claim, depth=flaw.length)
        elif claim.kind != "vfr" and found.scope != "vectors":
            claim = replace(claim, lengths=(flaw.length,))
    return Finding(
        check=level,
        status="refuted",
        basis="sampled" if flaw.statistical else "proved",
        required=record.required(level),
        detail=f"at length {flaw.length}, {flaw.message}" if flaw.evidence else flaw.message,
        lengths=[flaw.length],
        false_alarm=record.settings.false_alarm if flaw.statistical else None,
        witness=witness_of(flaw, claim, record.implementation, record.settings),
    )


def _first_flaw(record: Record, level: Level) -> Finding | None:
    for each in record.outcomes:
        if level in each.flaws and each.scope != "vectors":
            return _refuted(record, level, each.flaws[level], each)
    return None


def _failed_vectors(record: Record) -> Iterator[Finding]:
    outcomes = [each for each in record.outcomes if each.scope == "vectors"]
    if flaws := [each.flaws["exact"] for each in outcomes if each.flaws]:
        cases = tuple(case for flaw in flaws for case in flaw.cases)
        total = sum(each.inputs for each in outcomes)
        message = f"{flaws[0].message}; {len(cases):,} of {total:,} published cases fail"
        yield _refuted(
            record, "exact", replace(flaws[0], cases=cases, message=message), outcomes[0]
        )


def _open_question(record: Record) -> Finding | None:
    """Return what keeps a run with no counterexample from passing: an error, or no output."""
    lowest, outcomes = record.claim.levels[0], record.outcomes
    flag = "--depth" if record.claim.kind == "vfr" else "--lengths"
    advice = f"; if it takes longer inputs, give {flag}"
    broken = next((each for each in outcomes if each.error), None)
    if broken and broken.error:
        detail, stderr = broken.error, broken.stderr or None
    elif any(lowest in each.flaws or each.outputs for each in outcomes):
        return None
    elif proofs := [
        each for each in outcomes if each.output_possible and each.scope in _SCOPES[:2]
    ]:
        message = f"no input gave any output, where the reference gives some{advice}"
        return _refuted(record, lowest, Flaw("no-output", message, proofs[0].length), proofs[0])
    else:
        detail, stderr = f"no input gave any output, so there is nothing to judge{advice}", None
    return undecided("answers", detail, stderr)


def _side_findings(record: Record) -> Iterator[Finding]:
    """Say how far answers were seen to be stable, and what lies outside the run."""
    claim, repeated = record.claim, sum(each.repeated for each in record.outcomes)
    detail = f"{counted(repeated, 'input')} got the same answer again, in another order and batch"
    for walk in record.finished("tree"):
        detail += (
            f"; no symbol past `consumed` mattered (all tried up to depth {walk.continued_to})"
        )
    yield Finding(
        check="repeatable",
        status="holds",
        basis="sampled",
        required=True,
        detail=detail,
        inputs=repeated,
    )
    omitted = ["deeper levels" if claim.kind == "vfr" else "other lengths"]
    if record.finished("sample"):
        omitted.append("other classes of the sampled lengths")
        if claim.model.alphabet**claim.model.order > MOST_STATES[0]:
            omitted.append(f"long inputs that visit over about {MOST_STATES[0]} states")
        elif claim.model.alphabet > MOST_SYMBOLS:
            omitted.append(f"long inputs with over {MOST_SYMBOLS} different symbols")
    if not record.finished("vectors"):
        omitted.append("published vectors" + (" (none match)" if claim.require == "exact" else ""))
    yield not_checked("the rest", "; ".join(omitted))
    yield not_checked("source", "whether a real source fits the model, which `fairdie audit` tests")


def _yields(record: Record) -> Iterator[Yield]:
    is_vfr = record.claim.kind == "vfr"
    for scope in _SCOPES:
        measured = [each for each in record.finished(scope) if each.measured]
        for length, group in groupby(measured, lambda each: each.length):
            outcomes = list(group)
            count = sum(each.measured for each in outcomes)
            achieved = sum(each.achieved for each in outcomes) / count
            optimum = sum(each.optimum for each in outcomes) / count
            part, whole = (optimum, achieved) if is_vfr else (achieved, optimum)
            yield Yield(
                length,
                _basis(scope),
                "symbols in" if is_vfr else "bits out",
                achieved,
                optimum,
                part / whole if whole else None,
            )


def result_of(record: Record, name: str) -> Result:
    """Decide the claim."""
    claim, outcomes = record.claim, record.outcomes
    question = _open_question(record)
    findings = [question] if question else []
    reached: Level | None = None
    for level in claim.levels if not (question and question.witness) else ():
        if refutation := _first_flaw(record, level):
            findings.append(refutation)
            break
        if level == "exact" and any(each.flaws for each in outcomes):
            break
        findings += _holding(record, level)
        reached = None if question else level
    findings += _failed_vectors(record)
    if reached:
        findings += _side_findings(record)
    else:
        findings.append(not_checked("the rest", "everything that is not listed"))
    verdict = verdict_of(findings)
    if verdict == "refuted":
        first = next(each for each in findings if each.required and each.status == "refuted")
        summary = f"not {first.check}: {first.detail}"
    else:
        summary = _PASSED[reached] if reached else findings[0].detail
    digests = {
        "inputs": sha256(b"".join(each.input_digest for each in outcomes)).hexdigest(),
        "answers": sha256(b"".join(each.answer_digest for each in outcomes)).hexdigest(),
    }
    return Result(
        name=name,
        subject=str(record.implementation),
        claim=claim.keys(),
        verdict=verdict,
        level=reached,
        summary=summary,
        findings=findings,
        yields=list(_yields(record)) if reached else [],
        failure=outcomes[0].failure if reached else None,
        distances=[each for outcome in outcomes for each in outcome.distances],
        seed=str(record.settings.seed),
        sha256=digests | {"vectors": manifest_digest()},
        reproduce=check_command(claim, record.implementation, record.settings),
    )
