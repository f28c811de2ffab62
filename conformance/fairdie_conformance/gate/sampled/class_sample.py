"""Judging a class too large to list, from uniform draws and from chosen members."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from math import log2
from typing import get_args

from fairdie import TypeClass, type_of
from fairdie.model import Symbols
from fairdie.ranking import Ordering
from fairdie_conformance.arithmetic import fast
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.exhaustive.balance import check_ranges
from fairdie_conformance.gate.outcome import Flaw
from fairdie_conformance.gate.sampled.range_counts import (
    crowding_counts,
    greedy_is_unique,
    shortfall_counts,
)
from fairdie_conformance.gate.sampled.value_counts import Count, most_surprising, uniformity_counts
from fairdie_conformance.gate.sampled.vfr_stops import check_words
from fairdie_conformance.reports.report import Evidence
from fairdie_conformance.subjects.lines import Answer
from fairdie_conformance.subjects.tables import Rows, as_rows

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


def by_answer(rows: Rows, draws: Sequence[Answer]) -> dict[Answer, Rows]:
    """Group the distinct inputs by their answer."""
    groups: defaultdict[Answer, dict[bytes, int]] = defaultdict(dict)
    for at, draw in enumerate(draws):
        groups[draw][rows[at].tobytes()] = at
    return {draw: rows[list(found.values())] for draw, found in groups.items()}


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
                examiner.outcome.note("optimal", flaw("wrong-block", message, evidence))


def judge_sample(examiner: Examiner, member: Symbols, samples: int) -> None:
    """Judge the class of `member`."""
    claim, outcome, target = examiner.claim, examiner.outcome, examiner.target
    type_class = type_of(member, claim.model)
    size, rows = fast.class_size(type_class), sample_members(examiner, type_class, samples)
    answers = examiner.ask_twice("", rows)
    draws = examiner.draws(answers)
    pairs, is_vfr = draws.pairs(), claim.kind == "vfr"
    best = list(islice(fast.blocks(size, target), 64))
    outcome.inputs, outcome.classes, outcome.output_possible = len(rows), 1, best[0][0] > 1
    outcome.outputs = sum(span > 1 for _, span in pairs)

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
        check_words(examiner, rows, answers)
    else:
        outcome.measured = samples
        outcome.achieved = sum(log2(span) for _, span in pairs[:samples])
        outcome.optimum = samples * sum(term * copies / size * log2(term) for term, copies in best)
    _check_collisions(examiner, by_answer(rows, pairs), size, flaw)
    if examiner.refuted:
        return
    seconds = answers.seconds[:samples].tolist()
    numbers = {each: number for number, each in enumerate(sorted(set(seconds), reverse=True), 1)}
    groups = [
        f"consumed = {each}" if is_vfr else f"range number {numbers[each]}" for each in seconds
    ]
    examiner.refute(tested("skewed", uniformity_counts(pairs[:samples], groups)))
    ranges = [span for _, span in pairs[:samples]]
    examiner.refute(tested("crowded", list(crowding_counts(ranges, size))))
    outcome.note("optimal", tested("low-yield", list(shortfall_counts(ranges, size, target))))
    examiner.compare_with_reference(rows, answers)
