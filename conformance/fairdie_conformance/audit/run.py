"""Joining what the later steps find to the verdict on the source."""

from msgspec.structs import replace

from fairdie_conformance.audit.assumptions import assumptions_of
from fairdie_conformance.audit.files import Files
from fairdie_conformance.audit.rates import with_rates
from fairdie_conformance.audit.request import Audit
from fairdie_conformance.audit.source import Source
from fairdie_conformance.audit.steps import Steps
from fairdie_conformance.audit.summary import summary_of
from fairdie_conformance.reports.progress import Progress
from fairdie_conformance.reports.report import Result, verdict_of
from fairdie_conformance.support.workers import Workers


def _claim_keys(audit: Audit) -> dict[str, str]:
    """Spell what was claimed. Keys about a generator are left out if there is none."""
    spelled = audit.claim.keys()
    if not audit.job:
        del spelled["require"]
    if not (audit.reference_applies or audit.job or audit.conditioned):
        spelled = {key: spelled[key] for key in ("alphabet", "order", "source") if key in spelled}
    return spelled | ({"block": str(audit.block)} if audit.block else {})


def conclude(
    audit: Audit, files: Files, source: Source, workers: Workers, progress: Progress
) -> Result:
    """Judge the implementation and the output, and give the answer to the whole audit."""
    steps = Steps(audit, files, source, workers, progress)
    steps.take()
    findings, gate = [*source.findings, *steps.findings], steps.gate
    names = (audit.capture, audit.conditioned, audit.job and audit.job.subject)
    verdict = verdict_of(findings)
    result = gate or Result(
        name="audit", subject="", claim={}, verdict=verdict, level=None, summary="", findings=[]
    )
    order = audit.claim.model.order
    assumed = assumptions_of(order, source.capture, steps.restarts, result.assumptions)
    return replace(
        result,
        subject=", ".join(str(each) for each in names if each),
        claim=_claim_keys(audit) | result.claim,
        verdict=verdict,
        strength=result.strength if verdict == "pass" else None,
        summary=summary_of(findings, source.fit.cause, gate),
        findings=findings,
        assumptions=list(assumed),
        yields=[] if source.verdict == "refuted" else result.yields,
        capture=replace(with_rates(steps), output=steps.statistics),
        sha256=files.sha256 | result.sha256,
        reproduce=audit.reproduce,
    )
