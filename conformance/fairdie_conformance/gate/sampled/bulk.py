"""Spending the draws where the survey found output, and more where it found something odd."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from fairdie import TypeClass
from fairdie_conformance.gate.method import Unit
from fairdie_conformance.gate.record import Record
from fairdie_conformance.gate.sampled import class_choice
from fairdie_conformance.gate.sampled.budget import (
    bulk_symbols,
    draws_within,
    is_settled,
    worth_comparing,
)
from fairdie_conformance.gate.sampled.class_sample import judge_samples
from fairdie_conformance.gate.sampled.counts import most_surprising, pooled
from fairdie_conformance.gate.sampled.edges import around_ranges, where_output_begins
from fairdie_conformance.gate.sampled.samples import Round, Sample, Samples, Seen
from fairdie_conformance.gate.sampled.scouting import scouted

_UNIT_SYMBOLS = 2**22
_RANGES_TRIED = 4
_SUSPECTS = 3
_SUSPECT_SYMBOLS = 2**22
_SECOND_LOOK = 6
"""A bias that just raised suspicion is all but sure to show in this many times the draws."""
_POOLED_SUSPICION = 1e-3
_POOLED_SECOND_LOOK = 3


def _seen_by_length(record: Record) -> dict[int, list[Seen]]:
    found: dict[int, list[Seen]] = {}
    for part in record.finished(Samples()):
        found.setdefault(part.length, []).extend(part.seen)
    return found


def _packed(samples: Iterable[Sample], length: int) -> Iterator[list[Sample]]:
    """Cut and gather samples into lists that each fill one unit."""
    most = max(draws_within(_UNIT_SYMBOLS, length), 1)
    unit: list[Sample] = []
    for sample in samples:
        for start in range(0, sample.draws, most):
            piece = replace(sample, draws=min(most, sample.draws - start))
            if sum(each.draws for each in unit) + piece.draws > most:
                yield unit
                unit = []
            unit.append(piece)
    if unit:
        yield unit


def _units(round: Round, length: int, samples: Iterable[Sample], compare: bool) -> Iterator[Unit]:
    for number, packed in enumerate(_packed(samples, length), 1):
        work = partial(judge_samples, samples=packed, compare=compare, round=round)
        yield Unit(Samples(), length, f"n{length}-{round.split()[0]}{number}", work)


def _worth_drawing(record: Record, seen: Sequence[Seen]) -> list[Seen]:
    """Return the typical classes, less those that are known to give no output."""
    typical = {each.sample.type_class: each for each in seen if each.sample.typical}
    return [each for each in typical.values() if each.outputs or not record.settings.adaptive]


def _has_edge(seen: Sequence[Seen]) -> bool:
    """Tell whether some large class mostly gave no output, though another class gave some."""
    large = [each for each in seen if each.size >= class_choice.WORD_SIZES[0]]
    held_back = any(2 * each.outputs < each.sample.draws for each in large)
    return held_back and any(each.outputs for each in seen)


def _length_shares(record: Record, lengths: Sequence[int]) -> dict[int, float]:
    """Share the budget among lengths. A VFR's draws count where it stops, an FVR's when longest."""
    stops = [each for each in lengths if each in scouted(record).stops.values()]
    if record.claim.kind == "vfr":
        favoured = dict.fromkeys(stops, 1 / max(len(stops), 1))
    else:
        favoured = dict.fromkeys(lengths[-1:], 1.0)
    return dict.fromkeys(lengths, 0.4 / max(len(lengths), 3)) | favoured


def units(record: Record) -> Iterator[Unit]:
    """Yield the units that draw in bulk, and those that try the subject's edges."""
    settings, compare = record.settings, worth_comparing(record)
    if record.claim.estimates_order or (is_settled(record) and not settings.samples):
        return
    surveyed = _seen_by_length(record)
    chosen = {length: _worth_drawing(record, seen) for length, seen in surveyed.items()}
    shares = _length_shares(record, [length for length, seen in chosen.items() if seen])
    budget = bulk_symbols(record)
    for length, share in shares.items():
        usual = draws_within(int(budget * share), length) // len(chosen[length])
        samples = [
            Sample(
                each.sample.type_class,
                settings.samples - each.sample.draws if settings.samples else usual,
            )
            for each in chosen[length]
        ]
        yield from _units("bulk", length, samples, compare)
        if settings.adaptive and record.claim.kind == "fvr":
            widest = sorted({each.widest_range for each in chosen[length]})
            ranges = widest[: _RANGES_TRIED - 1] + widest[-1:]
            work = partial(around_ranges, length=length, ranges=ranges, compare=compare)
            yield Unit(Samples(), length, f"n{length}-ranges", work)
    if settings.adaptive and record.claim.kind == "fvr":
        edged = [length for length, seen in surveyed.items() if _has_edge(seen)]
        for length in edged:
            draws = draws_within(budget // max(2 * len(edged), 8), length)
            draws = max(min(draws, settings.samples or draws), 1)
            work = partial(where_output_begins, length=length, draws=draws, compare=compare)
            yield Unit(Samples(), length, f"n{length}-edge", work)


def _departing(record: Record, seen: Sequence[Seen]) -> list[Seen]:
    """Return the classes that fail a level which holds elsewhere, as where a number overflows."""
    elsewhere = (outcome for unit, outcome in record.ended if unit.method.role == "proof")
    known = {level for outcome in elsewhere for level in outcome.flaws}
    answering = [each for each in seen if each.outputs]
    for level in ("exact", "optimal"):
        failing = [each for each in answering if level in each.failed]
        if level not in known and 0 < len(failing) < len(answering):
            return sorted(failing, key=lambda each: each.size)
    return []


def second_look(record: Record) -> Iterator[Unit]:
    """Yield larger samples of what looked odd. The draws are new, so choosing them is no bias."""
    if not record.settings.adaptive:
        return
    parts, by_length = record.finished(Samples()), _seen_by_length(record)
    seen = [each for found in by_length.values() for each in found]
    unusual = sorted((each for each in seen if each.suspicious), key=lambda each: -each.outputs)
    suspects = [*_departing(record, seen)[: _SUSPECTS - 1], *unusual]
    classes = list(dict.fromkeys(each.sample.type_class for each in suspects))[:_SUSPECTS]
    for length, found in by_length.items():
        drawn: Counter[TypeClass] = Counter()
        for each in found:
            drawn[each.sample.type_class] += each.sample.draws
        least = draws_within(min(_SUSPECT_SYMBOLS, 2 * bulk_symbols(record)), length)
        more = {each: max(_SECOND_LOOK * drawn[each], least) for each in classes if each in drawn}
        counts = pooled(each for part in parts if part.length == length for each in part.counts)
        if most_surprising(counts).exceeds(_POOLED_SUSPICION):
            more = {each: _POOLED_SECOND_LOOK * draws for each, draws in drawn.items()} | more
        samples = [Sample(type_class, draws) for type_class, draws in more.items()]
        yield from _units("second look", length, samples, worth_comparing(record))
