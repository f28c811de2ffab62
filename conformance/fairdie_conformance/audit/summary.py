"""The line that follows an audit's verdict."""

from collections.abc import Iterable

from fairdie_conformance.audit.checks import Check
from fairdie_conformance.reports.report import Finding, Result, verdict_of

# These checks are named for what should hold, which reads badly in front of a failure.
_FAULTS: dict[str, str] = {
    Check.DRIFT: "drift: ",
    Check.PERIOD: "",
    Check.STUCK: "stuck: ",
    Check.REPEATS: "repeat: ",
    Check.BALANCED: "bias: ",
    Check.INDEPENDENT: "dependence in the output: ",
}


def _names(findings: Iterable[Finding]) -> str:
    return ", ".join(dict.fromkeys(each.check for each in findings))


def summary_of(findings: list[Finding], cause: Check | None, gate: Result | None = None) -> str:
    """Say what holds, or else what failed: the `cause` first, since the rest may follow from it."""
    verdict = verdict_of(findings)
    required = [each for each in findings if each.required]
    if verdict == "pass":
        parts = [*([gate.summary] if gate else []), f"these hold: {_names(required)}"]
        steps = (each for each in findings if each.check in (Check.REPLAY, Check.ALGORITHM))
        if left := _names(each for each in steps if not each.required):
            parts.append(f"not checked: {left}")
        return "; ".join(parts)
    failed = [each for each in required if each.status == verdict]
    # An unsound algorithm explains its output, as an unsound source explains both.
    causes = [each for each in failed if each.check == cause]
    causes += [each for each in failed if gate and each in gate.findings]
    first = (causes or failed)[0]
    if verdict == "undecided":
        return f"{first.check}: {first.detail}"
    others = _names(each for each in failed if each.check != first.check)
    text = _FAULTS.get(first.check, f"{first.check}: ") + first.detail
    if gate and first in gate.findings:
        text = gate.summary
    return text + (f"; these fail too: {others}" if others else "")
