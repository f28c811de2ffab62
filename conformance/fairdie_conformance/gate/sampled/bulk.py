"""Spending the draws where the survey found output, and more where it found something odd."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from fairdie import TypeClass
from fairdie_conformance.gate.method import Unit
from fairdie_conformance.gate.record import Record
from fairdie_conformance.gate.sampled.budget import (
    bulk_symbols,
    draws_within,
    is_settled,
    worth_comparing,
)
from fairdie_conformance.gate.sampled.class_sample import judge_samples
from fairdie_conformance.gate.sampled.counts import most_surprising, pooled
from fairdie_conformance.gate.sampled.probes import probed
from fairdie_conformance.gate.sampled.samples import Round, Sample, Samples, Seen

_UNIT_SYMBOLS = 2**22
"""Under a second of work, so that workers end together."""
_SUSPECTS = 3
"""Some classes always look odd by chance, so only the likeliest few get a second look."""
# A suspect gets about one unit. A pool must look odder, since all its classes are drawn again.
_SUSPECT_SYMBOLS = 2**22
_SECOND_LOOK = 6
"""A bias that just raised suspicion is all but sure to show in this many times the draws."""
_POOLED_SUSPICION = 1e-3
_POOLED_SECOND_LOOK = 3


def seen_by_length(record: Record) -> dict[int, list[Seen]]:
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


def drawn_in_bulk(record: Record) -> dict[int, list[Seen]]:
    """Return, by length, the typical classes, less those that are known to give no output."""
    if is_settled(record) and not record.settings.samples:
        return {}
    found = {}
    for length, seen in seen_by_length(record).items():
        typical = {each.sample.type_class: each for each in seen if each.sample.typical}.values()
        found[length] = [each for each in typical if each.outputs or not record.settings.adaptive]
    return {length: seen for length, seen in found.items() if seen}


def _bulk(record: Record, favoured: Collection[int]) -> Iterator[Unit]:
    """Share the budget among the `favoured` lengths, and two fifths as much among the others."""
    chosen, settings, budget = drawn_in_bulk(record), record.settings, bulk_symbols(record)
    for length, seen in chosen.items():
        share = 1 / len(favoured) if length in favoured else 0.4 / max(len(chosen), 3)
        usual = draws_within(int(budget * share), length) // len(seen)
        samples = [
            Sample(
                each.sample.type_class,
                settings.samples - each.sample.draws if settings.samples else usual,
            )
            for each in seen
        ]
        yield from _units("bulk", length, samples, worth_comparing(record))


def fvr_units(record: Record) -> Iterator[Unit]:
    """An FVR's draws give the most output at the longest length."""
    return _bulk(record, list(drawn_in_bulk(record))[-1:])


def vfr_units(record: Record) -> Iterator[Unit]:
    """A VFR's draws count where it stops."""
    return _bulk(record, drawn_in_bulk(record).keys() & set(probed(record).stops.values()))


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
    parts, by_length = record.finished(Samples()), seen_by_length(record)
    seen = [each for found in by_length.values() for each in found]
    unusual = sorted((each for each in seen if each.suspicious), key=lambda each: -each.outputs)
    suspects = [*_departing(record, seen)[: _SUSPECTS - 1], *unusual]
    classes = list(dict.fromkeys(each.sample.type_class for each in suspects))[:_SUSPECTS]
    symbols = min(_SUSPECT_SYMBOLS, 2 * bulk_symbols(record))
    for length, found in by_length.items():
        drawn: Counter[TypeClass] = Counter()
        for each in found:
            drawn[each.sample.type_class] += each.sample.draws
        least = draws_within(symbols, length)
        more = {each: max(_SECOND_LOOK * drawn[each], least) for each in classes if each in drawn}
        counts = pooled(each for part in parts if part.length == length for each in part.counts)
        if most_surprising(counts).exceeds(_POOLED_SUSPICION):
            more = {each: _POOLED_SECOND_LOOK * draws for each, draws in drawn.items()} | more
        samples = [Sample(type_class, draws) for type_class, draws in more.items()]
        yield from _units("second look", length, samples, worth_comparing(record))
