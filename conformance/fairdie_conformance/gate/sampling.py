"""Judging a class too large to list, from uniform draws and from chosen members."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from math import log2
from statistics import median_low

import numpy as np

from fairdie import Target, TypeClass, type_of
from fairdie.model import Symbols
from fairdie.ranking import Ordering
from fairdie_conformance import fast
from fairdie_conformance.filters.lines import NO_WORD, Answer
from fairdie_conformance.filters.reference import reference_answer
from fairdie_conformance.filters.tables import Answers, Rows, as_rows
from fairdie_conformance.gate.census import Listing
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.outcome import Flaw
from fairdie_conformance.gate.statistics import Count, most_surprising, uniformity_counts
from fairdie_conformance.gate.tally import check_ranges
from fairdie_conformance.gate.tree import check_prefixes
from fairdie_conformance.report import Evidence

_FlawMaker = Callable[[str, str, list[Evidence]], Flaw]
_PACED_INPUTS = 64


def _chosen_ranks(examiner: Examiner, size: int, count: int) -> Iterator[tuple[int, Ordering]]:
    """Yield the ends, both sides of block boundaries, and members that lost bits would confuse."""
    ordering = "colex" if examiner.claim.kind == "vfr" else examiner.claim.ordering
    ranks, offset = [0, size - 1], 0
    for term, copies in islice(fast.blocks(size, examiner.target), count):
        ranks += [offset + term - 1, offset + term]
        offset += term * copies
        ranks += [offset - 1, offset]
    for _ in range(count):
        base = examiner.random.below(size)
        ranks += [base + step for step in (0, 1, 2, 2**32, 2**64)]
        yield from (
            (near % size, "lex" if ordering == "colex" else "colex") for near in (base, base + 1)
        )
    yield from ((rank, ordering) for rank in dict.fromkeys(ranks) if rank < size)


def sample_members(examiner: Examiner, type_class: TypeClass, samples: int) -> Rows:
    """Return `samples` independent uniform members, followed by chosen ones."""
    size, alphabet = fast.class_size(type_class), examiner.claim.model.alphabet
    ranks: list[tuple[int, Ordering]] = [
        (examiner.random.below(size), "lex") for _ in range(samples)
    ]
    ranks += _chosen_ranks(examiner, size, min(max(samples // 48, 1), 12))
    return as_rows((fast.unrank(type_class, *each) for each in ranks), alphabet)


def by_answer(rows: Rows, draws: Sequence[Answer]) -> dict[Answer, Rows]:
    """Group the distinct inputs by their answer."""
    groups: defaultdict[Answer, dict[bytes, int]] = defaultdict(dict)
    for at, draw in enumerate(draws):
        groups[draw][rows[at].tobytes()] = at
    return {draw: rows[list(found.values())] for draw, found in groups.items()}


def _greedy_is_unique(target: Target) -> bool:
    """Tell whether only E2's split reaches E2's yield (Theorems 1 and 3)."""
    return target.listed is None or len(target.listed) <= 2


def _check_collisions(
    examiner: Examiner, groups: dict[Answer, Rows], size: int, flaw: _FlawMaker
) -> None:
    """Find certain flaws: answers given more often than any even, or the best, split allows."""
    target = examiner.target
    for draw, rows in groups.items():
        if len(rows) * draw[1] > size:
            message = "the class is too small to give every value of a range as often as this one"
            examiner.refute(flaw("overfull", message, [examiner.shown_draw(draw, rows)]))
        elif _greedy_is_unique(target):
            copies = fast.multiplicity(draw[1], size, target)
            if len(rows) > copies:
                message = (
                    "an answer occurs more often than the best split of the class allows"
                    if copies
                    else "an answer's range is not a term of the best split of the class"
                )
                evidence = [examiner.shown_draw(draw, rows)]
                examiner.outcome.note("optimal", flaw("wrong-block", message, evidence))


def _range_counts(ranges: Counter[int], size: int, target: Target) -> list[Count]:
    """Count, for each of the largest ranges, the draws that fell short of it."""
    trials, counts, smaller = ranges.total(), [], size
    for term, copies in islice(fast.blocks(size, target), 64 if _greedy_is_unique(target) else 1):
        smaller -= term * copies
        if target.listed and not _greedy_is_unique(target) and term > 1:
            # Another split may match E2's yield. E2 loses at most log(term) on each member of the
            # remainder, and a member in a smaller block loses at least (term - runner_up) / term.
            runner_up = max(each for each in target.listed if each < term)
            smaller = min(size, -(-smaller * term.bit_length() * term // (term - runner_up)))
        hits = sum(times for span, times in ranges.items() if span < term)
        # Too few such draws would be no loss, and reads as exactly the expected number.
        short = hits * size > trials * smaller
        expected = (trials * smaller / size, trials * (size - smaller) / size)
        event = f"the range was below the best split's term of {log2(term):.1f} bits"
        counts.append(Count(event, trials, hits, *(expected if short else (hits, trials - hits))))
    return counts


def _check_words(examiner: Examiner, rows: Rows, answers: Answers) -> None:
    """Check where a VFR stops: not before its class is large enough, and not by looking ahead."""
    claim, outcome, length = examiner.claim, examiner.outcome, rows.shape[1]
    paced = rows[:_PACED_INPUTS].tolist()
    stops = [reference_answer(claim, row)[1] or length for row in paced]
    for cut in sorted({median_low(stops), 3 * length // 4, length - 1} - {0, length}):
        prefixes = rows[: 4 * _PACED_INPUTS, :cut]
        short = examiner.ask(f"cut{cut}-", len(prefixes), prefixes.__getitem__)
        check_prefixes(examiner, rows, answers.take(slice(len(prefixes))), cut, short)
    for at, (row, answer) in enumerate(zip(paced, answers.pairs(), strict=False)):
        word = type_of(row[: answer[1]], claim.model)
        if answer != NO_WORD and (size := fast.class_size(word)) < claim.range:
            message = "a word is accepted from a class with fewer members than the range has values"
            evidence = [examiner.shown(answer, rows[[at]])]
            examiner.refute(Flaw("overfull", message, length, evidence, word, size))
    outcome.measured, outcome.optimum = len(paced), sum(stops)
    outcome.achieved = sum(each or length for each in answers.seconds[: len(paced)].tolist())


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
        found = most_surprising(counts, examiner.false_alarm / 2)
        examples = [examiner.shown(answers[at], rows[[at]]) for at in range(min(samples, 3))]
        if found is None:
            return None
        return flaw(reason, f"on uniform draws from one class, {found}", examples, True)

    check_ranges(examiner, Listing(np.array([len(rows)]), rows.__getitem__), draws)
    if is_vfr:
        _check_words(examiner, rows, answers)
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
    ranges = Counter(span for _, span in pairs[:samples])
    outcome.note("optimal", tested("low-yield", _range_counts(ranges, size, target)))
    examiner.compare_with_reference(rows, answers)
