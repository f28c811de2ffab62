"""Lengths with too many inputs to ask quickly: judged from the subject's states, if it has any."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from fairdie_conformance.claims.source import PARAMETERS, free_parameters
from fairdie_conformance.findings.facts import Fact
from fairdie_conformance.findings.sources import NotCertified, OfSources
from fairdie_conformance.gate.entropy.every_length import biased_digits
from fairdie_conformance.gate.entropy.from_states import States
from fairdie_conformance.gate.entropy.hashes import looks_like_a_hash
from fairdie_conformance.gate.entropy.judged_lengths import JudgedLengths, Worked
from fairdie_conformance.gate.entropy.program import TooLargeError
from fairdie_conformance.gate.entropy.tables import judge_table, longest_table
from fairdie_conformance.gate.entropy.tree import DEEPEST
from fairdie_conformance.gate.entropy.witnesses import replay_witness
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.subjects.machine import NoMachineError


def _is_always_uniform(examiner: Examiner, states: States) -> bool:
    """Try the proof for every length. If it fails, the lengths in question may still hold."""
    with suppress(NoMachineError):
        if "uniform" not in examiner.flaws and states.first_output:
            return not any(biased_digits(examiner, each) for each in states.machines)
    return False


def _from_states(judged: JudgedLengths, states: States, length: int, listed: int) -> None:
    claim = judged.examiner.claim
    if not claim.source and free_parameters(claim.model) > PARAMETERS:
        raise TooLargeError(OfSources.TOO_MANY_STATES)
    if claim.rate.stops and length > DEEPEST:
        raise TooLargeError(OfSources.TOO_DEEP)
    for each in range(listed + 1 if claim.rate.stops else length, length + 1):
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


def _forget_other_lengths(examiner: Examiner, states: States) -> None:
    """Explore, and drop any flaw that this meets at a length which is not claimed."""
    claim = examiner.claim
    if claim.named_lengths and not states.machines and examiner.refuted:
        length = examiner.flaws[claim.levels[0]].length
        if length not in (claim.lengths or range(1, claim.named_lengths[0] + 1)):
            examiner.flaws.clear()


def judge_all(judged: JudgedLengths, states: States, lengths: Sequence[int], listed: int) -> Worked:
    """The proof for every length is the quicker way, but it has no figures for a threshold."""
    examiner, claim = judged.examiner, judged.examiner.claim
    if has_states := states.are_known(min([*lengths, *judged.left], default=1)):
        _forget_other_lengths(examiner, states)
    always = has_states and not claim.thresholds and _is_always_uniform(examiner, states)
    for length in lengths:
        if not (always or examiner.refuted):
            _judge(judged, states, length, listed)
    if has_states and claim.thresholds and judged.left:
        always = _is_always_uniform(examiner, states)
    if always:
        count = sum(each.states for each in states.machines)
        return replace(judged.worked(), outputs=1, left={}, states=count, every_length=True)
    if judged.left and claim.thresholds:
        left, why = tuple(sorted(judged.left)), judged.left[min(judged.left)]
        if why is OfSources.TOO_MANY_INPUTS and looks_like_a_hash(examiner, left[0]):
            why = OfSources.LIKE_A_HASH
        examiner.leave_open(NotCertified(left, why) if isinstance(why, OfSources) else why)
    if claim.narrowed or judged.held or judged.bounds:
        return replace(judged.worked(), states=states.count)
    examiner.assumptions.clear()  # Nothing rests on the tokens.
    return Worked(length=0)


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
