"""When a subject is proved at every length, and what that proof amounts to."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from fairdie_conformance.arithmetic.digits import digit_rows
from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.findings.flaws import Flaw
from fairdie_conformance.findings.machines import TooTangled
from fairdie_conformance.findings.scopes import MachineScope, Scope, Way
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.machines.behaviour import Found, found_machines
from fairdie_conformance.gate.machines.deciding import decide
from fairdie_conformance.gate.machines.field import TooMuchWorkError
from fairdie_conformance.gate.machines.reshaping import discarding
from fairdie_conformance.gate.machines.witness import flaw_of
from fairdie_conformance.gate.method import Coverage, Method, Unit
from fairdie_conformance.gate.record import Record
from fairdie_conformance.reports.report import MachineProof
from fairdie_conformance.subjects.machine import NoMachineError, OffersMachines
from fairdie_conformance.subjects.tables import random_rows

MachineJudge = Callable[[Examiner, Found], MachineProof | None]
"""Proves one machine, or notes what refutes the claim or leaves it open."""


@dataclass(frozen=True, kw_only=True)
class Proved(Coverage):
    """The proofs of all of a subject's machines. With no length, there are none to rely on."""

    proofs: tuple[MachineProof, ...] = ()
    predicted: int = 0


class EveryLength(Method[Proved]):
    """The proof of a finite machine."""

    way = Way.MACHINE
    role = "proof"
    basis = "proved"
    caption = "every length"
    levels = ("bounded", "uniform")

    def scope(self, parts: Sequence[Proved], claim: Claim) -> Scope:
        (proved,), usual = parts, super().scope(parts, claim)
        usual = replace(usual, lengths=(), strength="all lengths" if proved.outputs else None)
        return MachineScope(**vars(usual), proofs=proved.proofs, predicted=proved.predicted)

    def narrowed(self, claim: Claim, flaw: Flaw) -> Claim:
        return replace(claim, every_length=True)


def judge_by_counts(examiner: Examiner, found: Found) -> MachineProof | None:
    """Prove one machine, or refute the claim."""
    claim, name = examiner.claim, found.machine.name
    machine, decision = discarding(found.machine, claim.discard), None
    try:
        decision = decide(machine, claim.model, examiner.random.label)
        uneven = decision.witness()
    except TooMuchWorkError:
        raise NoMachineError(TooTangled(name, is_biased=decision is not None)) from None
    if uneven:
        examiner.refute(flaw_of(examiner, found, uneven))
        return None
    return MachineProof(
        name, decision.states(), decision.proof.error_bits, decision.graph.gives_output
    )


def _prove_all(examiner: Examiner, judge: MachineJudge) -> Proved:
    proofs, inputs, predicted = [], 0, 0
    try:
        for found in found_machines(examiner):
            if (proof := judge(examiner, found)) is None:
                return Proved(length=0)
            proofs.append(proof)
            inputs, predicted = inputs + found.inputs, predicted + found.predicted
    except NoMachineError as error:
        examiner.leave_open(error.fact, error.shown)
        return Proved(length=0)
    outputs = sum(each.gives_output for each in proofs)
    return Proved(
        length=1, inputs=inputs, outputs=outputs, proofs=tuple(proofs), predicted=predicted
    )


def ask_for_token(examiner: Examiner, length: int) -> None:
    """Ask what is sure to show a token, if the subject gives any.

    An FVR may take only one length. A VFR gives no token once it has answered, which it may on any
    random input, so it is asked each single symbol.
    """
    alphabet = examiner.claim.model.alphabet
    if examiner.claim.rate.stops:
        rows = digit_rows(np.arange(alphabet), alphabet, 1)
    else:
        rows = random_rows(examiner.random, alphabet, 1, length)
    examiner.ask("token", len(rows), rows.__getitem__)


def has_machine(run: Record | Examiner) -> bool:
    """Tell whether a subject offers machines, or has given tokens that can be followed up."""
    if isinstance(run.implementation, OffersMachines):
        return True
    return run.settings.adaptive and run.saw_tokens


def claims_every_length(run: Record | Examiner) -> bool:
    """Every length is claimed if it is named, and by default for a subject that has a machine.

    A threshold has `claims_stream`, and a kind that estimates the order is no machine.
    """
    claim = run.claim
    is_open = claim.is_exact and not (claim.named_lengths or claim.estimates_order)
    return claim.every_length or (is_open and bool(claim.digit_base) and has_machine(run))


def claims_stream(record: Record, has_states: bool = False) -> bool:
    """A threshold is claimed of the stream where every length would be, and in an audit.

    With `has_states`, tell whether it would be if the subject turned out to have a machine.
    """
    claim = record.claim
    if claim.require != "bounded" or claim.is_exact or not claim.digit_base:
        return False
    by_default = not claim.named_lengths and (has_states or has_machine(record))
    return record.settings.adaptive and (claim.every_length or claim.runs_on or by_default)


def units(record: Record, judge: MachineJudge = judge_by_counts) -> Iterator[Unit]:
    """Yield the one unit that finds and proves a subject's machines."""
    if not claims_every_length(record):
        return
    yield Unit(EveryLength(), 0, "machine", partial(_prove_all, judge=judge))
