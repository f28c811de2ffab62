"""Turning a flaw into a witness that a person can check and replay."""

from dataclasses import replace
from itertools import groupby

from fairdie_conformance.claims.claim import Claim, as_flags
from fairdie_conformance.claims.settings import Settings
from fairdie_conformance.findings.causes import OfCause
from fairdie_conformance.findings.flaws import Flaw
from fairdie_conformance.findings.judgement import Counterexample
from fairdie_conformance.subjects.command import Implementation

_LONGEST_TYPED = 4096
"""A terminal takes no longer line."""
_NO_BIAS = ("not-repeatable", "out-of-range", "reads-ahead", "hidden-state", "taken-back")


def check_command(claim: Claim, implementation: Implementation, settings: Settings) -> str | None:
    """Return the command that repeats a run, if one can."""
    return implementation.rerun(as_flags(claim.keys() | settings.keys()))


def _by_hand(flaw: Flaw, claim: Claim, implementation: Implementation) -> str | None:
    """Return a shell line that pipes the witness's inputs through the implementation."""
    inputs = [line for evidence in flaw.evidence for line in evidence.inputs]
    if not inputs or sum(map(len, inputs)) > _LONGEST_TYPED or flaw.reason == "not-repeatable":
        return None
    by_length = groupby(
        inputs, lambda line: len(line if claim.model.alphabet <= 10 else line.split())
    )
    pipes = (implementation.by_hand(claim, length, list(lines)) for length, lines in by_length)
    return "; ".join(filter(None, pipes)) or None


def counterexample(
    flaw: Flaw, claim: Claim, implementation: Implementation, settings: Settings
) -> Counterexample:
    """Complete a flaw with its bias, its usual notes and the commands that replay it."""
    bias, notes = flaw.bias, list(flaw.notes)
    if flaw.imbalance and flaw.type_class:
        from fairdie_conformance.gate.bias import bias_of  # Only a refutation pays for sympy.

        bias = bias_of(flaw.imbalance, flaw.type_class.start, claim)
    if claim.discard and flaw.evidence:
        notes.append(OfCause.SHOWN_AFTER_DISCARD)
    is_bias = flaw.reason not in _NO_BIAS and claim.require in ("bounded", "uniform")
    if is_bias and not claim.source:
        notes.append(OfCause.EVERY_SOURCE_CLAIMED)
    return Counterexample(
        replace(flaw, bias=bias, notes=tuple(notes)),
        replay=check_command(claim, implementation, settings),
        by_hand=_by_hand(flaw, claim, implementation),
    )
