"""Where a narrowed claim is sampled: at the lengths at which any claim is, but from its sources."""

from collections.abc import Callable, Iterator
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


def fvr_probes(record: Record) -> Iterator[Unit]:
    """Probes ask past the listed lengths, which a subject may refuse."""
    if is_silent(record):
        yield replace(probes.onset_unit(max(listed_lengths(record))), optional=True)


def vfr_probes(record: Record) -> Iterator[Unit]:
    if _is_open(record) or is_silent(record):
        yield from (replace(each, optional=True) for each in probes.vfr_units(record))


def fvr_lengths(record: Record) -> tuple[set[int], set[int]]:
    """Return where the first two words come, and no length that is only glanced at."""
    found = probes.probed(record)
    first = found.usual_output
    return {first, min(2 * first, found.length) - 1} if first else set(), set()


def vfr_depths(record: Record) -> tuple[set[int], set[int]]:
    """Return where fair inputs must have been decided and, for a glance, where inputs were."""
    claim, seed = record.claim, record.settings.seed
    decided = word_lengths(claim, seed, styles(claim.model, seed)[0])[-1]
    return {decided}, set(probes.probed(record).stops.values())


def _default_counts(record: Record, main: set[int], glanced: set[int]) -> dict[int, int]:
    settings, main = record.settings, {*main, *LONG_LENGTHS}
    # These leave the largest and the smallest remainder of every word.
    glanced = {*glanced, *(remainders.WIDEST_WORD + by for by in (-1, 1))}
    if not record.claim.is_exact:
        main, glanced = set(), {*main, *glanced}
    fewer = {at: max(usual_count(settings, at) // _GLANCE, FEWEST_DRAWS) for at in glanced}
    counts = fewer | {at: usual_count(settings, at) for at in main}
    return {at: count for at, count in counts.items() if at not in listed_lengths(record)}


def usual(choose: Callable[[Record], tuple[set[int], set[int]]], record: Record) -> Iterator[Unit]:
    """Yield draws at each length that could not be worked out, and by default at long ones."""
    claim = record.claim
    counts = _default_counts(record, *choose(record)) if _is_open(record) else {}
    if not is_proved_at_every_length(record):
        left = (length for each in record.finished(OnSources()) for length in each.left)
        counts |= {length: usual_count(record.settings, length) for length in left}
    for length, count in sorted(counts.items()):
        wider = beyond(claim, count, length) if claim.is_exact else []
        yield draws_unit(claim, length, within(claim, count) + wider)


def fvr_remainders(record: Record) -> Iterator[Unit]:
    if record.claim.is_exact and _is_open(record):
        yield from remainders.fvr_units(record, sample_prefixes)


def vfr_remainders(record: Record) -> Iterator[Unit]:
    if _is_open(record):
        yield from remainders.vfr_units(record)


def _takes_long_inputs(record: Record) -> bool:
    """A design is too slow to simulate for so long."""
    return _is_open(record) and not isinstance(record.implementation, OffersMachines)


def runs(record: Record) -> Iterator[Unit]:
    """Yield constant inputs, and draws from the sources that come nearest to giving those."""
    if not _takes_long_inputs(record):
        return
    yield from long_runs.units(record)
    if record.settings.adaptive:
        claim, run = record.claim, long_runs.LENGTHS[0]
        wider = beyond(claim, _GLANCE * FEWEST_DRAWS, run) if claim.is_exact else []
        if extremes := wider[len(wider) // 2 :] or within(claim, FEWEST_DRAWS)[:-1]:
            yield replace(draws_unit(claim, run, extremes), name="runs-drawn")


def long_stream(record: Record) -> Iterator[Unit]:
    if _takes_long_inputs(record) and record.settings.adaptive:
        centre = within(record.claim, FEWEST_DRAWS)[-1:]
        yield replace(draws_unit(record.claim, long_streams.LENGTH, centre), name="stream-drawn")
