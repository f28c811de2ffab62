"""Turning a flaw into a witness that a person can check and replay."""

from collections.abc import Iterator
from itertools import groupby

from fairdie import TypeClass
from fairdie_conformance.claims.claim import Claim, as_flags
from fairdie_conformance.claims.settings import Settings
from fairdie_conformance.claims.spelling import spell_symbols
from fairdie_conformance.findings.flaws import Flaw
from fairdie_conformance.reports.notes import EVERY_SOURCE, discard_text
from fairdie_conformance.reports.report import Witness
from fairdie_conformance.subjects.command import Implementation
from fairdie_conformance.subjects.lines import decimal

_LONGEST_TYPED = 4096
_NO_BIAS = ("not-repeatable", "out-of-range", "reads-ahead", "hidden-state", "taken-back")


def check_command(claim: Claim, implementation: Implementation, settings: Settings) -> str | None:
    """Return the command that repeats a run, if one can."""
    return implementation.rerun(as_flags(claim.keys() | settings.keys()))


def _class_text(type_class: TypeClass, alphabet: int) -> str:
    def spelled(step: tuple[int, ...]) -> str:
        symbol = str(step[-1])
        return f"{spell_symbols(step[:-1], alphabet)}->{symbol}" if step[:-1] else symbol

    counts = ", ".join(f"{spelled(step)}: {count}" for step, count in type_class.counts)
    if not type_class.start:
        return f"symbol counts {counts}"
    start = spell_symbols(type_class.start, alphabet)
    lead = "first symbols" if type_class.includes_start else "initial state"
    return f"{lead} {start}; transition counts {counts or 'all 0'}"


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


def _notes(flaw: Flaw, claim: Claim) -> Iterator[str]:
    yield from flaw.notes
    if claim.discard and flaw.evidence:
        yield discard_text(claim.discard)
    is_bias = flaw.reason not in _NO_BIAS and claim.require in ("bounded", "uniform")
    if is_bias and not claim.source:
        yield EVERY_SOURCE


def witness_of(
    flaw: Flaw, claim: Claim, implementation: Implementation, settings: Settings
) -> Witness:
    """Complete a flaw with its bias and the commands that replay it."""
    alphabet, bias = claim.model.alphabet, flaw.bias
    if flaw.imbalance and flaw.type_class:
        from fairdie_conformance.gate.bias import bias_of  # Only a refutation pays for sympy.

        bias = bias_of(flaw.imbalance, flaw.type_class.start, alphabet)
    return Witness(
        reason=flaw.reason,
        length=flaw.length,
        type_class=_class_text(flaw.type_class, alphabet) if flaw.type_class else None,
        class_size=None if flaw.class_size is None else decimal(flaw.class_size),
        evidence=flaw.evidence,
        bias=bias,
        cases=list(flaw.cases),
        replay=check_command(claim, implementation, settings),
        notes=list(_notes(flaw, claim)),
        by_hand=_by_hand(flaw, claim, implementation),
    )
