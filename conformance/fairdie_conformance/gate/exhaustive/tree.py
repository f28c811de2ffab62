"""Proving a VFR level by level, extending only the inputs that it has not decided."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from fairdie_conformance.gate.examiner import Examiner, shuffled
from fairdie_conformance.gate.exhaustive.balance import check_balance, class_of, class_starts
from fairdie_conformance.gate.exhaustive.census import Listing, run_starts, signatures
from fairdie_conformance.gate.outcome import Flaw
from fairdie_conformance.gate.sampled.vfr_stops import check_prefixes
from fairdie_conformance.reports.report import Failure
from fairdie_conformance.subjects.lines import NO_WORD, spell_fraction
from fairdie_conformance.subjects.tables import Answers, Array, Rows, joined, symbol_type

_CONTINUED_SYMBOLS = 2**16
_LEVEL_SYMBOLS = 2**24


def _extended(rows: Rows, alphabet: int) -> Rows:
    """Append each symbol to each row. Rows in colex order stay in it."""
    symbols = np.repeat(np.arange(alphabet, dtype=rows.dtype), len(rows))
    return np.column_stack([np.tile(rows, (alphabet, 1)), symbols])


def _judge_level(examiner: Examiner, rows: Rows, answers: Answers) -> int:
    """Judge the children of the undecided inputs; return how many an optimal VFR would leave."""
    outcome, span, length = examiner.outcome, examiner.claim.range, rows.shape[1]
    kinds = signatures(rows, examiner.claim.model)
    order = np.argsort(kinds, kind="stable")
    rows, answers = rows[order], answers.take(order)
    listing = Listing(np.diff(run_starts(kinds[order]), append=len(rows)), rows.__getitem__)
    outcome.classes += len(listing.sizes)
    # All earlier levels were even, so this one holds the whole bias of the truncated generator.
    if check_balance(examiner, listing, examiner.draws(answers), whole=True) is None:
        return 0
    starts, modulus = class_starts(listing), min(span, len(rows) + 1)
    left = np.add.reduceat((answers.values < 0).astype(np.int64), starts)
    # The undecided number |T| modulo M in any even dictionary (Lemma 6), so fewer than M is best.
    for index in np.flatnonzero(left >= modulus)[:1]:
        members = slice(starts[index], starts[index] + listing.sizes[index])
        waiting = rows[members][answers.values[members] < 0]
        message = (
            f"a class leaves {left[index]} inputs undecided where {left[index] % span} would do"
        )
        evidence = [examiner.shown(NO_WORD, waiting, len(waiting))]
        type_class = class_of(examiner, listing, starts[index])
        outcome.note("optimal", Flaw("low-yield", message, length, evidence, type_class))
    if "exact" not in outcome.flaws:
        # The tree so far is G1's, and each class is in colex order, so G1's next step applies.
        place = np.arange(len(rows)) - np.repeat(starts, listing.sizes)
        taken = place < np.repeat(listing.sizes - listing.sizes % modulus, listing.sizes)
        expected = Answers(np.where(taken, place % modulus, NO_WORD[0]), taken * length)
        for at in answers.differ_from(expected)[:1]:
            examiner.note_difference(rows[at], answers[at], expected[at])
    outcome.output_possible |= bool(listing.sizes.max() >= modulus)
    return int((left % modulus).sum())


@dataclass(frozen=True)
class _Decided:
    """Inputs that already have an answer, kept to see that further symbols do not change it."""

    rows: Rows
    answers: Answers

    def take(self, which: Array) -> "_Decided":
        return _Decided(self.rows[which], self.answers.take(which))


def _continued(examiner: Examiner, decided: _Decided, fresh: int, most: int) -> _Decided:
    """Extend decided inputs by every symbol; past `most`, keep a sample, half of it new words."""
    alphabet, count = examiner.claim.model.alphabet, len(decided.rows)
    if count * alphabet <= most:
        return _Decided(_extended(decided.rows, alphabet), joined([decided.answers] * alphabet))
    random, half = examiner.random, most // 2
    new, old = shuffled(fresh, random)[:half], fresh + shuffled(count - fresh, random)[:half]
    kept = decided.take(np.concatenate([new, old]))
    symbols = np.array(random.symbols(alphabet, len(kept.rows)), kept.rows.dtype)
    return _Decided(np.column_stack([kept.rows, symbols]), kept.answers)


def level_fits(inputs: int, length: int, widest: int) -> bool:
    """Tell whether the walk takes on a level of this many inputs."""
    return length == 1 or inputs <= min(widest, _LEVEL_SYMBOLS // length)


def walk_tree(examiner: Examiner, depth: int, widest: int, adaptive: bool) -> None:
    """Walk to `depth`, or until a level has more than `widest` inputs.

    Unless `adaptive`, every input of each level is asked, so that no question depends on an answer.
    """
    outcome, alphabet = examiner.outcome, examiner.claim.model.alphabet
    undecided = np.zeros((1, 0), symbol_type(alphabet))
    nothing = Answers(np.zeros(0, np.int32), np.zeros(0, np.int32))
    decided, fresh, least = _Decided(undecided[:0], nothing), 0, 1
    outcome.measured = 1
    for length in range(1, depth + 1):
        width = len(undecided) * alphabet if adaptive else alphabet**length
        if not level_fits(width, length, widest):
            return
        outcome.achieved += len(undecided) / alphabet ** (length - 1)
        outcome.optimum += least / alphabet ** (length - 1)
        children = _extended(undecided, alphabet)
        most = max(_CONTINUED_SYMBOLS // length, 16) if adaptive else width
        decided = _continued(examiner, decided, fresh, most)
        rows = np.concatenate([children, decided.rows])
        order = np.argsort(rows.view(f"V{length * rows.itemsize}").ravel(), kind="stable")
        asked, label = rows[order], f"{length}-"
        answers = examiner.ask(label, len(asked), asked.__getitem__)
        if length <= 4 or length.bit_count() == 1:
            examiner.ask_again(label, answers, asked.__getitem__)
        answers = answers.take(np.argsort(order))
        waiting = Answers(*(np.full(len(children), each) for each in NO_WORD))
        check_prefixes(examiner, rows, answers, length - 1, joined([waiting, decided.answers]))
        new = answers.take(slice(len(children)))
        least = _judge_level(examiner, children, new)
        if examiner.refuted:
            return
        words = new.values >= 0
        undecided, fresh = children[~words], int(words.sum())
        decided = _Decided(
            np.concatenate([children[words], decided.rows]),
            joined([new.take(words), decided.answers]),
        )
        outcome.length = length
        outcome.inputs += len(rows)
        outcome.outputs += fresh
        if len(rows) == alphabet**length:
            outcome.continued_to = length
        chances = (
            spell_fraction(Fraction(count, alphabet**length)) for count in (len(undecided), least)
        )
        outcome.failure = Failure(length, *chances)
