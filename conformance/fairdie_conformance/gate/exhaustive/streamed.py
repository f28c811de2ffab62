"""Proving the three levels on classes too large to keep their answers, one batch at a time."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.gate.answer_checks import check_ranges
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.exhaustive.balance import (
    Groups,
    Unevenness,
    class_starts,
    positions_of,
    uneven_flaw,
)
from fairdie_conformance.gate.exhaustive.census import Listing
from fairdie_conformance.gate.exhaustive.tally import ClassTally, RangeTally
from fairdie_conformance.gate.exhaustive.whole_classes import (
    compare_ranks,
    greedy_groups,
    low_yield,
    output_bits,
)
from fairdie_conformance.gate.method import Coverage, YieldSums
from fairdie_conformance.subjects.lines import Answer
from fairdie_conformance.subjects.tables import Answers, Rows, joined
from fairdie_conformance.support.activity import tell
from fairdie_conformance.support.errors import UndecidedError

_KEPT_INPUTS = 8


@dataclass(frozen=True)
class _Suspect:
    """Two draws that a class seemed to give unequally often. No `rare` one means a missing one."""

    index: int
    common: Answer
    rare: Answer | None
    members_of_range: int


def _suspect(index: int, tally: RangeTally) -> _Suspect:
    if tally.is_short:
        return _Suspect(index, tally.first_draw, None, tally.total)
    common, rare = ((int(at), tally.span) for at in (tally.counts.argmax(), tally.counts.argmin()))
    return _Suspect(index, common, rare, tally.total)


def _batches(
    examiner: Examiner, label: str, listing: Listing, start: int, count: int
) -> Iterator[tuple[int, Answers]]:
    """Ask `count` members from the position `start`; yield each batch after its own start."""
    at = start
    for answers in examiner.batches(label, count, lambda which: listing.rows_at(start + which)):
        yield at, answers
        at += len(answers.values)
        tell(share=(at - start) / count)


def _recount(examiner: Examiner, listing: Listing, suspect: _Suspect) -> Unevenness:
    """Ask a class once more, to count two draws in full and find inputs that give them."""
    start, size = int(class_starts(listing)[suspect.index]), int(listing.sizes[suspect.index])
    span = suspect.common[1]
    counts = dict.fromkeys(filter(None, (suspect.common, suspect.rare)), 0)
    found: dict[Answer, list[int]] = {draw: [] for draw in counts}
    # So many members cannot give all of one value more, so a missing value is among those.
    seen = np.zeros(0 if suspect.rare else suspect.members_of_range + 1, bool)
    for at, draws in _batches(examiner, "recount", listing, start, size):
        for draw in counts:
            positions = at + positions_of(draws, draw)
            counts[draw] += len(positions)
            found[draw] += positions[: _KEPT_INPUTS - len(found[draw])].tolist()
        values = draws.values[draws.ranges == span]
        seen[values[values < len(seen)].astype(np.intp)] = True
    pair = suspect.common, suspect.rare or (int(seen.argmin()), span)
    excess = counts[pair[0]] - counts.get(pair[1], 0)
    if excess <= 0 or (not suspect.rare and seen.all()):
        raise UndecidedError(
            "a class was uneven, but gave other answers when asked again for a witness; "
            "answers must depend on the input alone"
        )
    evidence = [
        examiner.shown_draw(
            draw, listing.rows_at(np.array(found.get(draw, []), np.intp)), counts.get(draw, 0)
        )
        for draw in pair
    ]
    return Unevenness(suspect.index, pair, evidence, {suspect.index: excess})


class _Count:
    """The count of a listing, class after class. Only the class under way has counters."""

    def __init__(self, listing: Listing) -> None:
        self.ends: list[int] = np.cumsum(listing.sizes).tolist()
        self.index, self.tally = 0, ClassTally(self.ends[0])
        self.groups: list[tuple[int, int, int]] = []
        self.examples: dict[tuple[int, int], tuple[int, Answer]] = {}
        self.suspect: _Suspect | None = None

    def _close_class(self) -> None:
        if uneven := self.tally.uneven_range():
            self.suspect = _suspect(self.index, uneven)
        for span, each in sorted(self.tally.ranges.items()):
            self.groups.append((self.index, span, each.total))
            self.examples[self.index, span] = each.first_position, each.first_draw
        self.index += 1
        following = self.ends[self.index - 1 : self.index + 1]
        self.tally = ClassTally(following[-1] - following[0])

    def add(self, start: int, draws: Answers) -> None:
        """Count the draws of the positions from `start`, up to the end of an uneven class."""
        at, stop = start, start + len(draws.values)
        while at < stop and not self.suspect:
            end = min(self.ends[self.index], stop)
            self.tally.add(at, draws.take(slice(at - start, end - start)))
            if end == self.ends[self.index]:
                self._close_class()
            at = end


def judge_streamed(examiner: Examiner, listing: Listing) -> Coverage:
    """Ask an FVR what `judge_classes` would, and judge it alike, in about a byte per member."""
    inputs, best = int(listing.sizes.sum()), greedy_groups(listing.sizes, examiner.target)
    repeats = examiner.to_repeat("", inputs, listing.length)
    in_order, first_answers = np.sort(repeats), []
    count, outputs = _Count(listing), 0
    for start, draws in _batches(examiner, "", listing, 0, inputs):

        def batch_rows(which: Array, start: int = start) -> Rows:
            return listing.rows_at(start + which)

        check_ranges(examiner, batch_rows, draws)
        if examiner.refuted:
            break
        first, last = np.searchsorted(in_order, [start, start + len(draws.values)])
        if first < last:
            first_answers.append(draws.take(in_order[first:last] - start))
        outputs += int(np.count_nonzero(draws.ranges > 1))
        if "exact" not in examiner.flaws:
            compare_ranks(examiner, listing, draws, best, start)
        count.add(start, draws)
        if count.suspect:
            break
    if first_answers:
        answered = joined(first_answers)
        repeats = repeats[repeats <= in_order[len(answered.values) - 1]]
        examiner.repeat(
            "", listing.rows_at(repeats), answered.take(np.searchsorted(in_order, repeats))
        )
    if count.suspect and not examiner.refuted:
        uneven = _recount(examiner, listing, count.suspect)
        examiner.refute(uneven_flaw(examiner, listing, uneven, whole_level=False))
    coverage = Coverage(
        length=listing.length,
        inputs=inputs,
        classes=len(listing.sizes),
        outputs=outputs,
        output_possible=bool(best.ranges.max() > 1),
    )
    if examiner.refuted:
        return coverage
    groups = Groups(*np.array(count.groups).T)
    flaw = low_yield(examiner, listing, groups, best, lambda *key: count.examples[key])
    examiner.note("optimal", flaw)
    return replace(coverage, sums=YieldSums(inputs, output_bits(groups), output_bits(best)))
