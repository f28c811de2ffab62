"""Seeing that a VFR's answer does not depend on what follows the symbols that it consumed."""

from dataclasses import dataclass

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.findings.answers import OfAnswers
from fairdie_conformance.findings.flaws import Flaw
from fairdie_conformance.gate.examiner import Examiner, shuffled
from fairdie_conformance.gate.exhaustive.levels import extended
from fairdie_conformance.subjects.tables import Answers, Rows, joined, random_rows


@dataclass(frozen=True)
class Answered:
    """Lines that were asked, and their answers."""

    rows: Rows
    answers: Answers

    def take(self, which: Array | slice) -> "Answered":
        return Answered(self.rows[which], self.answers.take(which))

    def line(self, index: int) -> "Answered":
        return self.take(slice(index, index + 1))

    def before(self, others: "Answered") -> "Answered":
        rows = np.concatenate([self.rows, others.rows])
        return Answered(rows, joined([self.answers, others.answers]))


def refute_reading_ahead(examiner: Examiner, first: Answered, second: Answered) -> None:
    """Refute with two lines that start alike, as far as one of them consumed, and differ."""
    lines = [each for each in (first, second) if each.rows.size]  # The empty line is never asked.
    evidence = [examiner.shown(each.answers[0], each.rows) for each in lines]
    length = max(each.rows.shape[1] for each in lines)
    examiner.refute(Flaw("reads-ahead", OfAnswers.READS_AHEAD, length, evidence))


def check_prefixes(examiner: Examiner, whole: Answered, cut: int, short: Answers) -> None:
    """Refute answers that disagree with `short`, the answers to the lines' first `cut` symbols."""
    if (at := whole.answers.cut_off(cut).first_difference(short)) is not None:
        prefixes = Answered(whole.rows[:, :cut], short)
        refute_reading_ahead(examiner, prefixes.line(at), whole.line(at))


def _with_other_ends(examiner: Examiner, decided: Answered, length: int) -> Rows:
    """Keep what each line consumed, change the symbol after that, and draw the rest anew."""
    alphabet, consumed = examiner.claim.model.alphabet, decided.answers.consumed[:, None]
    rows = random_rows(examiner.random, alphabet, len(consumed), length)
    shared = min(length, decided.rows.shape[1])
    old, new, place = decided.rows[:, :shared], rows[:, :shared], np.arange(shared)
    np.copyto(new, old, where=place < consumed)
    unchanged = (place == consumed) & (new == old)
    new[unchanged] = (old[unchanged].astype(np.int64) + 1) % alphabet
    return rows


def continued(
    examiner: Examiner, decided: Answered, fresh: int, length: int, most: int
) -> tuple[Rows, Answered]:
    """Continue decided lines to a length; return the new lines, and the old one of each.

    The first `fresh` lines are the newest. Past `most` lines, keep a sample, half of it new.
    """
    alphabet, random = examiner.claim.model.alphabet, examiner.random
    count, one_longer = len(decided.rows), length == decided.rows.shape[1] + 1
    if one_longer and count * alphabet <= most:
        return extended(decided.rows, alphabet), decided.take(np.tile(np.arange(count), alphabet))
    half = most // 2
    new, old = shuffled(fresh, random)[:half], fresh + shuffled(count - fresh, random)[:half]
    kept = decided.take(np.concatenate([new, old]))
    if one_longer:
        return np.hstack([kept.rows, random_rows(random, alphabet, len(kept.rows), 1)]), kept
    return _with_other_ends(examiner, kept, length), kept
