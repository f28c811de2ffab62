"""Inputs of 128 lengths in a row, for code that takes a word at a time and then the rest.

The usual long lengths are multiples of every word size, so they never run the code for the rest.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence, Set
from dataclasses import replace
from functools import partial
from itertools import accumulate, pairwise
from typing import get_args

import numpy as np

from fairdie import type_of
from fairdie_conformance.arithmetic.seeded_inputs import FAIR
from fairdie_conformance.claims.claim import Claim, Level
from fairdie_conformance.findings.scopes import Scope, Way
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.exhaustive.balance import check_balance
from fairdie_conformance.gate.exhaustive.continuations import Answered, check_prefixes
from fairdie_conformance.gate.exhaustive.levels import by_class
from fairdie_conformance.gate.exhaustive.walk_limits import USUAL_DEPTH
from fairdie_conformance.gate.method import Coverage, Method, Unit
from fairdie_conformance.gate.record import Record
from fairdie_conformance.gate.sampled import class_choice
from fairdie_conformance.gate.sampled.budget import bulk_symbols, draws_within, is_settled
from fairdie_conformance.gate.sampled.class_sample import judge_answered
from fairdie_conformance.gate.sampled.counts import pooled
from fairdie_conformance.gate.sampled.members import members_of
from fairdie_conformance.gate.sampled.pooling import judge_pools
from fairdie_conformance.gate.sampled.probes import probed
from fairdie_conformance.gate.sampled.samples import Sample
from fairdie_conformance.subjects.batch_text import input_text
from fairdie_conformance.subjects.discard import discarded
from fairdie_conformance.subjects.machine import OffersMachines
from fairdie_conformance.subjects.tables import Answers, Rows, random_rows, symbol_type

WIDEST_WORD = 128
"""So many lengths in a row leave each remainder of any word up to this size."""
_LATEST_START = 2**12
"""From here on, even one input of each length is as much as a whole sample."""
_UNITS = 4
"""Each takes the lengths of one remainder modulo this, so that odd lengths are pooled apart."""
_EACH = WIDEST_WORD // _UNITS
_SHARE_OF_THE_BULK = 8
"""The draws take an eighth of what the longest length gets, so that a check stays as quick."""

_Judge = Callable[[Examiner, Iterable[Answers]], Coverage]


class Remainders(Method[Coverage]):
    """So few draws at a length find only gross faults, and are no ground for a pass."""

    way = Way.REMAINDERS
    role = "guard"
    basis = "sampled"
    caption = "each remainder of a word"
    levels = ("uniform",)
    takes_chances = True

    def scope(self, parts: Sequence[Coverage], claim: Claim) -> Scope:
        lengths = (at for each in parts for at in range(each.length, 0, -_UNITS)[:_EACH])
        return replace(super().scope(parts, claim), lengths=tuple(sorted(lengths)))


def _near_constant(alphabet: int, length: int, with_changes: bool) -> Rows:
    """Return two constant inputs, and all with one other symbol among zeros: whole classes."""
    constant = np.array([[0], [1]]).repeat(length, axis=1)
    rows = np.vstack([constant, np.eye(length if with_changes else 0, length, dtype=np.uint8)])
    return np.asarray(rows * (alphabet - 1), symbol_type(alphabet))


def ask_together(
    examiner: Examiner, tables: Sequence[Rows], judge: _Judge, failed: Set[Level]
) -> Coverage:
    """Ask all lengths in one batch, which saves starting a command for each.

    A subject may rightly take all lines of a batch to be equally long. So if a level seems to fail
    that has not `failed` already, only batches of one length count.
    """
    claim, counts = examiner.claim, [len(each) for each in tables]
    text = b"".join(input_text(each, claim.model.alphabet) for each in tables)
    lengths = np.repeat([each.shape[1] for each in tables], counts)
    if not examiner.settings.batch and (mixed := examiner.ask_mixed(text, lengths)):
        trial, answers = replace(examiner, flaws={}), discarded(mixed[0], claim)
        ends = pairwise(accumulate(counts, initial=0))
        found = judge(trial, (answers.take(slice(*each)) for each in ends))
        if trial.flaws.keys() <= failed:
            return found
    apart = (examiner.ask_rows(f"{each.shape[1]}-", each) for each in tables)
    return judge(examiner, apart)


def _judge_classes(
    samples: Sequence[Sample], tables: Sequence[Rows], examiner: Examiner, said: Iterable[Answers]
) -> Coverage:
    """Judge each table: the draws of its sample, and the whole classes that follow them."""
    parts = []
    for sample, rows, answers in zip(samples, tables, said, strict=True):
        drawn, listed = slice(sample.draws), slice(sample.draws, None)
        order, listing = by_class(examiner.claim, rows[listed])
        check_balance(examiner, listing, answers.take(listed).take(order), whole=False)
        parts.append(judge_answered(examiner, [sample], [rows[drawn]], answers.take(drawn)))
        if examiner.refuted:
            break
    if counts := pooled(each for part in parts for each in part.counts):
        judge_pools(examiner, {tuple(each.length for each in parts): counts})
    return Coverage(length=parts[-1].length, inputs=sum(map(len, tables)))


def _sample_lengths(
    examiner: Examiner, lengths: range, symbols: int, failed: Set[Level]
) -> Coverage:
    """Spend about so many symbols on each length's draws, and at most twice that on its classes."""
    model, settings = examiner.claim.model, examiner.settings
    skewed = class_choice.styles(model, settings.seed)[1]
    source = class_choice.source_input(model, settings.seed, lengths[-1], skewed)
    samples, tables = [], []
    for length in lengths:
        draws = max(draws_within(symbols, length), 1)
        sample = Sample(type_of(source[:length], model), min(draws, settings.samples or draws))
        listed = _near_constant(model.alphabet, length, with_changes=length**2 <= 2 * symbols)
        samples.append(sample)
        tables.append(np.vstack([members_of(examiner, sample), listed]))
    examiner.false_alarm /= len(lengths) + 1  # The lengths are tested apart, and then together.
    return ask_together(examiner, tables, partial(_judge_classes, samples, tables), failed)


def _cut_lengths(examiner: Examiner, lengths: range, symbols: int, failed: Set[Level]) -> Coverage:
    """See that a VFR answers the prefixes of some inputs as its answers to the whole imply."""
    alphabet, count = examiner.claim.model.alphabet, max(draws_within(symbols, lengths[-1]), 2)
    rows = random_rows(examiner.random, alphabet, count, lengths[-1] + 1)
    for row in rows[::2]:  # A constant start puts the end of a short word among these lengths.
        row[: examiner.random.below(lengths[-1])] = 0
    whole = Answered(rows, examiner.ask_rows("", rows))

    def judge(examiner: Examiner, said: Iterable[Answers]) -> Coverage:
        for length, short in zip(lengths, said, strict=True):
            check_prefixes(examiner, whole, length, short)
        return Coverage(length=lengths[-1], inputs=count * len(lengths))

    return ask_together(examiner, [rows[:, :each] for each in lengths], judge, failed)


def _units(record: Record, start: int, work: Callable[..., Coverage]) -> Iterator[Unit]:
    claim, settings = record.claim, record.settings
    # A design reads one sample after another, so it has no code for the rest.
    is_moot = is_settled(record) or isinstance(record.implementation, OffersMachines)
    if is_moot or claim.named_lengths or settings.plan_version < 3:
        return
    failed = {each for each in get_args(Level) if record.fails(each)}
    symbols = bulk_symbols(record) // (_SHARE_OF_THE_BULK * WIDEST_WORD)
    start = min(start, _LATEST_START)
    for first in range(start, start + _UNITS):
        lengths = range(first, start + WIDEST_WORD, _UNITS)
        each = partial(work, lengths=lengths, symbols=symbols, failed=failed)
        yield Unit(Remainders(), lengths[-1], f"rest{first}", each, optional=settings.adaptive)


def fvr_units(record: Record, work: Callable[..., Coverage] = _sample_lengths) -> Iterator[Unit]:
    """Begin past one word of the widest kind, and where there is output."""
    start = max(WIDEST_WORD, 2 * (probed(record).usual_output or 0)) + 1
    return _units(record, start, work)


def vfr_units(record: Record) -> Iterator[Unit]:
    """Take the lengths around where fair inputs get their answers."""
    stop = probed(record).stops.get(FAIR, 0)
    return _units(record, max(stop - WIDEST_WORD // 2, USUAL_DEPTH) + 1, _cut_lengths)
