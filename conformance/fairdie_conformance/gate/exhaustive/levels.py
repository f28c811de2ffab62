"""One level of a VFR's tree: the children of the inputs that are still undecided."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array, first_true, run_starts
from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.findings.answers import LeftUndecided
from fairdie_conformance.findings.flaws import Flaw
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.exhaustive.balance import check_balance, class_of
from fairdie_conformance.gate.exhaustive.census import Listing, signatures
from fairdie_conformance.subjects.lines import NO_WORD
from fairdie_conformance.subjects.tables import Answers, Rows


def extended(rows: Rows, alphabet: int) -> Rows:
    """Append each symbol to each row: row i with symbol s is row s * len(rows) + i.

    Rows in colex order stay in it.
    """
    symbols = np.repeat(np.arange(alphabet, dtype=rows.dtype), len(rows))
    return np.column_stack([np.tile(rows, (alphabet, 1)), symbols])


def by_class(claim: Claim, rows: Rows) -> tuple[Array, Listing]:
    """Return the order that puts rows class after class, and their listing in it."""
    kinds = signatures(rows, claim.model)
    order = np.argsort(kinds, kind="stable")
    sizes = np.diff(run_starts(kinds[order]), append=len(rows))
    return order, Listing(sizes, lambda positions: rows[order[positions]])


def _modulus(claim: Claim, listing: Listing) -> int:
    """Return the range, or a machine integer that acts alike on these classes."""
    return min(claim.range, listing.inputs + 1)


def _g1_answers(claim: Claim, listing: Listing) -> Answers:
    """Apply G1's step to classes in colex order: whole rounds of values, and the rest wait."""
    sizes, modulus = listing.sizes, _modulus(claim, listing)
    place = np.arange(sizes.sum()) - np.repeat(listing.starts, sizes)
    taken = place < np.repeat(sizes - sizes % modulus, sizes)
    return Answers(np.where(taken, place % modulus, NO_WORD[0]), taken * listing.length)


def g1_decides(claim: Claim, rows: Rows) -> Array:
    """Tell which rows of a level G1 would decide."""
    order, listing = by_class(claim, rows)
    decided = np.empty(len(rows), bool)
    decided[order] = _g1_answers(claim, listing).values >= 0
    return decided


@dataclass(frozen=True)
class Level:
    """An even level. `like_g1` says that it decides the inputs that G1 would, with any values."""

    classes: int
    least_undecided: int
    output_possible: bool
    like_g1: bool


UNEVEN = Level(classes=0, least_undecided=0, output_possible=True, like_g1=False)
"""Stands for a level that a narrowed claim allows, though it or an earlier one is not even."""

LevelJudge = Callable[[Examiner, Rows, Answers], Level | None]
"""Takes each level in turn: the children of the undecided inputs, as `extended` orders them."""


def judge_level(examiner: Examiner, rows: Rows, answers: Answers) -> Level | None:
    """Judge the children of the undecided inputs. Return nothing if they are uneven."""
    claim, length = examiner.claim, rows.shape[1]
    order, listing = by_class(claim, rows)
    answers = answers.take(order)
    # All earlier levels were even, so this one holds the whole bias of the truncated generator.
    if check_balance(examiner, listing, examiner.draws(answers), whole=True) is None:
        return None
    starts, modulus, waits = listing.starts, _modulus(claim, listing), answers.values < 0
    left = np.add.reduceat(waits.astype(np.int64), starts)
    # The undecided number |T| modulo M in any even dictionary (Lemma 6), so fewer than M is best.
    if (index := first_true(left >= modulus)) is not None:
        members = starts[index] + np.arange(listing.sizes[index])
        waiting = listing.rows_at(members[waits[members]])
        fact = LeftUndecided(int(left[index]), int(left[index] % modulus))
        evidence = [examiner.shown(NO_WORD, waiting, len(waiting))]
        type_class = class_of(examiner, listing, starts[index])
        examiner.note("optimal", Flaw("low-yield", fact, length, evidence, type_class))
    # Until a first difference the tree is G1's, so its next step applies.
    expected = _g1_answers(claim, listing)
    if "exact" not in examiner.flaws and (at := answers.first_difference(expected)) is not None:
        examiner.note_difference(rows[order[at]], answers[at], expected[at])
    return Level(
        classes=len(starts),
        least_undecided=int((left % modulus).sum()),
        output_possible=bool(listing.sizes.max() >= modulus),
        like_g1=np.array_equal(waits, expected.values < 0),
    )
