"""The words of the gate's findings. The gate decides; this only says."""

from collections.abc import Sequence

from fairdie_conformance.claims.claim import Claim, Level
from fairdie_conformance.claims.spelling import spell_lengths
from fairdie_conformance.reports.report import Finding, Strength
from fairdie_conformance.support.text import counted

SOURCE_NOT_CHECKED = "whether a real source fits the model, which `fairdie audit` tests"
NOTHING_ELSE_CHECKED = "everything that is not listed"

NOTHING_PROVED = (
    "--proved is given, and no length or level with output was proved on all its inputs"
)
EXACT_UNCONFIRMED = (
    "no answer differed from the reference's, but the published vectors were not run; "
    "--require exact runs them"
)


def _listed(lengths: Sequence[int]) -> str:
    return spell_lengths(lengths).replace(",", ", ")


def lengths_text(lengths: Sequence[int]) -> str:
    """Write `length 8`, or `lengths 1-14, 64`."""
    noun = "length" if len(lengths) == 1 else "lengths"
    return f"{noun} {_listed(lengths)}"


def classes_text(count: int) -> str:
    return counted(count, "class", "classes")


def silence_text(outputs: int) -> str:
    """Return what must follow a scope in which no input gave output."""
    return "" if outputs else "; none gave output, so this shows nothing"


def flaw_text(message: str, length: int | None) -> str:
    return message if length is None else f"at length {length}, {message}"


def no_output_text(claim: Claim) -> str:
    flag = "--depth" if claim.kind == "vfr" else "--lengths"
    return (
        "no input gave any output, so there is nothing to judge; "
        f"if it takes longer inputs, give {flag}"
    )


def not_all_lengths_text(claim: Claim) -> str:
    extent = "depth" if claim.kind == "vfr" else "length"
    return f"every {extent} is claimed, and {claim.require} was not proved at every {extent}"


def unproved_text(claim: Claim, lengths: Sequence[int]) -> str:
    where = f"depth {lengths[-1]}" if claim.kind == "vfr" else lengths_text(lengths)
    return f"--proved is given, and not all inputs of {where} were judged; see --max-inputs"


def repeatable_text(repeated: int, more: Sequence[str]) -> str:
    again = f"{counted(repeated, 'input')} got the same answer again, in another order and batch"
    return "; ".join([again, *more])


def left_out_text(
    claim: Claim, by_methods: Sequence[str], vectors_ran: bool, strength: Strength | None
) -> str:
    omitted = list(dict.fromkeys(by_methods))
    if strength != "all lengths":
        omitted.insert(0, "deeper levels" if claim.kind == "vfr" else "other lengths")
    if not vectors_ran:
        reason = " (none match)" if claim.require == "exact" else ""
        omitted.append(f"published vectors{reason}")
    return "; ".join(omitted)


def failed_cases_text(message: str, failed: int, total: int) -> str:
    return f"{message}; {failed:,} of {total:,} published cases fail"


def failed_text(findings: Sequence[Finding]) -> str:
    """Return the line that follows a verdict other than a pass."""
    required = [each for each in findings if each.required]
    for each in required:
        if each.status == "refuted":
            return f"not {each.check}: {each.detail}"
    return next(each.detail for each in required if each.status == "undecided")


def passed_text(level: Level, proved: str | None, sampled: Sequence[int], vectors_ran: bool) -> str:
    """Return the line that follows a pass. `proved` says where, and `sampled` are lengths."""
    nothing_found = "no bias found" if level == "uniform" else f"nothing found against {level}"
    holds: str = level
    if level == "exact":
        nothing_found = "no difference from the reference found"
        holds = "exact" if vectors_ran else "equal to the reference"
    if proved is None:
        return f"{nothing_found} at {lengths_text(sampled)}; nothing is proved"
    if not sampled:
        return f"proved {holds} {proved}"
    return f"proved {holds} {proved}; {nothing_found} at {_listed(sampled)}"
