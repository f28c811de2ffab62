"""Judging classes too large to list, from uniform draws and from chosen members."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from math import log2

import numpy as np

from fairdie_conformance.arithmetic import fast, targets
from fairdie_conformance.claims.claim import Level
from fairdie_conformance.findings.answers import OfAnswers
from fairdie_conformance.findings.facts import Fact
from fairdie_conformance.findings.flaws import Flaw, Reason
from fairdie_conformance.gate.answer_checks import check_ranges
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.method import YieldSums
from fairdie_conformance.gate.sampled.bit_counts import bit_counts, fair_bits
from fairdie_conformance.gate.sampled.counts import Counts, most_surprising, pooled
from fairdie_conformance.gate.sampled.linear_relations import linear_relation
from fairdie_conformance.gate.sampled.members import members_of
from fairdie_conformance.gate.sampled.range_counts import (
    crowding_counts,
    greedy_is_unique,
    shortfall_counts,
)
from fairdie_conformance.gate.sampled.samples import Round, Sample, Sampled, Seen
from fairdie_conformance.gate.sampled.value_counts import (
    digit_counts,
    repeat_counts,
    value_counts,
)
from fairdie_conformance.gate.sampled.vfr_stops import check_cuts, check_stops, pace, usual_cuts
from fairdie_conformance.reports.report import Evidence
from fairdie_conformance.subjects.lines import Answer
from fairdie_conformance.subjects.tables import Answers, Rows, overused

SUSPICION = 0.05
"""A count that chance would give this rarely earns its class a second, larger sample."""

_TESTS_OF_A_CLASS = 4  # Skew, crowding, shortfall and a linear relation share its risk.
_BEST_BLOCKS = 64
"""Each block at least halves what is left of a class, so no draw falls in a later one."""
_BATCH_SYMBOLS = 2**21  # Stored challenges are cut into files by this.
_SHOWN_DRAWS = 3


@dataclass(frozen=True)
class _Asked:
    """A sample with its answers, as given and as (r, M). The uniform draws come first."""

    sample: Sample
    size: int
    rows: Rows
    answers: Answers
    draws: list[Answer]

    @property
    def ranges(self) -> list[int]:
        """The ranges of the uniform draws."""
        return [span for _, span in self.draws[: self.sample.draws]]

    def flaw(self, reason: Reason, fact: Fact, evidence: list[Evidence]) -> Flaw:
        return Flaw(reason, fact, self.rows.shape[1], evidence, self.sample.type_class, self.size)


def _certain_flaws(examiner: Examiner, asked: _Asked) -> Iterator[tuple[Level, Flaw]]:
    """Find answers given more often than any even split, or the best one, allows."""
    size, target, spans = asked.size, examiner.claim.ranges, {span for _, span in asked.draws}
    room = {span: size // span for span in spans}
    if found := overused(asked.rows, asked.draws, room):
        fact = OfAnswers.TOO_OFTEN_FOR_ANY_SPLIT
        yield "uniform", asked.flaw("overfull", fact, [examiner.shown_draw(*found)])
    if not greedy_is_unique(target):
        return
    copies = {span: targets.multiplicity(span, size, target) for span in spans}
    stray = next((at for at, draw in enumerate(asked.draws) if not copies[draw[1]]), None)
    if stray is not None:
        fact = OfAnswers.RANGE_OUTSIDE_THE_BEST_SPLIT
        evidence = [examiner.shown_draw(asked.draws[stray], asked.rows[[stray]])]
        yield "optimal", asked.flaw("wrong-block", fact, evidence)
    elif found := overused(asked.rows, asked.draws, copies):
        fact = OfAnswers.TOO_OFTEN_FOR_THE_BEST_SPLIT
        yield "optimal", asked.flaw("wrong-block", fact, [examiner.shown_draw(*found)])


def _by_chance(examiner: Examiner, asked: _Asked, reason: Reason, fact: Fact) -> Flaw:
    places = np.argsort([span == 1 for span in asked.ranges], kind="stable")[:_SHOWN_DRAWS]
    examples = [examiner.shown(asked.answers[at], asked.rows[[at]]) for at in places]
    flaw = asked.flaw(reason, fact, examples)
    return replace(flaw, statistical=True)


def _judge_class(
    examiner: Examiner, asked: _Asked, false_alarm: float, compare: bool
) -> tuple[Seen, list[Counts]]:
    """Judge one class, with `false_alarm` for each of its tests. Return the counts to pool too."""
    ranges, size, target = asked.ranges, asked.size, examiner.claim.ranges
    flaws = list(_certain_flaws(examiner, asked))
    places = [at for at, span in enumerate(ranges) if span > 1]
    outputs, counts, suspicious = [asked.draws[at] for at in places], [], False
    tests: list[tuple[Level, Reason, list[Counts]]] = []
    if outputs and "uniform" not in dict(flaws):
        bits = fair_bits(outputs)
        counts = [
            *bit_counts(bits),
            *value_counts(outputs, asked.answers.second_column[places].tolist()),
            *digit_counts(outputs, target.base),
        ]
        tests.append(("uniform", "skewed", [*counts, *repeat_counts(outputs)]))
        tests.append(("uniform", "crowded", list(crowding_counts(ranges, size))))
    if ranges:
        best = list(islice(targets.blocks(size, target), _BEST_BLOCKS))
        tests.append(("optimal", "low-yield", list(shortfall_counts(ranges, size, target, best))))
    for level, reason, families in tests:
        extreme = most_surprising(families)
        suspicious |= level == "uniform" and bool(extreme.exceeds(SUSPICION))
        if excess := extreme.exceeds(false_alarm):
            flaws.append((level, _by_chance(examiner, asked, reason, excess)))
    if counts and (relation := linear_relation(bits, false_alarm)):
        flaws.append(("uniform", _by_chance(examiner, asked, "linear", relation)))
    for level, flaw in flaws:
        examiner.note(level, flaw)
    failed = {level for level, _ in flaws}
    if compare and not examiner.compare_with_reference(asked.rows, asked.answers):
        failed.add("exact")
    widest = max(span for _, span in asked.draws)
    seen = Seen(asked.sample, size, len(outputs), widest, frozenset(failed), suspicious)
    # Conditions differ from class to class, so counts under them cannot be pooled.
    return seen, [each for each in counts if not each.event.is_conditional]


def _yield_sums(examiner: Examiner, asked: _Asked) -> YieldSums:
    count = asked.sample.draws
    if examiner.claim.rate.stops:
        return pace(examiner, asked.rows[:count], asked.answers)
    best = islice(targets.blocks(asked.size, examiner.claim.ranges), _BEST_BLOCKS)
    optimum = sum(term * copies / asked.size * log2(term) for term, copies in best)
    return YieldSums(count, sum(map(log2, asked.ranges)), count * optimum)


def check_usual_cuts(examiner: Examiner, rows: Rows, answers: Answers) -> None:
    """Ask prefixes of some inputs, if the claim says what their answers must be."""
    if examiner.claim.rate.stops:
        check_cuts(examiner, rows, answers, usual_cuts(examiner, rows, answers))


def judge_samples(
    examiner: Examiner, samples: Sequence[Sample], compare: bool, round: Round
) -> Sampled:
    """Ask samples of one length together, and judge them. A survey also asks inputs again."""
    parts = [members_of(examiner, each) for each in samples]
    rows = np.concatenate(parts)
    answers = examiner.ask_rows("", rows, _BATCH_SYMBOLS)
    if round == "survey":
        examiner.ask_again("", answers, rows.__getitem__)
        check_usual_cuts(examiner, rows, answers)
    return judge_answered(examiner, samples, parts, answers, compare, round)


def judge_answered(
    examiner: Examiner,
    samples: Sequence[Sample],
    parts: Sequence[Rows],
    answers: Answers,
    compare: bool = False,
    round: Round = "bulk",
) -> Sampled:
    """Judge each sample, whose inputs are one of `parts`; `answers` are those of all in turn.

    With `compare`, answers are set against the reference's. A survey also measures the yield.
    """
    rows, draws, surveying = np.concatenate(parts), examiner.draws(answers), round == "survey"
    check_ranges(examiner, rows.__getitem__, draws)
    false_alarm = examiner.false_alarm / (_TESTS_OF_A_CLASS * len(samples))
    seen, counts, sums, start = [], [], YieldSums(), 0
    for sample, part in zip(samples, parts, strict=True):
        places, start = slice(start, start + len(part)), start + len(part)
        size = fast.class_size(sample.type_class)
        asked = _Asked(sample, size, part, answers.take(places), draws.take(places).pairs())
        if surveying and sample.typical and examiner.claim.rate.stops:
            check_stops(examiner, part, asked.answers)
        if examiner.refuted:
            break
        found, poolable = _judge_class(examiner, asked, false_alarm, compare)
        seen.append(found)
        counts += poolable
        if surveying and sample.typical:
            sums += _yield_sums(examiner, asked)
    return Sampled(
        length=rows.shape[1],
        inputs=len(rows),
        outputs=int((draws.ranges > 1).sum()),
        sums=sums,
        round=round,
        seen=seen,
        counts=pooled(counts),
    )
