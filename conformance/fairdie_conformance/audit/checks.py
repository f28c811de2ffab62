"""The checks that an audit makes, and the finding that evidence against one amounts to."""

from enum import StrEnum
from math import log2

from fairdie_conformance.audit.fit.evidence import Evidence
from fairdie_conformance.reports.report import Finding

FALSE_ALARM = 1e-6


class Check(StrEnum):
    """Each value is the check's name in a report, on which programs may rely."""

    ORDER = "order"
    DRIFT = "no drift"
    PERIOD = "no period"
    STUCK = "not stuck"
    REPEATS = "no repeats"
    STATED = "stated source"
    REPLAY = "replay"
    OUTPUT = "output"
    BALANCED = "output balanced"
    INDEPENDENT = "output independent"
    ENTROPY = "output entropy"
    ALGORITHM = "algorithm"


def judged(
    check: Check, found: Evidence, holding: str, inputs: int, false_alarm: float = FALSE_ALARM
) -> Finding:
    """Refute a check if the evidence is more than chance allows. `holding` is said otherwise."""
    threshold, detail = -log2(false_alarm), holding
    if refuted := found.bits >= threshold:
        weight = f"{found.bits:,.0f} bits of evidence, where chance allows {threshold:.0f}"
        detail = f"{found.describe()} ({weight})"
    return Finding(
        check=check,
        status="refuted" if refuted else "holds",
        basis="sampled",
        required=True,
        detail=detail,
        inputs=inputs,
        false_alarm=false_alarm,
    )
