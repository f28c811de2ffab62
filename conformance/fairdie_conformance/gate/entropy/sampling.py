"""Lengths that cannot be worked out: inputs are drawn from some of the stated sources."""

from dataclasses import replace
from fractions import Fraction
from itertools import product
from math import log

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.claims import limits
from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.claims.source import Source, spell_source
from fairdie_conformance.findings.flaws import Flaw
from fairdie_conformance.findings.scopes import Way
from fairdie_conformance.gate.answer_checks import check_ranges
from fairdie_conformance.gate.entropy.diagram import initial_states
from fairdie_conformance.gate.entropy.drawing import drawn
from fairdie_conformance.gate.entropy.events import radix_of
from fairdie_conformance.gate.entropy.figures import figure_of_flaw
from fairdie_conformance.gate.entropy.regions import landmarks, widened
from fairdie_conformance.gate.entropy.tallies import Tally, least_flaw, tallies
from fairdie_conformance.gate.entropy.witnesses import state_text
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.method import Coverage, Method
from fairdie_conformance.gate.sampled.bit_counts import bit_counts, fair_bits
from fairdie_conformance.gate.sampled.counts import most_surprising
from fairdie_conformance.gate.sampled.value_counts import digit_counts, repeat_counts, value_counts
from fairdie_conformance.reports.bound_phrases import (
    BEYOND,
    on_source_text,
    sampled_miss_text,
)
from fairdie_conformance.subjects.tables import Answers, Rows
from fairdie_conformance.support.text import shortened
from fairdie_conformance.wording.samples import excess_text
from fairdie_conformance.wording.terms import size_text

_DRAWS = 2**13
_SYMBOLS = 2**21


class Drawn(Method[Coverage]):
    way = Way.DRAWS
    role = "sample"
    basis = "sampled"
    caption = "length {}, drawn from the source"
    takes_chances = True

    def narrowed(self, claim: Claim, flaw: Flaw) -> Claim:
        return claim.at(flaw.length)


class DrawnAgainstThreshold(Drawn):
    """Draws may leave uniformity unrefuted, but they never speak for a threshold."""

    levels = ()


def _flaw(examiner: Examiner, rows: Rows, draws: Answers, message: str, shown: Array) -> Flaw:
    evidence = [examiner.shown_draw(draws[at], rows[[at]]) for at in shown[:3]]
    return Flaw("biased", message, rows.shape[1], evidence, statistical=True)


def _tally_text(tally: Tally) -> str:
    return (
        f"{tally.text} in {tally.hits:,} of {tally.trials:,} outputs of range "
        f"{size_text(tally.size)} ({tally.hits / tally.trials:.2%}), "
        f"where uniform output has chance {tally.chance:.3g}"
    )


def _judge_ranges(examiner: Examiner, rows: Rows, draws: Answers, where: str, risk: float) -> None:
    """Count simple events within each range, from which a flaw can be bounded."""
    claim, found = examiner.claim, tallies(draws, radix_of(examiner.claim))
    # Each tally may err in its own count and in that of its range.
    needed = log(2 * max(len(found), 1) / risk)
    if not (clear := [each for each in found if each.surprise >= needed]):
        return
    widest = max(clear, key=lambda each: round(each.surprise, 6))
    message = f"{where}, {_tally_text(widest)}"
    examiner.note("uniform", _flaw(examiner, rows, draws, message, widest.examples))
    input_nats = rows.shape[1] * log(claim.model.alphabet)
    for threshold in () if claim.fitted else claim.thresholds:
        flaws = [least_flaw(threshold.measure, each, needed, input_nats) for each in clear]
        if max(flaws) > threshold.flaw:
            tally = clear[flaws.index(max(flaws))]
            reached = figure_of_flaw(threshold.measure, max(flaws), upwards=False)
            missed = sampled_miss_text(threshold.measure, reached, threshold.text)
            message = f"{where}, {_tally_text(tally)}; {missed}"
            flaw = _flaw(examiner, rows, draws, message, tally.examples)
            examiner.refute(replace(flaw, reason="threshold"))


def _judge_pooled(examiner: Examiner, rows: Rows, draws: Answers, where: str, risk: float) -> None:
    """Run the tests that any uniform draws must pass, which see more but bound nothing."""
    places = np.flatnonzero(draws.ranges > 1)
    if "uniform" in examiner.flaws or not len(places):
        return
    pairs = draws.take(places).pairs()
    extreme = most_surprising(
        [
            *bit_counts(fair_bits(pairs)),
            *value_counts(pairs, [size for _, size in pairs]),
            *digit_counts(pairs, examiner.target.base),
            *repeat_counts(pairs),
        ]
    )
    if excess := extreme.exceeds(risk):
        message = f"{where}, {shortened(excess_text(excess, examiner.claim), 400)}"
        examiner.note("uniform", _flaw(examiner, rows, draws, message, places))


def _sources(claim: Claim, length: int, count: int) -> list[tuple[Source, int, str]]:
    """Return the sources to draw from, each with a number of draws and a remark.

    A bias is mostly largest at corners. It is a polynomial, so if it shows where the intervals are
    widened, it is not 0 throughout them either, and there it is often far easier to see.
    """
    centre, *corners = landmarks(claim.sources)
    found = [(each, count, "") for each in (*corners, centre)]
    if corners and not claim.thresholds:
        for least in (Fraction(1, 4), Fraction(1, 2 * length)):
            rows = tuple(widened(row, least) for row in claim.sources.rows)
            beyond = landmarks(replace(claim.sources, rows=rows))[1:]
            found += [(each, max(count // 8, 48), BEYOND) for each in beyond]
    return found


def sample(examiner: Examiner, length: int) -> Coverage:
    """Draw inputs of a length from each source, starting in the first state and in the last."""
    claim, inputs, outputs = examiner.claim, 0, 0
    usual = examiner.settings.samples or max(min(_DRAWS, _SYMBOLS // length), 64)
    sources = _sources(claim, length, min(usual, limits.SAMPLED_SYMBOLS // length))
    starts = initial_states(claim.model)
    tried = list(product(sources, sorted({0, len(starts) - 1})))
    for number, ((source, count, remark), start) in enumerate(tried, 1):
        rows = drawn(source, starts[start], count, length, examiner.random)
        answers = examiner.ask(f"{number}-", count, rows.__getitem__)
        if number == 1:
            examiner.ask_again("", answers, rows.__getitem__)
        draws = examiner.draws(answers)
        check_ranges(examiner, rows.__getitem__, draws)
        if not examiner.refuted:
            where = on_source_text(spell_source(source), state_text(claim.model, start)) + remark
            for judge in (_judge_ranges, _judge_pooled):
                judge(examiner, rows, draws, where, examiner.false_alarm / (2 * len(tried)))
        inputs, outputs = inputs + count, outputs + int((draws.ranges > 1).sum())
        if examiner.refuted:
            break
    return Coverage(length=length, inputs=inputs, outputs=outputs)
