"""Judging a class too large to list, from uniform draws and from chosen members."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from math import log2
from typing import get_args

from fairdie import TypeClass, type_of
from fairdie.model import Symbols
from fairdie.ranking import Ordering
from fairdie_conformance.arithmetic import fast
from fairdie_conformance.arithmetic.seeded_inputs import MOST_STATES, MOST_SYMBOLS
from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.claims.settings import Settings
from fairdie_conformance.gate.answer_checks import check_ranges
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.exhaustive.estimated_classes import by_estimate, judge_plug_in
from fairdie_conformance.gate.flaws import Flaw
from fairdie_conformance.gate.method import Coverage, Method, YieldSums
from fairdie_conformance.gate.sampled.range_counts import (
    crowding_counts,
    greedy_is_unique,
    shortfall_counts,
)
from fairdie_conformance.gate.sampled.value_counts import Count, most_surprising, uniformity_counts
from fairdie_conformance.gate.sampled.vfr_stops import check_words
from fairdie_conformance.reports.phrases import lengths_text, silence_text
from fairdie_conformance.reports.report import Evidence
from fairdie_conformance.subjects.lines import Answer
from fairdie_conformance.subjects.tables import Rows, as_rows, by_answer
from fairdie_conformance.support.text import counted

_FlawMaker = Callable[[str, str, list[Evidence]], Flaw]


def _chosen_ranks(examiner: Examiner, size: int, count: int) -> Iterator[int]:
    """Yield the ends, both sides of block boundaries, and members that lost bits would confuse."""
    yield from (0, size - 1)
    offset = 0
    for term, copies in islice(fast.blocks(size, examiner.target), count):
        yield from (offset + term - 1, offset + term)
        offset += term * copies
        yield from (offset - 1, offset)
    for _ in range(count):
        base = examiner.random.below(size)
        yield from (base + step for step in (0, 1, 2**32, 2**64))


def sample_members(examiner: Examiner, type_class: TypeClass, samples: int) -> Rows:
    """Return `samples` independent uniform members, followed by chosen ones in both orderings."""
    size, alphabet = fast.class_size(type_class), examiner.claim.model.alphabet
    ranks: list[tuple[int, Ordering]]
    ranks = [(examiner.random.below(size), "lex") for _ in range(samples)]
    chosen = dict.fromkeys(_chosen_ranks(examiner, size, min(max(samples // 48, 1), 12)))
    ranks += [(rank, each) for rank in chosen if rank < size for each in get_args(Ordering)]
    return as_rows((fast.unrank(type_class, *each) for each in ranks), alphabet)


def _check_collisions(
    examiner: Examiner, groups: dict[Answer, Rows], size: int, flaw: _FlawMaker
) -> None:
    """Find certain flaws: answers given more often than any even, or the best, split allows."""
    target = examiner.target
    for draw, rows in groups.items():
        if len(rows) * draw[1] > size:
            message = "the class is too small to give every value of a range as often as this one"
            examiner.refute(flaw("overfull", message, [examiner.shown_draw(draw, rows)]))
        elif greedy_is_unique(target):
            copies = fast.multiplicity(draw[1], size, target)
            if len(rows) > copies:
                message = (
                    "an answer occurs more often than the best split of the class allows"
                    if copies
                    else "an answer's range is not a term of the best split of the class"
                )
                evidence = [examiner.shown_draw(draw, rows)]
                examiner.note("optimal", flaw("wrong-block", message, evidence))


def judge_sample(examiner: Examiner, member: Symbols, samples: int) -> Coverage:
    """Judge the class of `member`."""
    claim, target = examiner.claim, examiner.target
    type_class = type_of(member, claim.model)
    size, rows = fast.class_size(type_class), sample_members(examiner, type_class, samples)
    answers = examiner.ask_twice("", rows)
    draws = examiner.draws(answers)
    pairs, is_vfr = draws.pairs(), claim.kind == "vfr"
    best = list(islice(fast.blocks(size, target), 64))

    def flaw(
        reason: str, message: str, evidence: list[Evidence], statistical: bool = False
    ) -> Flaw:
        return Flaw(
            reason, message, len(member), evidence, type_class, size, statistical=statistical
        )

    def tested(reason: str, counts: list[Count]) -> Flaw | None:
        found = most_surprising(counts, examiner.false_alarm / 3)
        if found is None:
            return None
        examples = [examiner.shown(answers[at], rows[[at]]) for at in range(min(samples, 3))]
        return flaw(reason, f"on uniform draws from one class, {found}", examples, True)

    check_ranges(examiner, rows.__getitem__, draws)
    if is_vfr:
        sums = check_words(examiner, rows, answers)
    else:
        achieved = sum(log2(span) for _, span in pairs[:samples])
        optimum = samples * sum(term * copies / size * log2(term) for term, copies in best)
        sums = YieldSums(samples, achieved, optimum)
    coverage = Coverage(
        length=len(member),
        inputs=len(rows),
        classes=1,
        outputs=sum(span > 1 for _, span in pairs),
        output_possible=best[0][0] > 1,
        sums=sums,
    )
    _check_collisions(examiner, by_answer(rows, pairs), size, flaw)
    if examiner.refuted:
        return coverage
    seconds = answers.second_column[:samples].tolist()
    numbers = {each: number for number, each in enumerate(sorted(set(seconds), reverse=True), 1)}
    groups = [
        f"consumed = {each}" if is_vfr else f"range number {numbers[each]}" for each in seconds
    ]
    examiner.refute(tested("skewed", uniformity_counts(pairs[:samples], groups)))
    ranges = [span for _, span in pairs[:samples]]
    examiner.refute(tested("crowded", list(crowding_counts(ranges, size))))
    examiner.note(
        "optimal", tested("low-yield", list(shortfall_counts(ranges, size, target, best)))
    )
    examiner.compare_with_reference(rows, answers)
    return coverage


def judge_plug_in_sample(examiner: Examiner, member: Symbols, samples: int) -> Coverage:
    """Judge members of the estimated class of `member`."""
    claim = examiner.claim
    type_class = fast.estimated_type(member, claim.model.alphabet, claim.beta)
    rows = sample_members(examiner, type_class, samples)
    answers = examiner.ask_twice("", rows)
    return judge_plug_in(examiner, rows, answers, by_estimate(claim, rows.tolist()))


class Samples(Method[Coverage]):
    basis = "sampled"
    takes_chances = True

    def doing(self, length: int) -> str:
        return f"length {length}, sampled classes"

    def scope(self, parts: Sequence[Coverage], settings: Settings) -> str:
        inputs = counted(sum(each.inputs for each in parts), "input")
        lengths = lengths_text(self.lengths(parts))
        silence = silence_text(sum(each.outputs for each in parts))
        return f"{inputs} from large classes of {lengths}, seed {settings.seed}{silence}"

    def narrowed(self, claim: Claim, flaw: Flaw) -> Claim:
        return claim if claim.kind == "vfr" else replace(claim, lengths=(flaw.length,))

    def left_out(self, parts: Sequence[Coverage], claim: Claim) -> list[str]:
        omitted = ["other classes of the sampled lengths"]
        if claim.model.alphabet**claim.model.order > MOST_STATES[0]:
            omitted.append(f"long inputs that visit over about {MOST_STATES[0]} states")
        elif claim.model.alphabet > MOST_SYMBOLS:
            omitted.append(f"long inputs with over {MOST_SYMBOLS} different symbols")
        return omitted


class PlugInSamples(Samples):
    takes_chances = False
