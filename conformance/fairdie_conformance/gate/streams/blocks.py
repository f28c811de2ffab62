"""Certifying a stream by one block, where the subject's states are not known or are too many."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from msgspec import structs

from fairdie import Model
from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.findings.sources import OnSource, Unmet
from fairdie_conformance.findings.streams import BlockMisses
from fairdie_conformance.gate.entropy.diagram import as_floats, with_source
from fairdie_conformance.gate.entropy.figures import figure_of_flaw
from fairdie_conformance.gate.entropy.from_states import States
from fairdie_conformance.gate.entropy.judged_lengths import JudgedLengths, Worked
from fairdie_conformance.gate.entropy.long_lengths import judge_all
from fairdie_conformance.gate.entropy.measures import FLOOR, WORST
from fairdie_conformance.gate.entropy.program import Program
from fairdie_conformance.gate.entropy.taylor import greatest_mean
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.machines.planning import has_machine
from fairdie_conformance.reports.bounds import Bounds, Figure

_ROUNDING = 1e-9
"""Far more than a chance can lose to rounding in a block's layers."""


def from_any_state(claim: Claim) -> Claim:
    """Restarting a subject does not put the source back into the state that is claimed."""
    return replace(claim, model=Model(claim.model.alphabet, claim.model.order, "unknown"))


def _least_chance_of_output(program: Program, claim: Claim) -> float:
    diagram, rows = with_source(program, from_any_state(claim).model), claim.sources.rows
    low, high = (as_floats(tuple(getattr(row, end) for row in rows)) for end in ("low", "high"))
    negated = np.where(program.outcomes.ranges == 1, 0.0, -1.0)[:, None]
    for layer, contexts in zip(diagram.successors[::-1], diagram.contexts[::-1], strict=True):
        negated = greatest_mean(negated[layer], low[contexts], high[contexts])
    return max(float(-negated.max()) * (1 - _ROUNDING), FLOOR)


def _leave_open(examiner: Examiner, block: int, figure: Figure) -> None:
    where = OnSource(figure.source, figure.state)
    examiner.leave_open(BlockMisses(block, where, has_machine(examiner)))


def _given_a_word(examiner: Examiner, bounds: Bounds, programs: Sequence[Program]) -> Bounds:
    """A block's distance is a mean over the silent blocks too, which a stream's words are not."""
    claim, figures = examiner.claim, {each.measure: each for each in bounds.figures}
    comes = min(_least_chance_of_output(each, claim) for each in programs if each.groups)
    figure = figures["distance"]
    flaw = min(figure.certified / comes, WORST["distance"])
    is_missed = any(each.measure == "distance" and flaw > each.flaw for each in claim.thresholds)
    if is_missed and not examiner.open_questions:
        _leave_open(examiner, bounds.length, figure)
    certified = figure_of_flaw("distance", flaw, upwards=True)
    figures["distance"] = structs.replace(figure, certified=certified)
    return structs.replace(bounds, figures=list(figures.values()))


def _as_doubt(examiner: Examiner, trial: Examiner, block: int) -> None:
    """Leave the claim open for a block that misses where the stream need not."""
    flaw = trial.flaws.get("bounded")
    if flaw and isinstance(flaw.fact, Unmet):
        del trial.flaws["bounded"]
        _leave_open(examiner, block, flaw.fact.figure)


def judge_block(examiner: Examiner, block: int) -> Worked:
    """Bound one block from every state of the source.

    It refutes the stream only as its first word: from a claimed state, and if it always has output.
    """
    claim, judged = examiner.claim, JudgedLengths(examiner)
    worked = judge_all(judged, States(examiner), [block], 0)
    if may_be_silent := any(each.outcomes.ranges[0] == 1 for each in judged.programs):
        _as_doubt(examiner, examiner, block)
    if worked.held and claim.model.order and claim.model.state != "unknown":
        trial = replace(examiner, claim=from_any_state(claim), flaws={})
        again = JudgedLengths(trial)
        again.judge(judged.programs)
        _as_doubt(examiner, trial, block)
        worked = replace(again.worked(), inputs=worked.inputs, states=worked.states)
    if worked.held and may_be_silent:
        bounds = (_given_a_word(examiner, each, judged.programs) for each in worked.bounds)
        worked = replace(worked, bounds=tuple(bounds))
    return worked
