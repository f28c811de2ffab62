"""The first half of an audit: the verdict on the source, and what the capture says of it."""

from dataclasses import dataclass

import numpy as np
from msgspec.structs import replace

from fairdie_conformance.audit.files import Files
from fairdie_conformance.audit.fit.chain import entropies
from fairdie_conformance.audit.fit.verdicts import Fit, fit_of
from fairdie_conformance.audit.min_entropy import raw_min_entropy
from fairdie_conformance.audit.model import fitted_model
from fairdie_conformance.audit.request import Audit
from fairdie_conformance.audit.samples import Samples
from fairdie_conformance.audit.stated import stated_finding
from fairdie_conformance.audit.ways_on import advice_text, next_step, parts_of
from fairdie_conformance.reports.capture import Capture, Timeline
from fairdie_conformance.reports.progress import Progress
from fairdie_conformance.reports.report import Finding, Verdict, verdict_of

_TIMELINE_PARTS = 200
_LEAST_PART = 100


@dataclass(frozen=True)
class Source:
    fit: Fit
    capture: Capture
    findings: list[Finding]

    @property
    def verdict(self) -> Verdict:
        return verdict_of(self.findings)


def _timeline(samples: Samples, trouble: tuple[int, int] | None) -> Timeline | None:
    """Measure the level, and how far a sample moves from the one before, in equal parts."""
    parts = min(_TIMELINE_PARTS, samples.length // _LEAST_PART)
    if parts < 2:
        return None
    edges, sums = np.arange(parts + 1) * samples.length // parts, np.zeros((2, parts))
    for start, stop in samples.spans():
        window = samples.read(start - 1, stop).astype(np.int32)
        if not start:
            window[0] = window[1]
        cuts = edges.clip(start, stop) - start
        for row, values in zip(sums, (window[1:], np.abs(np.diff(window))), strict=True):
            row += np.diff(np.append(0, values.cumsum())[cuts])
    bits = samples.alphabet == 2
    names = ("share of ones", "share of changes") if bits else ("mean", "mean step")
    return Timeline(
        middles=((edges[:-1] + edges[1:]) // 2).tolist(),
        measures=dict(zip(names, (sums / np.diff(edges)).round(5).tolist(), strict=True)),
        trouble=trouble,
    )


def examine_source(audit: Audit, files: Files, progress: Progress) -> Source:
    """Test the capture against the claimed order. Nothing is conditioned."""
    samples, order = files.samples, audit.claim.model.order
    progress(0, None, "testing the source")
    fit = fit_of(samples, order, progress=progress)
    by_order, estimate = entropies(samples, order, audit.claim.beta)
    capture = Capture(
        read_as=files.read_as,
        samples=samples.length,
        entropy_by_order=by_order,
        estimated_order=estimate,
        bits_per_sample={},
        notes=list(audit.notes),
        symbol_counts={str(at): int(samples.counts[at]) for at in np.flatnonzero(samples.counts)},
        model=fitted_model(fit.chain) if fit.chain else None,
        timeline=_timeline(samples, fit.place),
    )
    findings = list(fit.findings)
    if audit.claim.source and fit.chain and not fit.cause:
        findings.append(stated_finding(fit.chain, audit.claim.source))
    if fit.chain and verdict_of(findings) == "pass":
        capture = replace(capture, min_entropy=raw_min_entropy(fit.chain, audit.block))
    if parts := parts_of(audit, fit, samples.length):
        capture = replace(capture, next_steps=[next_step(audit, each) for each in parts])
        findings = [
            replace(each, detail=each.detail + advice_text(parts))
            if each.check == fit.cause
            else each
            for each in findings
        ]
    return Source(fit, capture, findings)
