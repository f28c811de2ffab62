"""Finding the lengths at which a subject answers, which need not be the reference's."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cache, partial
from itertools import product

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.arithmetic.seeded_inputs import Style
from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.claims.limits import CHECKED_LENGTH
from fairdie_conformance.findings.scopes import Way
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.exhaustive.lengths import AllInputs
from fairdie_conformance.gate.exhaustive.planning import LONG_LENGTHS
from fairdie_conformance.gate.method import Coverage, Method, Unit
from fairdie_conformance.gate.record import Record
from fairdie_conformance.gate.sampled.budget import is_proved_at_every_length
from fairdie_conformance.gate.sampled.class_choice import source_input, styles
from fairdie_conformance.subjects.command import ImplementationError
from fairdie_conformance.subjects.tables import Rows, as_rows

LONGEST_PROBE = 2**14
"""Enough for a packer of 4,096 bits behind von Neumann's extractor."""
_PROBES_OF_A_STYLE = 8  # Enough to tell "mostly" from "hardly ever", which only steers the plan.
_EXACT_ONSET = 32
"""Up to here the very first length with output is found, since it may be enumerated."""
_LATE_BY = 4
"""Output that begins in the last so many enumerated lengths has hardly been seen."""
_BLOCKS = (*range(2, 21), 24, 48, 96)
"""Any length that can still be listed, and the usual block sizes that doubling passes over."""


@dataclass(frozen=True, kw_only=True)
class Probed(Coverage):
    """`length` is the longest at which the subject was seen to work."""

    first_output: int | None = None
    usual_output: int | None = None
    """Where an FVR answers half of the fair inputs or, failing that, any random one."""
    stops: dict[Style, int] = field(default_factory=dict)
    """By where a VFR has answered most inputs of a style."""


class Probes(Method[Probed]):
    """Probes only steer the plan. They vouch for nothing."""

    way = Way.PROBES
    role = "guard"
    basis = "sampled"
    caption = "finding where output begins"
    levels = ()


def _random_probes(examiner: Examiner, length: int) -> Rows:
    """Return inputs of each style, style after style."""
    model, seed = examiner.claim.model, examiner.settings.seed
    chosen = product(styles(model, seed), range(_PROBES_OF_A_STYLE))
    return as_rows((source_input(model, seed, length, *each) for each in chosen), model.alphabet)


def _periodic_probes(claim: Claim, length: int) -> Rows:
    """Return the inputs of short periods, which are often the first to give output."""
    ends = (0, claim.model.alphabet - 1)
    patterns = [*product(ends, repeat=3), *product(ends, repeat=4)]
    return as_rows(((each * length)[:length] for each in patterns), claim.model.alphabet)


class _Answered(IntEnum):
    """Which probes of a length gave output. Each includes those before it."""

    NONE = 0
    PERIODIC = 1
    SOME_RANDOM = 2
    HALF_THE_FAIR = 3


def _find_onset(examiner: Examiner, shortest: int) -> Probed:
    """Double the length until random inputs give output, then halve the gap."""

    @cache
    def answered(length: int) -> _Answered:
        random = _random_probes(examiner, length)
        rows = np.concatenate([random, _periodic_probes(examiner.claim, length)])
        outputs = examiner.ask_rows(f"{length}-", rows).ranges > 1
        if 2 * outputs[:_PROBES_OF_A_STYLE].sum() >= _PROBES_OF_A_STYLE:
            return _Answered.HALF_THE_FAIR
        if outputs[: len(random)].any():
            return _Answered.SOME_RANDOM
        return _Answered.PERIODIC if outputs.any() else _Answered.NONE

    # Skewed sources answer later than fair ones, so the subject is tried two doublings further.
    tried: list[int] = []
    length = 1 << (shortest - 1).bit_length()
    while length <= LONGEST_PROBE and _Answered.HALF_THE_FAIR not in map(answered, tried[:-2]):
        try:
            answered(length)
        except ImplementationError:
            if length <= LONG_LENGTHS[-1] and not any(map(answered, tried)):
                raise
            break  # No claim was made of inputs so long.
        tried.append(length)
        length *= 2
    if not any(map(answered, tried)):
        # A conditioner may answer only at the length of its block.
        block = next((each for each in _BLOCKS if each >= shortest and answered(each)), None)
        return Probed(length=tried[-1], first_output=block, usual_output=block)

    def least(wanted: _Answered) -> int | None:
        high = next((each for each in tried if answered(each) >= wanted), None)
        if high is None:
            return None
        step = 1 if high <= _EXACT_ONSET else high // 8
        lengths = [each for each in range(high // 2 + step, high + 1, step) if each >= shortest]
        return lengths[bisect_left(lengths[:-1], True, key=lambda each: answered(each) >= wanted)]

    usual = least(_Answered.HALF_THE_FAIR) or least(_Answered.SOME_RANDOM)
    return Probed(length=tried[-1], first_output=least(_Answered.PERIODIC), usual_output=usual)


def _find_stops(examiner: Examiner) -> Probed:
    """Ask long inputs, longer while fair ones go unanswered, and see how much is consumed."""
    claim, length = examiner.claim, examiner.claim.depth or LONG_LENGTHS[-1]

    def consumed(length: int) -> Array:
        """Return it by style and probe, in order, with those unanswered as the whole length."""
        rows = _random_probes(examiner, length)
        found = examiner.ask_rows(f"{length}-", rows).consumed
        return np.sort(np.where(found > 0, found, length + 1).reshape(-1, _PROBES_OF_A_STYLE))

    stops = consumed(length)
    while claim.depth is None and stops[0, -2] > length and length < 2 * LONGEST_PROBE:
        try:
            stops = consumed(2 * length)
        except ImplementationError:
            break  # No claim was made of inputs so long.
        length *= 2
    by_style = zip(styles(claim.model, examiner.settings.seed), stops, strict=True)
    found = {style: min(int(each[-2]), length) for style, each in by_style if each[0] <= length}
    return Probed(length=length, stops=found)


def answers_early(record: Record) -> bool:
    """Tell whether output began well within the lengths that were enumerated."""
    parts = record.finished(AllInputs())
    first = next((each.length for each in parts if each.outputs), None)
    return first is not None and first <= max(parts[-1].length - _LATE_BY, 2)


def _may_probe(record: Record) -> bool:
    return record.settings.adaptive and not record.claim.lengths


def onset_unit(listed: int) -> Unit:
    """Return the unit that finds where, past the length `listed`, an FVR begins to answer."""
    return Unit(Probes(), 0, "probe", partial(_find_onset, shortest=listed + 1))


def fvr_units(record: Record) -> Iterator[Unit]:
    if _may_probe(record) and not answers_early(record) and not is_proved_at_every_length(record):
        yield onset_unit(max(each.length for each in record.finished(AllInputs())))


def vfr_units(record: Record) -> Iterator[Unit]:
    if _may_probe(record):
        yield Unit(Probes(), 0, "probe", _find_stops)


def probed(record: Record) -> Probed:
    """Return what the probes found or, where there can be none, what the user said."""
    if parts := record.finished(Probes()):
        return parts[0]
    told = record.settings.output_from
    if told is None:
        return Probed(length=0)
    stops = dict.fromkeys(styles(record.claim.model, record.settings.seed), told)
    longest = min(8 * told, CHECKED_LENGTH)
    return Probed(length=longest, first_output=told, usual_output=2 * told, stops=stops)
