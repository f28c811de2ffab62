"""Lengths that cannot be worked out: inputs are drawn from some of the stated sources."""

from collections.abc import Iterable, Sequence, Set
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from itertools import product
from math import log
from typing import ClassVar

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.claims import limits
from fairdie_conformance.claims.claim import Claim, Level
from fairdie_conformance.claims.regions import landmarks, widened
from fairdie_conformance.claims.settings import Settings
from fairdie_conformance.claims.source import Source, initial_states
from fairdie_conformance.findings.flaws import Flaw, Reason
from fairdie_conformance.findings.scopes import Way
from fairdie_conformance.findings.sources import BiasedDraws, OnSource
from fairdie_conformance.gate.answer_checks import check_ranges
from fairdie_conformance.gate.entropy.drawing import drawn
from fairdie_conformance.gate.entropy.figures import figure_of_flaw
from fairdie_conformance.gate.entropy.value_sets import tallies
from fairdie_conformance.gate.entropy.witnesses import on_source
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.method import Coverage, Method, Role, Unit
from fairdie_conformance.gate.sampled.bit_counts import bit_counts, fair_bits
from fairdie_conformance.gate.sampled.class_sample import check_usual_cuts
from fairdie_conformance.gate.sampled.counts import most_surprising
from fairdie_conformance.gate.sampled.linear_relations import linear_relation
from fairdie_conformance.gate.sampled.remainders import ask_together
from fairdie_conformance.gate.sampled.value_counts import digit_counts, repeat_counts, value_counts
from fairdie_conformance.subjects.tables import Answers, Rows

# Stored challenges rest on these. They show a bias of a few in a hundred, in about a second.
_MOST_DRAWS = 2**13
FEWEST_DRAWS = 64
_SYMBOLS = 2**21
_FEWEST_BEYOND = 48


class Drawn(Method[Coverage]):
    way = Way.DRAWS
    role: ClassVar[Role] = "sample"
    basis = "sampled"
    caption = "length {}, drawn from the source"
    takes_chances = True

    def narrowed(self, claim: Claim, flaw: Flaw) -> Claim:
        # Lengths that are not named get draws of their own, which only the whole claim repeats.
        return claim.at(flaw.length) if claim.named_lengths else claim


class DrawnAgainstThreshold(Drawn):
    """Draws may refute a threshold, but they are no ground for a pass."""

    role = "guard"
    levels = ("bounded",)


@dataclass(frozen=True)
class Draws:
    """So many inputs from one source."""

    source: Source
    count: int
    is_beyond: bool = False


def usual_count(settings: Settings, length: int) -> int:
    usual = settings.samples or max(min(_MOST_DRAWS, _SYMBOLS // length), FEWEST_DRAWS)
    return min(usual, limits.SAMPLED_SYMBOLS // length)


def within(claim: Claim, count: int) -> list[Draws]:
    """Return draws at the corners of the intervals, where a bias is mostly largest, and centre."""
    centre, *corners = landmarks(claim.sources)
    return [Draws(each, count) for each in (*corners, centre)]


def beyond(claim: Claim, count: int, length: int) -> list[Draws]:
    """Return fewer draws from wider intervals, out to where most inputs are one long run.

    A bias is a polynomial, so if it shows there, it is not 0 throughout the stated ones either.
    """
    found, fewer = [], max(count // 8, _FEWEST_BEYOND)
    for least in (Fraction(1, 4), Fraction(1, 2 * length)):
        rows = tuple(widened(row, least) for row in claim.sources.rows)
        _, *corners = landmarks(replace(claim.sources, rows=rows))
        found += [Draws(each, fewer, is_beyond=True) for each in corners]
    return found


@dataclass(frozen=True)
class _Sample:
    """The inputs from one source and start, and their draws (r, M)."""

    examiner: Examiner
    where: OnSource
    rows: Rows
    draws: Answers

    def _flaw(self, reason: Reason, fact: BiasedDraws, shown: Array) -> Flaw:
        evidence = [self.examiner.shown_draw(self.draws[at], self.rows[[at]]) for at in shown[:3]]
        return Flaw(reason, fact, self.rows.shape[1], evidence, statistical=True)

    def test_value_sets(self, risk: float) -> None:
        """Count sets of values within each range, from which a flaw can be bounded."""
        examiner, claim = self.examiner, self.examiner.claim
        found = tallies(self.draws, claim)
        # Each tally may err in its own count and in that of its range.
        needed = log(2 * max(len(found), 1) / risk)
        if not (clear := [each for each in found if each.surprise >= needed]):
            return
        widest = max(clear, key=lambda each: round(each.surprise, 6))
        fact = BiasedDraws(self.where, widest.seen)
        examiner.note("uniform", self._flaw("biased", fact, widest.examples))
        input_nats = self.rows.shape[1] * log(claim.model.alphabet)
        for threshold in () if claim.fitted else claim.thresholds:
            flaws = [each.least_flaw(threshold.measure, needed, input_nats) for each in clear]
            if max(flaws) > threshold.flaw:
                tally = clear[flaws.index(max(flaws))]
                reached = figure_of_flaw(threshold.measure, max(flaws), upwards=False)
                fact = BiasedDraws(self.where, tally.seen, (threshold, reached))
                examiner.refute(self._flaw("threshold", fact, tally.examples))

    def test_uniformity(self, risk: float) -> None:
        """Run the tests that draws from a class must pass too."""
        places = np.flatnonzero(self.draws.ranges > 1)
        if "uniform" in self.examiner.flaws or not len(places):
            return
        outputs = self.draws.take(places).pairs()
        bits = fair_bits(outputs)
        counts = [
            *bit_counts(bits),
            *value_counts(outputs, [size for _, size in outputs]),
            *digit_counts(outputs, self.examiner.claim.ranges.base),
            *repeat_counts(outputs),
        ]
        if seen := most_surprising(counts).exceeds(risk / 2) or linear_relation(bits, risk / 2):
            flaw = self._flaw("biased", BiasedDraws(self.where, seen), places)
            self.examiner.note("uniform", flaw)


def sample(examiner: Examiner, length: int, planned: Sequence[Draws]) -> Coverage:
    """Draw inputs of a length from each source, starting in the first state and in the last."""
    claim, inputs, outputs = examiner.claim, 0, 0
    starts = initial_states(claim.model)
    tried = list(product(planned, sorted({0, len(starts) - 1})))
    risk = examiner.false_alarm / (2 * len(tried))
    for number, (each, start) in enumerate(tried, 1):
        rows = drawn(each.source, starts[start], each.count, length, examiner.random)
        answers = examiner.ask_rows(f"{number}-", rows)
        if number == 1:
            examiner.ask_again("", answers, rows.__getitem__)
            if examiner.settings.plan_version >= 3:
                check_usual_cuts(examiner, rows, answers)
        draws = examiner.draws(answers)
        check_ranges(examiner, rows.__getitem__, draws)
        if not examiner.refuted:
            where = replace(on_source(claim.model, each.source, start), is_beyond=each.is_beyond)
            asked = _Sample(examiner, where, rows, draws)
            asked.test_value_sets(risk)
            asked.test_uniformity(risk)
        inputs, outputs = inputs + each.count, outputs + int((draws.ranges > 1).sum())
        if examiner.refuted:
            break
    return Coverage(length=length, inputs=inputs, outputs=outputs)


def sample_prefixes(
    examiner: Examiner, lengths: range, symbols: int, failed: Set[Level]
) -> Coverage:
    """Test the prefixes of one sample at each of many lengths, for gross faults."""
    claim, source = examiner.claim, within(examiner.claim, 0)[0].source
    count = max(symbols // lengths[-1], 2 * FEWEST_DRAWS)
    rows = drawn(source, initial_states(claim.model)[0], count, lengths[-1], examiner.random)
    tables, risk = [rows[:, :each] for each in lengths], examiner.false_alarm / (2 * len(lengths))

    def judge(examiner: Examiner, said: Iterable[Answers]) -> Coverage:
        for table, draws in zip(tables, said, strict=True):
            check_ranges(examiner, table.__getitem__, draws)
            if examiner.refuted:
                break
            _Sample(examiner, on_source(claim.model, source, 0), table, draws).test_uniformity(risk)
        return Coverage(length=lengths[-1], inputs=count * len(lengths))

    return ask_together(examiner, tables, judge, failed)


def draws_unit(claim: Claim, length: int, planned: Sequence[Draws]) -> Unit:
    method = DrawnAgainstThreshold() if claim.thresholds else Drawn()
    work = partial(sample, length=length, planned=planned)
    return Unit(method, length, f"n{length}-drawn", work, optional=not claim.named_lengths)
