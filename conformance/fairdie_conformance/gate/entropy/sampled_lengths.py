"""Where a narrowed claim is sampled: at the lengths at which any claim is, but from its sources."""

from collections.abc import Iterator
from dataclasses import replace

from fairdie_conformance.gate.entropy.judged_lengths import OnSources
from fairdie_conformance.gate.entropy.planning import is_silent, listed_lengths
from fairdie_conformance.gate.entropy.sampling import (
    FEWEST_DRAWS,
    beyond,
    draws_unit,
    sample_prefixes,
    usual_count,
    within,
)
from fairdie_conformance.gate.exhaustive import long_runs
from fairdie_conformance.gate.exhaustive.planning import LONG_LENGTHS
from fairdie_conformance.gate.method import Unit
from fairdie_conformance.gate.record import Record
from fairdie_conformance.gate.sampled import long_streams, probes, remainders
from fairdie_conformance.gate.sampled.budget import is_proved_at_every_length
from fairdie_conformance.gate.sampled.class_choice import styles, word_lengths
from fairdie_conformance.subjects.machine import OffersMachines

_GLANCE = 8
"""Where only a gross fault could show or matter, a length gets the usual draws over this."""


def _is_open(record: Record) -> bool:
    """Tell whether the claim takes in lengths that it does not name, and that are not proved."""
    claim = record.claim
    return not (claim.named_lengths or claim.fitted or is_proved_at_every_length(record))


def probing(record: Record) -> Iterator[Unit]:
    """Yield the probes. They ask past the listed lengths, which a subject may refuse."""
    if record.claim.rate.stops:
        wanted = _is_open(record) or is_silent(record)
        units = list(probes.vfr_units(record)) if wanted else []
    else:
        units = [probes.onset_unit(max(listed_lengths(record)))] if is_silent(record) else []
    return (replace(each, optional=True) for each in units)


def _default_counts(record: Record) -> dict[int, int]:
    claim, settings, found = record.claim, record.settings, probes.probed(record)
    main, glanced = set(LONG_LENGTHS), set[int]()
    if claim.rate.stops:
        main.add(word_lengths(claim, settings.seed, styles(claim.model, settings.seed)[0])[-1])
        glanced |= set(found.stops.values())
    elif found.usual_output:
        main |= {found.usual_output, min(2 * found.usual_output, found.length) - 1}
    if not claim.is_exact:
        # These leave the largest and the smallest remainder of every word.
        main, glanced = set(), {*main, *glanced, *(remainders.WIDEST_WORD + by for by in (-1, 1))}
    fewer = {at: max(usual_count(settings, at) // _GLANCE, FEWEST_DRAWS) for at in glanced}
    counts = fewer | {at: usual_count(settings, at) for at in main}
    return {at: count for at, count in counts.items() if at not in listed_lengths(record)}


def usual(record: Record) -> Iterator[Unit]:
    """Yield draws at each length that could not be worked out, and by default at long ones."""
    claim = record.claim
    counts = _default_counts(record) if _is_open(record) else {}
    if not is_proved_at_every_length(record):
        left = (length for each in record.finished(OnSources()) for length in each.left)
        counts |= {length: usual_count(record.settings, length) for length in left}
    for length, count in sorted(counts.items()):
        wider = beyond(claim, count, length) if claim.is_exact else []
        yield draws_unit(claim, length, within(claim, count) + wider)


def each_remainder(record: Record) -> Iterator[Unit]:
    if record.claim.rate.stops and _is_open(record):
        yield from remainders.vfr_units(record)
    elif record.claim.is_exact and _is_open(record):
        yield from remainders.fvr_units(record, sample_prefixes)


def longest(record: Record) -> Iterator[Unit]:
    """Yield long runs, and a few long draws. A design is too slow to simulate for so long."""
    claim = record.claim
    if not _is_open(record) or isinstance(record.implementation, OffersMachines):
        return
    yield from long_runs.units(record)
    if record.settings.adaptive:
        run, (*corners, centre) = long_runs.LENGTHS[0], within(claim, FEWEST_DRAWS)
        wider = beyond(claim, _GLANCE * FEWEST_DRAWS, run) if claim.is_exact else []
        if extremes := wider[len(wider) // 2 :] or corners:
            yield replace(draws_unit(claim, run, extremes), name="runs-drawn")
        if not claim.rate.stops:
            yield replace(draws_unit(claim, long_streams.LENGTH, [centre]), name="stream-drawn")
