"""The words of the gate's findings. The gate decides; this only says."""

from collections.abc import Sequence

from fairdie_conformance.claims.claim import Claim, Level
from fairdie_conformance.claims.spelling import spell_lengths
from fairdie_conformance.reports.report import Finding
from fairdie_conformance.support.text import counted

SOURCE_NOT_CHECKED = "whether a real source fits the model, which `fairdie audit` tests"
NOTHING_ELSE_CHECKED = "everything that is not listed"

_PASSED: dict[Level, str] = {
    "near-uniform": "near-uniform, never exactly uniform, and not the reference's convention",
    "uniform": "uniform, but not the reference's convention, and not optimal",
    "optimal": "optimal and uniform, but not the reference's convention",
    "exact": "exact: equal to the reference",
}


def lengths_text(lengths: Sequence[int]) -> str:
    """Write `length 8`, or `lengths 1-14,64`."""
    noun = "length" if len(lengths) == 1 else "lengths"
    return f"{noun} {spell_lengths(lengths)}"


def classes_text(count: int) -> str:
    return counted(count, "class", "classes")


def silence_text(outputs: int) -> str:
    """Return what must follow a scope in which no input gave output."""
    return "" if outputs else "; none gave output"


def flaw_text(message: str, length: int | None) -> str:
    return message if length is None else f"at length {length}, {message}"


def no_output_text(claim: Claim, reference_has_output: bool) -> str:
    flag = "--depth" if claim.kind == "vfr" else "--lengths"
    why = (
        "where the reference gives some" if reference_has_output else "so there is nothing to judge"
    )
    return f"no input gave any output, {why}; if it takes longer inputs, give {flag}"


def repeatable_text(repeated: int, more: Sequence[str]) -> str:
    again = f"{counted(repeated, 'input')} got the same answer again, in another order and batch"
    return "; ".join([again, *more])


def left_out_text(claim: Claim, by_methods: Sequence[str], vectors_ran: bool) -> str:
    omitted = ["deeper levels" if claim.kind == "vfr" else "other lengths", *by_methods]
    if not vectors_ran:
        reason = " (none match)" if claim.require == "exact" else ""
        omitted.append(f"published vectors{reason}")
    return "; ".join(omitted)


def failed_cases_text(message: str, failed: int, total: int) -> str:
    return f"{message}; {failed:,} of {total:,} published cases fail"


def summary_text(findings: Sequence[Finding], reached: Level | None) -> str:
    """Return the line that follows the verdict."""
    for each in findings:
        if each.required and each.status == "refuted":
            return f"not {each.check}: {each.detail}"
    return _PASSED[reached] if reached else findings[0].detail
