"""Lengths with too many inputs to ask quickly: judged from the subject's states, if it has any."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.claims.source import PARAMETERS, free_parameters
from fairdie_conformance.findings.facts import Fact
from fairdie_conformance.findings.sources import NotCertified, OfSources
from fairdie_conformance.gate.entropy.from_states import States
from fairdie_conformance.gate.entropy.hashes import looks_like_a_hash
from fairdie_conformance.gate.entropy.judged_lengths import JudgedLengths, Worked
from fairdie_conformance.gate.entropy.program import TooLargeError
from fairdie_conformance.gate.entropy.tables import judge_table, longest_table
from fairdie_conformance.gate.entropy.tree import DEEPEST
from fairdie_conformance.gate.entropy.witnesses import replay_witness
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.machines.planning import judge_by_counts
from fairdie_conformance.subjects.machine import NoMachineError


def _from_states(judged: JudgedLengths, states: States, length: int, listed: int) -> None:
    claim = judged.examiner.claim
    even_below = 0 if claim.thresholds else states.even_below
    for each in range(listed + 1 if claim.rate.stops else length, length + 1):
        if each < even_below:
            judged.hold(each, gives_output=each >= (states.first_output or 0))
            continue
        if not claim.source and free_parameters(claim.model) > PARAMETERS:
            raise TooLargeError(OfSources.TOO_MANY_STATES)
        # A bias at a lesser depth refutes a greater one, and is worth a look if one is known.
        if claim.rate.stops and (each if even_below else length) > DEEPEST:
            raise TooLargeError(OfSources.TOO_DEEP)
        programs = states.programs(each)
        if judged.examiner.refuted:
            return
        judged.judge(programs)
        replay_witness(judged.examiner)
        if claim.rate.stops and judged.left:
            judged.left[length] = judged.left[min(judged.left)]
            return


def _judge(judged: JudgedLengths, states: States, length: int, listed: int) -> None:
    """Work from states, or failing that from all answers, or else note why neither can be had."""
    examiner, claim = judged.examiner, judged.examiner.claim
    obstacle: Fact = OfSources.TOO_MANY_INPUTS_FOR_A_CHALLENGE
    if examiner.settings.adaptive:
        obstacle = OfSources.TOO_MANY_INPUTS
    if states.are_known(length):
        try:
            _from_states(judged, states, length, listed)
            return
        except (TooLargeError, NoMachineError) as error:
            obstacle = error.fact
    can_ask = not claim.rate.stops and length <= longest_table(claim, examiner.settings)
    if can_ask and claim.is_stated and not examiner.refuted:
        judge_table(judged, length)
    else:
        judged.left[length] = obstacle


def _is_claimed(claim: Claim, length: int) -> bool:
    return not claim.named_lengths or length in (
        claim.lengths or range(1, claim.named_lengths[0] + 1)
    )


def _forget_other_lengths(examiner: Examiner) -> None:
    """Drop a flaw that was met at a length which is not claimed."""
    claim = examiner.claim
    if examiner.refuted and not _is_claimed(claim, examiner.flaws[claim.levels[0]].length):
        examiner.flaws.clear()


def _count_a_class(examiner: Examiner, states: States) -> None:
    """Refute by one uneven class, where a biased length has too many outputs to add up."""
    claim = examiner.claim
    # A VFR's bias may lie at any depth up to the claimed one.
    may_be_claimed = (
        _is_claimed(claim, states.even_below) if states.even_below else claim.rate.stops
    )
    if states.is_biased and may_be_claimed and not claim.narrowed:
        for found in states.found:
            with suppress(NoMachineError):
                if not examiner.refuted:
                    judge_by_counts(examiner, found)
                    _forget_other_lengths(examiner)


def judge_all(judged: JudgedLengths, states: States, lengths: Sequence[int], listed: int) -> Worked:
    """The proof for every length is the quicker way, but it has no figures for a threshold."""
    examiner, claim = judged.examiner, judged.examiner.claim
    has_states = states.are_known(min([*lengths, *judged.left], default=1))
    if has_states and not states.machines:
        _forget_other_lengths(examiner)
    always = has_states and not claim.thresholds and states.is_biased is False
    for length in lengths:
        if not (always or examiner.refuted):
            _judge(judged, states, length, listed)
    if has_states and claim.thresholds and judged.left:
        always = states.is_biased is False
    if always:
        return replace(judged.worked(), outputs=1, left={}, states=states.count, every_length=True)
    if judged.left and has_states:
        _count_a_class(examiner, states)
    obstacle: Fact | None = None
    if judged.left and claim.thresholds:
        left, why = tuple(sorted(judged.left)), judged.left[min(judged.left)]
        if why is OfSources.TOO_MANY_INPUTS and looks_like_a_hash(examiner, left[0]):
            why = OfSources.LIKE_A_HASH
        examiner.leave_open(NotCertified(left, why) if isinstance(why, OfSources) else why)
    elif judged.left and has_states:
        obstacle = OfSources.BIASED_ELSEWHERE if states.is_biased else judged.left[min(judged.left)]
    if claim.narrowed or judged.held or judged.bounds or examiner.refuted:
        return replace(judged.worked(), states=states.count, obstacle=obstacle)
    examiner.assumptions.clear()  # Nothing rests on the tokens.
    return Worked(length=0, obstacle=obstacle)


def judge_lengths(
    examiner: Examiner, lengths: Sequence[int], listed: int, left: Mapping[int, Fact]
) -> Worked:
    """Judge lengths past `listed`. `left` are those that were asked, but could not be judged."""
    return judge_all(JudgedLengths(examiner, left=dict(left)), States(examiner), lengths, listed)


def judge_first_output(examiner: Examiner, probed: int | None, listed: int) -> Worked:
    """Judge the length at which a subject that was silent up to `listed` begins to answer."""
    states = States(examiner)
    first = states.first_output if states.are_known(listed) and states.machines else probed
    lengths = [first] if first and first > listed else []
    return judge_all(JudgedLengths(examiner), states, lengths, listed)
