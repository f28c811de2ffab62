"""Several levels of a VFR's tree in one batch, whose lines are all as long as the last level.

An answer says how many symbols it consumed, so it also answers for every prefix of its line. The
lines need only pass through each input of each level. Where the subject's tree has been G1's so
far, G1 predicts those inputs, and one line for each predicted word will do. Otherwise the undecided
inputs are extended in every way. A prediction only chooses lines; the answers are all that counts.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.exhaustive.continuations import Answered, refute_reading_ahead
from fairdie_conformance.gate.exhaustive.levels import extended, g1_decides
from fairdie_conformance.subjects.tables import Answers, Rows, random_rows

# The symbols of a stride. One that fans out gets fewer, as many of its lines share a word.
_PREDICTED_SYMBOLS = 2**19
_FANNED_SYMBOLS = 2**17


@dataclass(frozen=True)
class Stride:
    """Lines that continue the `undecided` inputs. `parents` gives the one that each continues."""

    undecided: Rows
    lines: Rows
    parents: Array


def stride_end(examiner: Examiner, start: int) -> int:
    """Choose the furthest that a stride may go: an odd length, or the next power of two.

    A subject that depends on the length of its line most likely does so at one kind or the other.
    """
    odd = (start + 1 + start // 4 + examiner.random.below(start // 4 + 1)) | 1
    return min(odd, 1 << start.bit_length())


def plan_stride(examiner: Examiner, undecided: Rows, end: int, predict: bool) -> Stride:
    """Choose lines for at least one level, and for as many up to `end` as a batch has room for."""
    claim, alphabet = examiner.claim, examiner.claim.model.alphabet
    room = _PREDICTED_SYMBOLS if predict else _FANNED_SYMBOLS
    rows, parents = extended(undecided, alphabet), np.tile(np.arange(len(undecided)), alphabet)
    words: list[Rows] = []
    parents_of_words: list[Array] = []
    while (length := rows.shape[1]) < end:
        decided = g1_decides(claim, rows) if predict else np.zeros(len(rows), bool)
        lines = sum(map(len, words)) + decided.sum() + (~decided).sum() * alphabet
        if lines * (length + 1) > room:
            break
        words.append(rows[decided])
        parents_of_words.append(parents[decided])
        rows, parents = extended(rows[~decided], alphabet), np.tile(parents[~decided], alphabet)
    padded = [
        np.hstack([each, random_rows(examiner.random, alphabet, len(each), length - each.shape[1])])
        for each in words
    ]
    all_parents = np.concatenate([*parents_of_words, parents])
    return Stride(undecided, np.concatenate([*padded, rows]), all_parents)


def levels_of(
    examiner: Examiner, stride: Stride, answers: Answers
) -> Iterator[tuple[Rows, Answered]]:
    """Yield each level's inputs, and a line through each with its answer.

    This ends early at a level that the lines miss a part of, or on which two of them disagree.
    """
    alphabet, asked = examiner.claim.model.alphabet, Answered(stride.lines, answers)
    # `live` numbers the lines that are undecided so far, and `parents` their prefixes.
    undecided, live, parents = stride.undecided, np.arange(len(stride.lines)), stride.parents
    for length in range(undecided.shape[1] + 1, stride.lines.shape[1] + 1):
        children = extended(undecided, alphabet)
        child_of_line = stride.lines[live, length - 1].astype(np.intp) * len(undecided) + parents
        reached, firsts = np.unique(child_of_line, return_index=True)
        if len(reached) < len(children):
            return
        implied = answers.take(live).cut_off(length)
        if (at := implied.first_difference(implied.take(firsts[child_of_line]))) is not None:
            pair = (asked.line(live[each]) for each in (firsts[child_of_line[at]], at))
            refute_reading_ahead(examiner, *pair)
            return
        yield children, asked.take(live[firsts])
        line_waits = implied.values < 0
        child_waits = line_waits[firsts]
        undecided, live = children[child_waits], live[line_waits]
        parents = (np.cumsum(child_waits) - 1)[child_of_line[line_waits]]
