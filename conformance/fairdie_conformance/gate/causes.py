"""Asking a refuted subject a little more, so that its witness can point at the cause.

Nothing here bears on the verdict.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from math import gcd

import numpy as np

from fairdie import Model, type_of
from fairdie_conformance.arithmetic import targets
from fairdie_conformance.arithmetic.class_draws import draw_members
from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.claims.source import Source, initial_states
from fairdie_conformance.findings.causes import OfCause, Padded, Persistent, StartUp, Truncation
from fairdie_conformance.findings.facts import Fact
from fairdie_conformance.findings.flaws import Flaw
from fairdie_conformance.findings.judgement import Judgement
from fairdie_conformance.gate.entropy.drawing import drawn
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.exhaustive.balance import check_balance
from fairdie_conformance.gate.exhaustive.census import list_shard
from fairdie_conformance.gate.exhaustive.extent import longest_within
from fairdie_conformance.gate.exhaustive.planning import is_enumerated
from fairdie_conformance.gate.record import Record
from fairdie_conformance.gate.sampled.bit_counts import bit_counts, fair_bits
from fairdie_conformance.gate.sampled.class_choice import source_input, styles
from fairdie_conformance.gate.sampled.counts import most_surprising
from fairdie_conformance.gate.sampled.value_counts import value_counts
from fairdie_conformance.subjects.discard import discarded
from fairdie_conformance.subjects.lines import Answer, parse_input
from fairdie_conformance.subjects.tables import Answers, as_rows, symbol_type
from fairdie_conformance.support.errors import InputError, UndecidedError
from fairdie_conformance.support.seeded import Seeded

# These only choose a note on a claim that is refuted already, so they are sized to keep it quick.
_LONG = 128
_LONG_SYMBOLS = 2**18
_LISTED_INPUTS = 2**12
_MOST_DISCARDED = 64
_DOUBT = 1e-6  # A wrong note costs less than a wrong verdict.
_STYLES = 4
_SOURCES = 3
_MOST_TRANSITIONS = 256


def _examiner(record: Record) -> Examiner:
    random = Seeded(record.settings.seed, "causes")
    return Examiner(record.claim, record.implementation, "cause", random, _DOUBT, record.settings)


def _state_notes(examiner: Examiner, flaw: Flaw) -> Iterator[Fact]:
    """Ask the input that got two answers as the only line of new processes."""
    alphabet = examiner.claim.model.alphabet
    row = as_rows([parse_input(flaw.evidence[0].inputs[0].encode(), alphabet)], alphabet)
    alone = {examiner.ask_rows("", row)[0] for _ in range(6)}
    yield OfCause.STATE_SURVIVES if len(alone) == 1 else OfCause.NOT_DETERMINISTIC


def _long_answers(examiner: Examiner, length: int) -> Answers:
    """Ask uniform members of the classes of a few sources."""
    model, seed = examiner.claim.model, examiner.settings.seed
    count, kind = max(_LONG_SYMBOLS // (length * _STYLES), 16), symbol_type(model.alphabet)
    inputs = (source_input(model, seed, length, each) for each in styles(model, seed)[:_STYLES])
    classes = (type_of(each, model) for each in inputs)
    rows = np.concatenate([draw_members(each, count, examiner.random, kind) for each in classes])
    return examiner.draws(examiner.ask_rows("", rows))


def _with_output(draws: Answers) -> list[Answer]:
    return draws.take(draws.ranges > 1).pairs()


def _looks_biased(draws: list[Answer]) -> bool:
    if not draws:
        return False
    counts = [*bit_counts(fair_bits(draws)), *value_counts(draws, [span for _, span in draws])]
    return bool(most_surprising(counts).exceeds(_DOUBT))


def _padding_notes(draws: list[Answer], base: int) -> Iterator[Fact]:
    """Note outputs that come in whole words, begin with any digit, and mostly end in one."""
    width = gcd(*(targets.largest_power(base, span)[1] for span in {span for _, span in draws}))
    firsts = Counter(value * base // span for value, span in draws)
    lasts = Counter(value % base for value, _ in draws)
    if len(draws) >= 64 and (width > 1 or base > 10):
        digit, times = lasts.most_common(1)[0]
        low_bits_stuck = base > 10 and sum(value % 2 for value, _ in draws) < 0.25 * len(draws)
        ends_alike = times > (0.25 + 1 / base) * len(draws) or low_bits_stuck
        if ends_alike and max(firsts.values()) < (0.15 + 1 / base) * len(draws):
            yield Padded(width, 0 if low_bits_stuck else digit)


def _discard_notes(
    record: Record, flaw: Flaw, long: Answers, check: Callable[[Claim], Judgement]
) -> Iterator[Fact]:
    """Find the fewest first digits without which no bias shows, and check without them."""
    claim, base = record.claim, record.claim.target.base or 2
    short = longest_within(claim.model.alphabet, _LISTED_INPUTS)
    if claim.lengths or not is_enumerated(claim, record.settings, short):
        short = flaw.length if flaw.length <= short else 0
    if short:
        listing = list_shard(claim.model, short, claim.ordering, 0)
        listed = _examiner(record).ask("", listing.inputs, listing.rows_at)

    def is_biased(digits: int) -> bool:
        fewer = replace(claim, discard=digits)
        if (
            short
            and check_balance(_examiner(record), listing, discarded(listed, fewer), False) is None
        ):
            return True
        return _looks_biased(_with_output(discarded(long, fewer)))

    # Dropping most of the output would hide any fault.
    usual = targets.largest_power(base, int(np.sort(long.ranges)[len(long.ranges) // 2]))[1]
    most = min(usual // 2, _MOST_DISCARDED)
    if not most or not is_biased(0):
        return
    if is_biased(most):
        yield Persistent(most)
        return
    digits = bisect_left(range(most), True, key=lambda each: not is_biased(each))
    if passed := check(replace(claim, discard=claim.discard + digits, require="uniform")).passed:
        yield StartUp(claim.discard + digits, passed)


def _skewed_sources(model: Model, random: Seeded) -> Iterator[Source]:
    """Yield sources in which each state has a favourite symbol: its last, then seeded ones."""
    alphabet, states = model.alphabet, range(model.alphabet**model.order)
    for number in range(_SOURCES):
        rows = []
        for state in states:
            favourite = random.below(alphabet) if number else state % alphabet
            weights = [1] * alphabet
            weights[favourite] += alphabet * (2 + number)
            rows.append(tuple(Fraction(each, sum(weights)) for each in weights))
        yield tuple(rows)


def _truncation_note(examiner: Examiner, flaw: Flaw) -> Fact:
    """Run a VFR to its end on whole sources, not classes, and see whether a bias is left."""
    model, length = examiner.claim.model, examiner.claim.depth or max(_LONG, 16 * flaw.length)
    if length < 16 * flaw.length or model.alphabet ** (model.order + 1) > _MOST_TRANSITIONS:
        return Truncation(flaw.length)
    start = initial_states(model)[0]
    runs, count = 0, max(2 * _LONG_SYMBOLS // length, 16)
    for source in _skewed_sources(model, examiner.random):
        rows = drawn(source, start, count, length, examiner.random)
        draws = _with_output(examiner.draws(examiner.ask_rows("", rows)))
        # Runs that were cut off here too would bring back the truncation's bias.
        if len(draws) >= 0.99 * count:
            if _looks_biased(draws):
                return OfCause.BIASED_UNTRUNCATED
            runs += len(draws)
    return Truncation(flaw.length, runs)


def _notes(record: Record, flaw: Flaw, check: Callable[[Claim], Judgement]) -> Iterator[Fact]:
    claim, examiner = record.claim, _examiner(record)
    if flaw.reason == "not-repeatable":
        yield from _state_notes(examiner, flaw)
    elif flaw.reason not in ("unbalanced", "overfull", "skewed", "linear"):
        return
    elif claim.rate.stops:
        if flaw.reason == "unbalanced":
            yield _truncation_note(examiner, flaw)
    elif claim.target.base and not claim.estimates_order:
        length = max(claim.lengths or (_LONG, 4 * min(flaw.length, _LONG)))
        long = _long_answers(examiner, length)
        padding = list(_padding_notes(_with_output(long), claim.target.base))
        yield from padding or _discard_notes(record, flaw, long, check)


def explained(
    judgement: Judgement, record: Record, check: Callable[[Claim], Judgement]
) -> Judgement:
    """Add notes to the witness against the lowest level. `check` judges another claim."""
    refutation = judgement.deciding
    if not record.settings.adaptive or not (shown := refutation.counterexample):
        return judgement
    found: list[Fact] = []
    # The subject may break on these further inputs, which changes nothing that was found.
    with suppress(UndecidedError, InputError):
        found.extend(_notes(record, shown.flaw, check))
    flaw = replace(shown.flaw, notes=(*found, *shown.flaw.notes))
    noted = replace(refutation, counterexample=replace(shown, flaw=flaw))
    checks = (noted if each is refutation else each for each in judgement.checks)
    return replace(judgement, checks=tuple(checks))
