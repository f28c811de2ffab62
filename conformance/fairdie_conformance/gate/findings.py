"""Gathering the units' outcomes into findings, the one place where a claim is decided."""

from collections.abc import Iterator
from dataclasses import replace
from hashlib import sha256

from fairdie_conformance.claims.claim import Claim, Level
from fairdie_conformance.gate.flaws import Flaw
from fairdie_conformance.gate.published import Published
from fairdie_conformance.gate.record import Record
from fairdie_conformance.gate.witness import check_command, witness_of
from fairdie_conformance.reports import phrases
from fairdie_conformance.reports.report import Finding, Result, not_checked, undecided, verdict_of
from fairdie_vectors import manifest_digest


def _is_required(claim: Claim, level: Level) -> bool:
    return claim.levels.index(level) <= claim.levels.index(claim.require)


def _holding(record: Record, level: Level) -> Iterator[Finding]:
    """Yield, for each way of judging, where it saw a level hold."""
    for method, parts in record.by_method().items():
        if not method.vouches_for(level):
            continue
        # Equality with the reference is never judged by chance.
        by_chance = method.takes_chances and level != "exact"
        yield Finding(
            check=level,
            status="holds",
            basis=method.basis,
            required=_is_required(record.claim, level),
            detail=method.scope(parts, record.settings),
            lengths=method.lengths(parts),
            inputs=sum(each.inputs for each in parts),
            false_alarm=record.settings.false_alarm if by_chance else None,
        )


def _refuted(record: Record, level: Level, flaw: Flaw, replayed: Claim) -> Finding:
    """Turn a flaw into a finding, whose replay checks `replayed` at just that level."""
    replayed = replace(replayed, require=level)
    return Finding(
        check=level,
        status="refuted",
        basis="sampled" if flaw.statistical else "proved",
        required=_is_required(record.claim, level),
        detail=phrases.flaw_text(flaw.message, flaw.length if flaw.evidence else None),
        lengths=[flaw.length],
        false_alarm=record.settings.false_alarm if flaw.statistical else None,
        witness=witness_of(flaw, replayed, record.implementation, record.settings),
    )


def _first_flaw(record: Record, level: Level) -> Finding | None:
    claim = record.claim
    for unit, outcome in record.ended:
        if level not in outcome.flaws or unit.method == Published():
            continue
        flaw = outcome.flaws[level]
        # Narrowed to inputs without output, a replay would fail a lower level first.
        if level == claim.levels[0] or (outcome.gave_output and claim.kind != "vfr"):
            claim = unit.method.narrowed(claim, flaw)
        return _refuted(record, level, flaw, claim)
    return None


def _failed_vectors(record: Record) -> Finding | None:
    outcomes = [outcome for unit, outcome in record.ended if unit.method == Published()]
    flaws = [each.flaws["exact"] for each in outcomes if each.flaws]
    if not flaws:
        return None
    cases = tuple(case for flaw in flaws for case in flaw.cases)
    total = sum(each.coverage.inputs for each in outcomes if each.coverage)
    message = phrases.failed_cases_text(flaws[0].message, len(cases), total)
    return _refuted(record, "exact", replace(flaws[0], cases=cases, message=message), record.claim)


def _open_question(record: Record) -> Finding | None:
    """Return what keeps a run with no counterexample from passing: an error, or no output."""
    claim = record.claim
    for outcome in record.outcomes:
        if outcome.error:
            return undecided("answers", outcome.error, outcome.stderr or None)
    if record.refuted or any(each.gave_output for each in record.outcomes):
        return None
    for unit, outcome in record.ended:
        coverage = outcome.coverage
        if unit.method.covers_whole_lengths and coverage and coverage.output_possible:
            flaw = Flaw("no-output", phrases.no_output_text(claim, True), coverage.length)
            return _refuted(record, claim.levels[0], flaw, claim)
    return undecided("answers", phrases.no_output_text(claim, False))


def _level_findings(record: Record) -> tuple[list[Finding], Level | None]:
    """Go up the levels until one fails. Return the findings and the highest level that held."""
    findings: list[Finding] = []
    reached = None
    for level in record.claim.levels:
        if refutation := _first_flaw(record, level):
            findings.append(refutation)
        if record.fails(level):
            break
        findings += _holding(record, level)
        reached = level
    return findings, reached


def _side_findings(record: Record) -> Iterator[Finding]:
    """Say how far answers were seen to be stable, and what lies outside the run."""
    claim, covered = record.claim, record.by_method()
    repeated = sum(each.repeated for each in record.outcomes)
    stable = [line for method, parts in covered.items() for line in method.repeatability(parts)]
    yield Finding(
        check="repeatable",
        status="holds",
        basis="sampled",
        required=True,
        detail=phrases.repeatable_text(repeated, stable),
        inputs=repeated,
    )
    omitted = [line for method, parts in covered.items() for line in method.left_out(parts, claim)]
    yield not_checked("the rest", phrases.left_out_text(claim, omitted, Published() in covered))
    yield not_checked("source", phrases.SOURCE_NOT_CHECKED)


def _findings(record: Record) -> tuple[list[Finding], Level | None]:
    question = _open_question(record)
    if question is None:
        findings, reached = _level_findings(record)
    elif question.status == "refuted":
        findings, reached = [question], None
    else:
        findings, reached = [question, *_level_findings(record)[0]], None
    if failed := _failed_vectors(record):
        findings.append(failed)
    if reached:
        findings += _side_findings(record)
    else:
        findings.append(not_checked("the rest", phrases.NOTHING_ELSE_CHECKED))
    return findings, reached


def result_of(record: Record, name: str) -> Result:
    """Decide the claim."""
    claim, outcomes, covered = record.claim, record.outcomes, record.by_method()
    findings, reached = _findings(record)
    yields = [each for method, parts in covered.items() for each in method.yields(parts, claim)]
    result = Result(
        name=name,
        subject=str(record.implementation),
        claim=claim.keys(),
        verdict=verdict_of(findings),
        level=reached,
        summary=phrases.summary_text(findings, reached),
        findings=findings,
        yields=yields if reached else [],
        seed=str(record.settings.seed),
        sha256={
            "inputs": sha256(b"".join(each.input_digest for each in outcomes)).hexdigest(),
            "answers": sha256(b"".join(each.answer_digest for each in outcomes)).hexdigest(),
            "vectors": manifest_digest(),
        },
        reproduce=check_command(claim, record.implementation, record.settings),
    )
    for method, parts in covered.items():
        result = method.measured(result, parts)
    return result
