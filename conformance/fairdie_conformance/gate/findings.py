"""Gathering the units' outcomes into findings, the one place where a claim is decided."""

from collections.abc import Iterator
from dataclasses import replace
from hashlib import sha256

from fairdie_conformance.claims.claim import Claim, Level
from fairdie_conformance.findings.flaws import Flaw
from fairdie_conformance.gate import published
from fairdie_conformance.gate.published import Published
from fairdie_conformance.gate.record import Record
from fairdie_conformance.gate.strength import missing_proof, passed_summary, reaches
from fairdie_conformance.gate.witness import check_command, witness_of
from fairdie_conformance.reports import phrases
from fairdie_conformance.reports.report import Finding, Result, not_checked, undecided, verdict_of


def _is_required(claim: Claim, level: Level) -> bool:
    return claim.levels.index(level) <= claim.levels.index(claim.require)


def _holding(record: Record, level: Level) -> Iterator[Finding]:
    """Yield, for each way of judging, where it saw a level hold."""
    for method, parts in record.by_method().items():
        if not method.vouches_for(level):
            continue
        detail = method.scope(parts, record.settings)
        if method.is_silent(parts):
            yield not_checked(level, detail)
            continue
        # Equality with the reference is never judged by chance.
        by_chance = method.takes_chances and level != "exact"
        yield Finding(
            check=level,
            status="holds",
            basis=method.basis,
            required=_is_required(record.claim, level),
            detail=detail,
            lengths=method.lengths(parts),
            inputs=sum(each.inputs for each in parts),
            outputs=sum(each.outputs for each in parts),
            sensitivity=method.sensitivity(parts),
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


def _left_open(record: Record, detail: str, shown: Flaw | None) -> Finding:
    claim = record.claim
    witness = witness_of(shown, claim, record.implementation, record.settings) if shown else None
    return undecided(claim.levels[0], detail, witness=witness)


def _open_questions(record: Record) -> list[Finding]:
    """Return what keeps a run with no counterexample from passing."""
    left_open = dict(each for outcome in record.outcomes for each in outcome.open_questions)
    questions = []
    if not record.refuted:
        questions = [_left_open(record, detail, shown) for detail, shown in left_open.items()]
    if broken := record.broken:
        questions.append(undecided("answers", str(broken.error), broken.stderr or None))
    if questions or record.refuted:
        return questions
    if not reaches(record):
        return [undecided("answers", phrases.no_output_text(record.claim))]
    return []


def _level_findings(record: Record) -> tuple[list[Finding], Level | None]:
    """Go up the levels until one fails. Return the findings and the highest level that held."""
    findings: list[Finding] = []
    reached = None
    for level in record.claim.levels:
        if refutation := _first_flaw(record, level):
            findings.append(refutation)
        if record.fails(level):
            break
        if level == "exact" and not published.all_ran(record):
            findings.append(not_checked(level, phrases.EXACT_UNCONFIRMED))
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
    for unit, outcome in record.ended:
        if unit.optional and outcome.error:
            yield not_checked(unit.method.doing(unit.length), outcome.error)
    strength = next((each.strength for each in reaches(record)), None)
    left_out = phrases.left_out_text(claim, omitted, Published() in covered, strength)
    yield not_checked("the rest", left_out)
    yield not_checked("source", phrases.SOURCE_NOT_CHECKED)


def _findings(record: Record) -> tuple[list[Finding], Level | None]:
    questions = _open_questions(record)
    findings, reached = _level_findings(record)
    if questions:
        findings, reached = [*questions, *findings], None
    elif not record.fails(record.claim.require) and (missing := missing_proof(record)):
        findings.insert(0, missing)
    if failed := _failed_vectors(record):
        findings.append(failed)
    if reached:
        findings += _side_findings(record)
    else:
        findings.append(not_checked("the rest", phrases.NOTHING_ELSE_CHECKED))
    return findings, reached


def _digests(record: Record) -> dict[str, str]:
    from fairdie_vectors import manifest_digest

    outcomes = record.outcomes
    return {
        "inputs": sha256(b"".join(each.input_digest for each in outcomes)).hexdigest(),
        "answers": sha256(b"".join(each.answer_digest for each in outcomes)).hexdigest(),
        "vectors": manifest_digest(),
    }


def result_of(record: Record, name: str) -> Result:
    """Decide the claim."""
    claim, covered = record.claim, record.by_method()
    findings, reached = _findings(record)
    yields = [each for method, parts in covered.items() for each in method.yields(parts, claim)]
    verdict = verdict_of(findings)
    if verdict == "pass":
        strength = reaches(record)[0].strength
        summary = passed_summary(record, vectors_ran=Published() in covered)
    else:
        strength, summary = None, phrases.failed_text(findings)
    result = Result(
        name=name,
        subject=str(record.implementation),
        claim=claim.keys(),
        verdict=verdict,
        level=reached,
        strength=strength,
        summary=summary,
        findings=findings,
        yields=yields if reached else [],
        seed=str(record.settings.seed),
        sha256=_digests(record) if record.settings.digests else {},
        reproduce=check_command(claim, record.implementation, record.settings),
    )
    for method, parts in covered.items():
        result = method.measured(result, parts)
    return result
