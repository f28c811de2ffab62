"""Getting programs by asking: every input of a length, or a VFR's tree level by level."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.gate.answer_checks import check_prefixes, check_ranges
from fairdie_conformance.gate.entropy.program import Program, from_table, reduced
from fairdie_conformance.gate.examiner import Examiner, shuffled
from fairdie_conformance.subjects.lines import NO_WORD
from fairdie_conformance.subjects.tables import Answers, Rows, symbol_type

_CONTINUED_SYMBOLS = 2**16


def _counting(alphabet: int, length: int, numbers: Array) -> Rows:
    rows = np.empty((len(numbers), length), symbol_type(alphabet))
    for place in reversed(range(length)):
        numbers, rows[:, place] = np.divmod(numbers, alphabet)
    return rows


def tabled(examiner: Examiner, length: int) -> Program:
    """Ask every input of a length."""
    alphabet = examiner.claim.model.alphabet
    rows_at = partial(_counting, alphabet, length)
    answers = examiner.ask(f"n{length}-", alphabet**length, rows_at)
    examiner.ask_again(f"n{length}-", answers, rows_at)
    check_ranges(examiner, rows_at, answers)
    return from_table(answers, alphabet, length)


def random_rows(examiner: Examiner, count: int, length: int) -> Rows:
    """Return inputs whose symbols are about equally likely."""
    alphabet = examiner.claim.model.alphabet
    words = np.frombuffer(examiner.random.take(4 * count * length), "<u4")
    return np.asarray(words % alphabet, symbol_type(alphabet)).reshape(count, length)


def _children(rows: Rows, alphabet: int) -> Rows:
    symbols = np.tile(np.arange(alphabet, dtype=rows.dtype), len(rows))
    return np.column_stack([np.repeat(rows, alphabet, axis=0), symbols])


def _ask_level(examiner: Examiner, rows: Rows, before: Answers, adaptive: bool) -> Answers:
    """Ask the children of some inputs, which had the answers `before`, and hold them to those."""
    length = rows.shape[1]
    # In counting order, the questions of a full level do not depend on earlier answers.
    order = np.arange(len(rows)) if adaptive else np.lexsort(rows.T[::-1])
    asked = rows[order]
    answers = examiner.ask(f"{length}-", len(rows), asked.__getitem__)
    if length <= 4 or length.bit_count() == 1:
        examiner.ask_again(f"{length}-", answers, asked.__getitem__)
    answers = answers.take(np.argsort(order))
    check_prefixes(examiner, rows, answers, length - 1, before)
    check_ranges(examiner, rows.__getitem__, examiner.draws(answers))
    return answers


def walked(examiner: Examiner, depth: int, widest: int) -> Iterator[tuple[Program, int]]:
    """Yield a VFR cut off at each level, and the inputs asked, until those would pass `widest`.

    A layer's nodes are the undecided inputs, and then the values given so far, which never change.
    Decided inputs are extended too, to see that this is so: in a challenge, all of them.
    """
    alphabet, adaptive = examiner.claim.model.alphabet, examiner.settings.adaptive
    rows, layers = np.zeros((1, 0), symbol_type(alphabet)), []
    answers = Answers(*(np.array([each]) for each in NO_WORD))
    values = answers.values[:0]
    for length in range(1, depth + 1):
        waiting, decided = np.flatnonzero(answers.values < 0), np.flatnonzero(answers.values >= 0)
        if adaptive:
            most = max(_CONTINUED_SYMBOLS // (length * alphabet), 1)
            decided = decided[shuffled(len(decided), examiner.random)[:most]]
        if length > 1 and (len(waiting) if adaptive else len(rows)) * alphabet > widest:
            return
        parents = np.concatenate([waiting, decided])
        rows = _children(rows[parents], alphabet)
        answers = _ask_level(examiner, rows, answers.take(np.repeat(parents, alphabet)), adaptive)
        reached = np.concatenate(
            [answers.values[: len(waiting) * alphabet], np.repeat(values, alphabet)]
        )
        undecided, nodes = int((reached < 0).sum()), np.zeros(len(reached), np.int32)
        nodes[reached < 0] = np.arange(undecided)
        values, places = np.unique(reached[reached >= 0], return_inverse=True)
        nodes[reached >= 0] = undecided + places
        layers.append(nodes.reshape(-1, alphabet))
        endings = np.concatenate([np.full(undecided, NO_WORD[0]), values])
        yield reduced(layers, examiner.draws(Answers(endings, endings))), len(rows)
