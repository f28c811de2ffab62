"""One audit from start to end."""

from collections import deque
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from math import log2
from pathlib import Path

from msgspec.structs import replace

from fairdie_conformance.audit import fit
from fairdie_conformance.audit.replay import Output, replay
from fairdie_conformance.audit.request import Audit
from fairdie_conformance.audit.spool import spooled
from fairdie_conformance.captures.conditioning import Piece, Totals, condition
from fairdie_conformance.captures.output import digit_base
from fairdie_conformance.captures.reading import BIT_ORDERS, open_capture, open_integers
from fairdie_conformance.claims import limits
from fairdie_conformance.reports.progress import Progress
from fairdie_conformance.reports.report import Capture, Finding, Result, not_checked, verdict_of
from fairdie_conformance.support.errors import InputError


@contextmanager
def _device_output(audit: Audit, path: Path) -> Iterator[tuple[Output, str, str]]:
    """Give the conditioned output, how it was read, and its SHA-256."""
    form = audit.conditioned_format.form
    base = digit_base(audit.claim, form)
    if base and base <= limits.ALPHABET:
        opening = open_capture(path, base, audit.conditioned_format, "--conditioned-")
    else:
        opening = open_integers(path)
    with opening as reading, spooled(reading.chunks) as digits:
        yield (
            Output(digits, base, form in BIT_ORDERS),
            reading.description,
            reading.source.digest.hexdigest(),
        )


def _summary(findings: list[Finding]) -> str:
    verdict = verdict_of(findings)
    if verdict == "pass":
        held = dict.fromkeys(each.check for each in findings if each.required)
        left = [
            each.check
            for each in findings
            if each.check in ("replay", "algorithm") and not each.required
        ]
        return f"these hold: {', '.join(held)}" + (
            f"; not checked: {', '.join(left)}" if left else ""
        )
    first = next(each for each in findings if each.required and each.status == verdict)
    return f"{first.check}: {first.detail}"


def run_audit(audit: Audit, reproduce: str, progress: Progress) -> Result:
    """Audit a capture and the output that a device made of it."""
    claim, model, totals = audit.claim, audit.claim.model, Totals()
    with ExitStack() as stack:
        reading = stack.enter_context(
            open_capture(audit.capture, model.alphabet, audit.capture_format)
        )
        samples = stack.enter_context(spooled(reading.chunks))
        if not samples.length:
            raise InputError(f"{audit.capture} holds no samples")
        read_as, digests = reading.description, {"capture": reading.source.digest.hexdigest()}
        output = None
        if audit.conditioned:
            output, how, digests["output"] = stack.enter_context(
                _device_output(audit, audit.conditioned)
            )
            read_as += f"; the conditioned output as {how}"
        progress(0, samples.length, "testing the source")
        entropies, estimate = fit.entropies(samples, model.alphabet, model.order, claim.beta)
        findings = list(fit.fit_findings(samples, model.alphabet, model.order))

        def shown() -> Iterator[Piece]:
            for piece in condition(samples, claim, audit.block, totals):
                progress(totals.used, samples.length, "conditioning the capture")
                yield piece

        pieces = shown()
        if output:
            findings.append(replay(samples, pieces, claim, audit.block, output))
        else:
            findings.append(not_checked("replay", "no --conditioned output was given"))
        deque(pieces, maxlen=0)
    rates = {
        f"entropy at order {order}": entropies[order]
        for order in {model.order, estimate}
        if order < len(entropies)
    }
    rates["optimal generator"] = totals.bits / samples.length
    if output and output.base:
        rates["conditioned output"] = output.digits.length * log2(output.base) / samples.length
    return Result(
        name="audit",
        subject=", ".join(str(each) for each in (audit.capture, audit.conditioned) if each),
        claim=claim.keys() | ({"block": str(audit.block)} if audit.block else {}),
        verdict=verdict_of(findings),
        level=None,
        summary=_summary(findings),
        findings=findings,
        capture=Capture(read_as, samples.length, entropies, estimate, rates),
        sha256=digests,
        reproduce=reproduce,
    )


def with_gate(audit: Result, gate: Result | None) -> Result:
    """Add what the gate found about the algorithm, or say that it was not run."""
    if gate is None:
        findings = [*audit.findings, not_checked("algorithm", "no COMMAND was given")]
        claim = {key: value for key, value in audit.claim.items() if key != "require"}
        return replace(audit, claim=claim, findings=findings, summary=_summary(findings))
    findings = [*audit.findings, *(each for each in gate.findings if each.check != "source")]
    return replace(
        gate,
        subject=f"{audit.subject}, {gate.subject}",
        claim=audit.claim | gate.claim,
        verdict=verdict_of(findings),
        summary=_summary(findings),
        findings=findings,
        capture=audit.capture,
        sha256=audit.sha256 | gate.sha256,
        reproduce=audit.reproduce,
    )
