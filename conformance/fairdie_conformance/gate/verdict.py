"""Gathering the units' outcomes into checks, the one place where a claim is decided."""

from collections.abc import Iterator
from dataclasses import replace
from hashlib import sha256

from fairdie_conformance.claims.claim import Claim, Level
from fairdie_conformance.findings.answers import FailedVectors
from fairdie_conformance.findings.facts import Fact
from fairdie_conformance.findings.flaws import Flaw
from fairdie_conformance.findings.judgement import Check, Judgement, left_out
from fairdie_conformance.findings.runs import Broken, LeftOut, OfRun, Repeatable
from fairdie_conformance.findings.scopes import StreamScope
from fairdie_conformance.findings.streams import OfStream
from fairdie_conformance.gate import published
from fairdie_conformance.gate.published import Published
from fairdie_conformance.gate.record import Record
from fairdie_conformance.gate.strength import grounds_of, missing_proof, strength_of
from fairdie_conformance.gate.witness import check_command, counterexample
from fairdie_vectors import manifest_digest


def _is_required(claim: Claim, level: Level) -> bool:
    return claim.levels.index(level) <= claim.levels.index(claim.require)


def _holding(record: Record, level: Level) -> Iterator[Check]:
    """Yield, for each way of judging, where it saw a level hold."""
    required = _is_required(record.claim, level)
    for method, scope in record.scopes.items():
        if level not in method.levels:
            continue
        if scope.is_silent:
            yield left_out(level, scope)
            continue
        # Equality with the reference is never judged by chance.
        risk = record.settings.false_alarm if method.takes_chances and level != "exact" else None
        yield Check(level, "holds", scope, required, method.basis, risk)


def _refuted(record: Record, level: Level, flaw: Flaw, replayed: Claim) -> Check:
    """Turn a flaw into a check, whose replay judges `replayed` at just that level."""
    replayed = replace(replayed, require=level)
    return Check(
        level,
        "refuted",
        flaw.fact,
        required=_is_required(record.claim, level),
        basis="sampled" if flaw.statistical else "proved",
        false_alarm=record.settings.false_alarm if flaw.statistical else None,
        counterexample=counterexample(flaw, replayed, record.implementation, record.settings),
    )


def _first_flaw(record: Record, level: Level) -> Check | None:
    claim = record.claim
    for unit, outcome in record.ended:
        if level not in outcome.flaws or unit.method == Published():
            continue
        flaw = outcome.flaws[level]
        # Narrowed to inputs without output, a replay would fail a lower level first.
        if level == claim.levels[0] or (outcome.gave_output and not claim.rate.stops):
            claim = unit.method.narrowed(claim, flaw)
        return _refuted(record, level, flaw, claim)
    return None


def _failed_vectors(record: Record) -> Iterator[Check]:
    outcomes = [outcome for unit, outcome in record.ended if unit.method == Published()]
    if flaws := [each.flaws["exact"] for each in outcomes if each.flaws]:
        cases = tuple(case for flaw in flaws for case in flaw.cases)
        total = sum(each.coverage.inputs for each in outcomes if each.coverage)
        flaw = replace(flaws[0], cases=cases, fact=FailedVectors(len(cases), total))
        yield _refuted(record, "exact", flaw, record.claim)


def _open_questions(record: Record) -> list[Check]:
    """Return what keeps a run with no counterexample from passing."""
    claim, subject, questions = record.claim, record.implementation, list[Check]()
    for fact, flaw in (each for outcome in record.outcomes for each in outcome.open_questions):
        if not record.refuted and all(each.what != fact for each in questions):
            shown = counterexample(flaw, claim, subject, record.settings) if flaw else None
            questions.append(Check(claim.levels[0], "undecided", fact, counterexample=shown))
    if broken := record.broken:
        problem = Broken(str(broken.error))
        questions.append(Check("answers", "undecided", problem, stderr=broken.stderr or None))
    if not (questions or record.refuted or strength_of(record)):
        questions.append(Check("answers", "undecided", OfRun.NO_OUTPUT))
    return questions


def _level_checks(record: Record) -> tuple[list[Check], Level | None]:
    """Go up the levels until one fails. Return the checks and the highest level that held."""
    checks: list[Check] = []
    reached = None
    for level in record.claim.levels:
        if refutation := _first_flaw(record, level):
            checks.append(refutation)
        if record.fails(level):
            break
        if level == "exact" and not published.all_ran(record):
            checks.append(left_out(level, OfRun.VECTORS_NOT_RUN))
            break
        streams = [each for each in record.scopes.values() if isinstance(each, StreamScope)]
        if level == "uniform" and not all(each.is_uniform for each in streams):
            checks.append(left_out(level, OfStream.NOT_UNIFORM))
            break
        checks += _holding(record, level)
        reached = level
    return checks, reached


def _side_checks(record: Record) -> Iterator[Check]:
    """Say how far answers were seen to be stable, and what lies outside the run."""
    scopes, repeated = tuple(record.scopes.values()), sum(each.repeated for each in record.outcomes)
    yield Check("repeatable", "holds", Repeatable(repeated, scopes), basis="sampled")
    for unit, outcome in record.ended:
        if unit.optional and outcome.error:
            yield left_out(unit.caption, Broken(outcome.error))
        elif outcome.coverage and outcome.coverage.obstacle:
            yield left_out("states", outcome.coverage.obstacle)
    yield left_out("the rest", LeftOut(scopes, strength_of(record)))
    yield left_out("source", OfRun.SOURCE_NOT_CHECKED)


def _checks(record: Record) -> tuple[list[Check], Level | None]:
    questions = _open_questions(record)
    checks, reached = _level_checks(record)
    if questions:
        checks, reached = [*questions, *checks], None
    elif not record.fails(record.claim.require) and (missing := missing_proof(record)):
        checks.insert(0, Check("proved", "undecided", missing))
    checks += _failed_vectors(record)
    if reached:
        checks += _side_checks(record)
    else:
        checks.append(left_out("the rest", OfRun.NOTHING_ELSE_CHECKED))
    return checks, reached


def _assumptions(record: Record) -> Iterator[Fact]:
    yield OfRun.MARKOV_SOURCE
    runs_on = strength_of(record) == "all lengths" and not record.claim.rate.stops
    if not (runs_on or record.refuted):
        yield OfRun.FROM_RESET
    yield from (each for outcome in record.outcomes for each in outcome.assumptions)


def _digests(record: Record) -> dict[str, str]:
    outcomes = record.outcomes
    return {
        "inputs": sha256(b"".join(each.input_digest for each in outcomes)).hexdigest(),
        "answers": sha256(b"".join(each.answer_digest for each in outcomes)).hexdigest(),
        "vectors": manifest_digest(),
    }


def judgement_of(record: Record) -> Judgement:
    """Decide the claim."""
    checks, reached = _checks(record)
    return Judgement(
        claim=record.claim,
        subject=str(record.implementation),
        seed=record.settings.seed,
        checks=tuple(checks),
        level=reached,
        grounds=grounds_of(record),
        scopes=tuple(record.scopes.values()),
        assumptions=tuple(dict.fromkeys(_assumptions(record))),
        sha256=_digests(record) if record.settings.digests else {},
        reproduce=check_command(record.claim, record.implementation, record.settings),
    )
