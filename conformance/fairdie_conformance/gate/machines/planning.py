"""When a subject is proved at every length, and what that proof amounts to."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import msgspec

from fairdie_conformance.claims.claim import Claim, Level
from fairdie_conformance.claims.limits import CHECKED_LENGTH
from fairdie_conformance.claims.settings import Settings
from fairdie_conformance.findings.flaws import Flaw
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.machines.asking import UnfitTokenError
from fairdie_conformance.gate.machines.deciding import decide
from fairdie_conformance.gate.machines.field import TooMuchWorkError
from fairdie_conformance.gate.machines.finding import Found, found_machines
from fairdie_conformance.gate.machines.graph import with_source
from fairdie_conformance.gate.machines.reshaping import discarding
from fairdie_conformance.gate.machines.witness import flaw_of
from fairdie_conformance.gate.method import Coverage, Method, Reach, Unit
from fairdie_conformance.gate.record import Record
from fairdie_conformance.reports import machines as words
from fairdie_conformance.reports.report import MachineProof, Result
from fairdie_conformance.subjects.machine import NoMachineError, OffersMachines


@dataclass(frozen=True, kw_only=True)
class Proved(Coverage):
    """The proofs of all of a subject's machines. With no length, there are none to rely on."""

    proofs: tuple[MachineProof, ...] = ()
    foretold: int = 0


@dataclass(frozen=True)
class EveryLength(Method[Proved]):
    """The proof of a finite machine. `condition` says what it covers, or rests on."""

    basis = "proved"
    covers_whole_lengths = True

    claim: Claim
    condition: str

    def doing(self, length: int) -> str:
        return words.extent_text(self.claim)

    def scope(self, parts: Sequence[Proved], settings: Settings) -> str:
        return words.proof_text(self.claim, parts[0].proofs, self.condition)

    def vouches_for(self, level: Level) -> bool:
        return level == "uniform"

    def lengths(self, parts: Sequence[Proved]) -> list[int]:
        return []

    def reach(self, parts: Sequence[Proved]) -> Reach:
        size = words.size_text(parts[0].proofs)
        return Reach("all lengths", f"at {words.extent_text(self.claim)} ({size})")

    def narrowed(self, claim: Claim, flaw: Flaw) -> Claim:
        return replace(claim, every_length=True)

    def left_out(self, parts: Sequence[Proved], claim: Claim) -> list[str]:
        return [words.TOKEN_NOT_PROVED] if parts[0].foretold else []

    def repeatability(self, parts: Sequence[Proved]) -> list[str]:
        return [words.tested_text(parts[0].foretold, CHECKED_LENGTH)] if parts[0].foretold else []

    def measured(self, result: Result, parts: Sequence[Proved]) -> Result:
        return msgspec.structs.replace(result, machines=list(parts[0].proofs))


def _judge(examiner: Examiner, found: Found) -> MachineProof | None:
    """Prove one machine, or refute the claim."""
    claim, name = examiner.claim, found.machine.name
    machine, decision = discarding(found.machine, claim.discard), None
    states = len(with_source(machine, claim.model).steps)
    try:
        decision = decide(machine, claim.model, examiner.random.label)
        uneven = decision.witness()
    except TooMuchWorkError:
        raise NoMachineError(words.too_tangled_text(claim, name, decision is not None)) from None
    if uneven:
        examiner.refute(flaw_of(examiner, found, uneven))
        return None
    return MachineProof(name, states, decision.proof.error_bits, decision.graph.gives_output)


def _prove_all(examiner: Examiner) -> Proved:
    proofs, inputs, foretold = [], 0, 0
    try:
        for found in found_machines(examiner):
            if (proof := _judge(examiner, found)) is None:
                return Proved(length=0)
            proofs.append(proof)
            inputs, foretold = inputs + found.inputs, foretold + found.foretold
    except NoMachineError as error:
        examiner.leave_open(str(error), error.flaw if isinstance(error, UnfitTokenError) else None)
        return Proved(length=0)
    outputs = sum(each.gives_output for each in proofs)
    return Proved(length=1, inputs=inputs, outputs=outputs, proofs=tuple(proofs), foretold=foretold)


def _cannot_explore(examiner: Examiner) -> Proved:
    examiner.leave_open(words.CANNOT_EXPLORE)
    return Proved(length=0)


def has_machine(record: Record) -> bool:
    """Tell whether a subject offers machines, or gave tokens that can be followed up."""
    if isinstance(record.implementation, OffersMachines):
        return True
    return record.settings.adaptive and any(each.saw_tokens for each in record.outcomes)


def claims_every_length(record: Record) -> bool:
    """Every length is claimed if it is named, and by default for a subject that has a machine."""
    claim = record.claim
    has_digits = claim.kind == "vfr" or (claim.kind == "fvr" and bool(claim.target.base))
    by_default = has_digits and not claim.lengths and not claim.depth and has_machine(record)
    return claim.every_length or by_default


def units(record: Record) -> Iterator[Unit]:
    """Yield the one unit that finds and proves a subject's machines."""
    if not claims_every_length(record):
        return
    subject = record.implementation
    is_offered = isinstance(subject, OffersMachines)
    condition = getattr(subject, "machine_scope", "") if is_offered else words.RESTS_ON_TOKENS
    work = _prove_all if record.settings.adaptive else _cannot_explore
    yield Unit(EveryLength(record.claim, condition), 0, "machine", work)
