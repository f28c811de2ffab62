"""Which lengths of a claim on stated sources are worked out, and in what way."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import islice

from fairdie_conformance.findings.facts import Fact
from fairdie_conformance.findings.machines import OfMachine
from fairdie_conformance.gate.entropy.asking import random_rows, walked
from fairdie_conformance.gate.entropy.diagram import with_source
from fairdie_conformance.gate.entropy.every_length import biased_digits
from fairdie_conformance.gate.entropy.exactness import generic_bias, most_biased
from fairdie_conformance.gate.entropy.ledger import Ledger
from fairdie_conformance.gate.entropy.program import TooLargeError
from fairdie_conformance.gate.entropy.search import Search
from fairdie_conformance.gate.entropy.supply import Supply
from fairdie_conformance.gate.entropy.unrolling import first_output, unrolled
from fairdie_conformance.gate.entropy.witnesses import biased_flaw
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.exhaustive.extent import USUAL_INPUTS, longest_within, with_pairs
from fairdie_conformance.gate.machines.field import TooMuchWorkError
from fairdie_conformance.gate.machines.planning import claims_every_length, has_machine
from fairdie_conformance.gate.method import Coverage
from fairdie_conformance.reports import bound_phrases as phrases
from fairdie_conformance.reports.bounds import Bounds
from fairdie_conformance.subjects.command import ImplementationError
from fairdie_conformance.subjects.machine import Machine, NoMachineError

_FIRST_OUTPUT_INPUTS = 2**20
_PROBED_LENGTHS = (24, 32, 48, 64, 96, 128, 256, 512, 1024)
_PROBES = 64
_DEFAULT_DEPTH = 32
_DEEPEST = 512
_LONGEST_WITNESS = 1024
_WITNESS_WORK = 2**27


@dataclass(frozen=True, kw_only=True)
class Worked(Coverage):
    """The lengths at which the lowest level holds, and those that are left to be drawn from."""

    held: tuple[int, ...] = ()
    answered: tuple[int, ...] = ()
    unproved: tuple[int, ...] = ()
    states: int = 0
    every_length: bool = False
    stopped_at: int | None = None
    bounds: list[Bounds] = field(default_factory=list)


def _enter(ledger: Ledger, supply: Supply, length: int, by_default: bool) -> None:
    try:
        ledger.enter(supply.programs(length), by_default)
    except TooLargeError as error:
        ledger.unproved[length] = str(error)
    except NoMachineError as error:
        ledger.unproved[length] = error.fact


def _first_output(examiner: Examiner, supply: Supply, silent_to: int) -> int | None:
    """Find where a subject that was silent begins to answer: from its machine, or by trying."""
    if supply.has_states(1) and isinstance(supply.machines, list):
        return min(filter(None, map(first_output, supply.machines)), default=None)
    listed = longest_within(examiner.claim.model.alphabet, _FIRST_OUTPUT_INPUTS)
    # These inputs lie beyond the claim, so a subject may refuse them.
    with suppress(ImplementationError):
        for length in sorted({*range(silent_to + 1, listed + 1), *_PROBED_LENGTHS}):
            rows = random_rows(examiner, _PROBES, length)
            answers = examiner.ask(f"n{length}-probe", _PROBES, rows.__getitem__)
            if length > silent_to and (examiner.draws(answers).ranges > 1).any():
                return length
    return None


def _fvr(examiner: Examiner, ledger: Ledger, supply: Supply) -> None:
    claim, settings = examiner.claim, examiner.settings
    alphabet = claim.model.alphabet
    usual = with_pairs(USUAL_INPUTS, alphabet)
    longest = longest_within(alphabet, min(usual, settings.max_inputs))
    for length in claim.lengths or range(1, longest + 1):
        # A challenge's questions are all asked, whatever was found.
        if examiner.refuted or (ledger.stopped_at and settings.adaptive):
            return
        _enter(ledger, supply, length, by_default=not claim.lengths)
    is_silent = not (ledger.gave_output or ledger.unproved or examiner.refuted)
    if is_silent and settings.adaptive and not claim.lengths:
        first = _first_output(examiner, supply, longest)
        if first and first > longest:
            _enter(ledger, supply, first, by_default=True)


def _vfr(examiner: Examiner, ledger: Ledger, supply: Supply) -> None:
    claim, settings = examiner.claim, examiner.settings
    widest = with_pairs(settings.max_inputs // 128, claim.model.alphabet)
    if claim.depth is None:
        widest = min(widest, max(USUAL_INPUTS, claim.model.alphabet**2))
    depth, reached = claim.depth or _DEFAULT_DEPTH, 0
    for program, asked in walked(examiner, min(depth, _DEEPEST), widest):
        ledger.enter([program], by_default=not claim.depth)
        supply.asked, reached = supply.asked + asked, program.length
        if examiner.refuted:
            return
    if not claim.depth:
        if ledger.gave_output or not settings.adaptive:
            return
        depth = _first_output(examiner, supply, reached) or reached
    try:
        if depth > _DEEPEST:
            raise TooLargeError(f"levels are worked out to depth {_DEEPEST} at most")
        if depth > reached and not supply.has_states(1):
            raise TooLargeError(phrases.too_many_inputs_text(settings.adaptive))
        for level in range(reached + 1, depth + 1):
            if not examiner.refuted:
                ledger.enter(supply.from_states(level), by_default=False)
    except TooLargeError as error:
        ledger.unproved[depth] = str(error)
    except NoMachineError as error:
        ledger.unproved[depth] = error.fact


def _show_bias(examiner: Examiner, machine: Machine, digits: int) -> None:
    """Look for the first length at which outputs of up to so many digits are biased."""
    claim, work = examiner.claim, 0
    for start in machine.starts:
        for step in islice(unrolled(machine, start, digits), _LONGEST_WITNESS):
            program = step.program()
            diagram = with_source(program, claim.model)
            if program.groups and (some := generic_bias(diagram, claim.sources, examiner.random)):
                worst = most_biased(Search(diagram, claim.sources), examiner.random) or some
                flaw = biased_flaw(examiner, diagram, *worst)
                examiner.note("uniform", replace(flaw, reason="biased-late"))
                return
            if (work := work + diagram.work * len(diagram.starts)) > _WITNESS_WORK:
                return


def _why_not_always(examiner: Examiner, supply: Supply, witness: bool) -> Fact | None:
    """Prove the subject uniform at every length, or say why that was not done."""
    if not supply.has_states(1):
        return phrases.NO_STATES if examiner.settings.adaptive else OfMachine.CANNOT_EXPLORE
    if isinstance(supply.machines, NoMachineError):
        return supply.machines.fact
    for machine in supply.machines:
        try:
            digits = biased_digits(examiner, machine)
        except (TooMuchWorkError, NoMachineError):
            return phrases.TOO_TANGLED
        if digits:
            if witness and machine.letters == machine.alphabet:
                with suppress(TooLargeError):
                    _show_bias(examiner, machine, digits)
            return phrases.not_always_text(examiner.claim)
    if not any(map(first_output, supply.machines)):
        return "no input gives any output"
    supply.states = sum(each.states for each in supply.machines)
    return None


def _holds_always(examiner: Examiner, ledger: Ledger, supply: Supply) -> bool:
    """Try the proof for every length where that is claimed, or would settle a length left open."""
    if claims_every_length(examiner):
        reason = _why_not_always(examiner, supply, witness="uniform" not in examiner.flaws)
        if reason:
            examiner.leave_open(reason)
        return reason is None
    if has_machine(examiner) and ledger.unproved and "uniform" not in examiner.flaws:
        return _why_not_always(examiner, supply, witness=False) is None
    return False


def work_out(examiner: Examiner) -> Worked:
    """Judge every length that can be: from all its answers, or from the subject's states."""
    claim, ledger, supply = examiner.claim, Ledger(examiner), Supply(examiner)
    (_vfr if claim.kind == "vfr" else _fvr)(examiner, ledger, supply)
    always = not examiner.refuted and _holds_always(examiner, ledger, supply)
    unproved = {} if always else ledger.unproved
    if unproved and claim.thresholds:
        reason = next(iter(unproved.values()))
        if isinstance(reason, str):
            reason = phrases.unproved_text(claim, list(unproved), reason)
        examiner.leave_open(reason)
    return Worked(
        length=max([1, *ledger.held]),
        inputs=supply.asked,
        outputs=len(ledger.answered) + always,
        held=tuple(ledger.held),
        answered=tuple(ledger.answered),
        unproved=tuple(unproved),
        states=supply.states,
        every_length=always,
        stopped_at=None if always else ledger.stopped_at,
        bounds=ledger.bounds,
    )
