"""Proving a VFR level by level, extending only the inputs that it has not decided."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np
from msgspec import structs

from fairdie_conformance.arithmetic.arrays import Array, first_true, run_starts
from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.claims.settings import Settings
from fairdie_conformance.gate.answer_checks import check_prefixes
from fairdie_conformance.gate.examiner import Examiner, shuffled
from fairdie_conformance.gate.exhaustive.balance import check_balance, class_of, class_starts
from fairdie_conformance.gate.exhaustive.census import Listing, signatures
from fairdie_conformance.gate.flaws import Flaw
from fairdie_conformance.gate.method import Coverage, Method, Reach, YieldSums
from fairdie_conformance.reports.phrases import classes_text, silence_text
from fairdie_conformance.reports.report import Failure, Result
from fairdie_conformance.subjects.lines import NO_WORD, spell_fraction
from fairdie_conformance.subjects.tables import Answers, Rows, joined, symbol_type

_CONTINUED_SYMBOLS = 2**16
_LEVEL_SYMBOLS = 2**24


def _extended(rows: Rows, alphabet: int) -> Rows:
    """Append each symbol to each row. Rows in colex order stay in it."""
    symbols = np.repeat(np.arange(alphabet, dtype=rows.dtype), len(rows))
    return np.column_stack([np.tile(rows, (alphabet, 1)), symbols])


@dataclass(frozen=True)
class _Level:
    classes: int
    least_undecided: int
    output_possible: bool


def _judge_level(examiner: Examiner, rows: Rows, answers: Answers) -> _Level | None:
    """Judge the children of the undecided inputs. Return nothing if they are uneven."""
    span, length = examiner.claim.range, rows.shape[1]
    kinds = signatures(rows, examiner.claim.model)
    order = np.argsort(kinds, kind="stable")
    rows, answers = rows[order], answers.take(order)
    listing = Listing(np.diff(run_starts(kinds[order]), append=len(rows)), rows.__getitem__)
    # All earlier levels were even, so this one holds the whole bias of the truncated generator.
    if check_balance(examiner, listing, examiner.draws(answers), whole=True) is None:
        return None
    starts, modulus = class_starts(listing), min(span, len(rows) + 1)
    left = np.add.reduceat((answers.values < 0).astype(np.int64), starts)
    # The undecided number |T| modulo M in any even dictionary (Lemma 6), so fewer than M is best.
    if (index := first_true(left >= modulus)) is not None:
        members = slice(starts[index], starts[index] + listing.sizes[index])
        waiting = rows[members][answers.values[members] < 0]
        message = (
            f"a class leaves {left[index]} inputs undecided where {left[index] % span} would do"
        )
        evidence = [examiner.shown(NO_WORD, waiting, len(waiting))]
        type_class = class_of(examiner, listing, starts[index])
        examiner.note("optimal", Flaw("low-yield", message, length, evidence, type_class))
    if "exact" not in examiner.flaws:
        # The tree so far is G1's, and each class is in colex order, so G1's next step applies.
        place = np.arange(len(rows)) - np.repeat(starts, listing.sizes)
        taken = place < np.repeat(listing.sizes - listing.sizes % modulus, listing.sizes)
        expected = Answers(np.where(taken, place % modulus, NO_WORD[0]), taken * length)
        if (at := answers.first_difference(expected)) is not None:
            examiner.note_difference(rows[at], answers[at], expected[at])
    return _Level(len(starts), int((left % modulus).sum()), bool(listing.sizes.max() >= modulus))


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


@dataclass(frozen=True, kw_only=True)
class Walked(Coverage):
    """A walk down to `length`. Down to `continued_to`, decided inputs were all extended too."""

    continued_to: int = 0
    failure: Failure | None = None


class Tree(Method[Walked]):
    basis = "proved"
    covers_whole_lengths = True

    def doing(self, length: int) -> str:
        return "the tree, level by level"

    def scope(self, parts: Sequence[Walked], settings: Settings) -> str:
        (walk,) = parts
        classes, silence = classes_text(walk.classes), silence_text(walk.outputs)
        return f"every truncation level up to depth {walk.length}, in {classes}{silence}"

    def lengths(self, parts: Sequence[Walked]) -> list[int]:
        return list(range(1, parts[0].length + 1))

    def reach(self, parts: Sequence[Walked]) -> Reach:
        return Reach("proved", f"to depth {parts[0].length}")

    def narrowed(self, claim: Claim, flaw: Flaw) -> Claim:
        return replace(claim, depth=flaw.length)

    def repeatability(self, parts: Sequence[Walked]) -> list[str]:
        depth = parts[0].continued_to
        return [f"no symbol past `consumed` mattered (all tried up to depth {depth})"]

    def measured(self, result: Result, parts: Sequence[Walked]) -> Result:
        return structs.replace(result, failure=parts[0].failure) if result.level else result


def walk_tree(examiner: Examiner, depth: int, widest: int, adaptive: bool) -> Walked:
    """Walk to `depth`, or until a level has more than `widest` inputs.

    Unless `adaptive`, every input of each level is asked, so that no question depends on an answer.
    """
    alphabet = examiner.claim.model.alphabet
    undecided = np.zeros((1, 0), symbol_type(alphabet))
    nothing = Answers(np.zeros(0, np.int32), np.zeros(0, np.int32))
    decided, fresh, least = _Decided(undecided[:0], nothing), 0, 1
    walked = Walked(length=0)
    for length in range(1, depth + 1):
        width = len(undecided) * alphabet if adaptive else alphabet**length
        if not level_fits(width, length, widest):
            break
        # The mean length of a word is the sum, over the levels, of the chance of reading on.
        achieved = walked.sums.achieved + len(undecided) / alphabet ** (length - 1)
        optimum = walked.sums.optimum + least / alphabet ** (length - 1)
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
        level = _judge_level(examiner, children, new)
        if level is None or examiner.refuted:
            break
        least, words = level.least_undecided, new.values >= 0
        undecided, fresh = children[~words], int(words.sum())
        decided = _Decided(
            np.concatenate([children[words], decided.rows]),
            joined([new.take(words), decided.answers]),
        )
        failing, least_failing = (
            spell_fraction(Fraction(count, alphabet**length)) for count in (len(undecided), least)
        )
        walked = Walked(
            length=length,
            inputs=walked.inputs + len(rows),
            classes=walked.classes + level.classes,
            outputs=walked.outputs + fresh,
            output_possible=walked.output_possible or level.output_possible,
            sums=YieldSums(1, achieved, optimum),
            continued_to=length if len(rows) == alphabet**length else walked.continued_to,
            failure=Failure(length, failing, least_failing),
        )
    return walked
