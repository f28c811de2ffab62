"""One result from a design's trials: that of the worst, beside a line for each timing."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import get_args

from msgspec.structs import replace

from fairdie_conformance.claims.claim import Level
from fairdie_conformance.gate.circuits.trials import Trial
from fairdie_conformance.reports import phrases
from fairdie_conformance.reports.bound_tables import worst_of
from fairdie_conformance.reports.report import Finding, Result, Strength, not_checked
from fairdie_conformance.subjects.circuit.bench import Bench, is_spelled_by_clocks
from fairdie_conformance.subjects.circuit.power_up import power_up_text
from fairdie_conformance.support.text import counted, shortened


def _weakness(trial: Trial) -> tuple[int, ...]:
    result = trial.result
    verdict = ("pass", "undecided", "refuted").index(result.verdict)
    if not result.strength or not result.level:
        return (verdict,)
    strength, level = get_args(Strength).index(result.strength), get_args(Level).index(result.level)
    return verdict, strength, trial.bench.idle_data_sampled, -level


def worst(trials: Sequence[Trial]) -> Trial:
    """Return the first of the trials that fared worst."""
    return max(trials, key=_weakness)


def _witness_notes(bench: Bench, inputs: Sequence[str]) -> Iterator[str]:
    wires = bench.device.roles.wires
    if any(map(is_spelled_by_clocks, inputs)):
        yield (
            f"Each number is `{wires['in'].name}` on one clock, in brackets while "
            f"`{wires['in-valid'].name}` is low."
        )
    elif bench.timing.gaps[1:]:
        gaps = ", ".join(map(str, bench.timing.gaps))
        yield f"The samples are followed, in turn, by {gaps} idle clocks."
    if bench.power_up:
        yield f"No reset settles these, which may power up as {power_up_text(bench)}."


def _placed(finding: Finding, bench: Bench) -> Finding:
    """Say under which timing and power-up something went wrong."""
    if not finding.required or finding.status == "holds":
        return finding
    detail, witness = finding.detail, finding.witness
    if bench.power_up:
        detail += f" (from the power-up {shortened(power_up_text(bench))})"
    if "in-valid" in bench.device.roles.wires and str(bench.timing) not in detail:
        detail = f"{bench.timing}, {detail}"
    if witness:
        inputs = [line for each in witness.evidence for line in each.inputs]
        notes = [*_witness_notes(bench, inputs), *witness.notes]
        if (bench.power_up or bench.device.gaps[1:]) and "--discard" in " ".join(witness.notes):
            notes.append("That was tried only for this timing and power-up.")
        witness = replace(witness, notes=notes)
    return replace(finding, detail=detail, witness=witness)


def _timing_findings(trials: Sequence[Trial], shown: Trial) -> Iterator[Finding]:
    """Say how each timing fared, unless it is the one that the other findings fault."""
    for timing, group in groupby(trials, lambda each: each.bench.timing):
        power_ups = list(group)
        result = worst(power_ups).result
        if result.verdict == "pass":
            each = f", from each of {counted(len(power_ups), 'power-up')}" if power_ups[1:] else ""
            yield Finding(
                check="timing",
                status="holds",
                basis="sampled" if result.strength == "sampled" else "proved",
                required=True,
                detail=f"{timing}: {result.summary}{each}",
            )
        elif timing != shown.bench.timing:
            is_same = result.summary == shown.result.summary
            yield not_checked("timing", f"{timing}: {'the same' if is_same else result.summary}")


def _passed_summary(trials: Sequence[Trial], shown: Trial) -> str:
    timings = {each.bench.timing for each in trials}
    under = f"under each of {len(timings)} timings" if len(timings) > 1 else shown.bench.timing
    # The timings go with what was seen to hold, not with what follows it.
    seen, mark, rest = shown.result.summary.partition("; nothing is proved")
    return f"{seen}, {under}{mark}{rest}"


def combined(trials: Sequence[Trial], false_alarm: float) -> Result:
    """Gather trials. `false_alarm` is the chance that they shared."""
    shown = worst(trials)
    result, has_gaps = shown.result, "in-valid" in shown.bench.device.roles.wires
    findings = [
        _placed(replace(each, false_alarm=each.false_alarm and false_alarm), shown.bench)
        for each in result.findings
    ]
    if result.verdict != "pass":
        summary = phrases.failed_text(findings)
    else:
        summary = _passed_summary(trials, shown) if has_gaps else result.summary
    place = 1 + max(at for at, each in enumerate(findings) if each.check == findings[0].check)
    if has_gaps or trials[1:]:
        findings[place:place] = _timing_findings(trials, shown)
    proofs = [proof for each in trials for proof in each.result.machines]
    bounds = worst_of(each.result.bounds for each in trials)
    return replace(result, summary=summary, findings=findings, machines=proofs, bounds=bounds)
