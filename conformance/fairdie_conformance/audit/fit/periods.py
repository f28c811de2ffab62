"""Rivals that know a sample's position within a period: interleaved converters, framing, hum."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from math import log2

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.audit.fit.chain import Chain
from fairdie_conformance.audit.fit.evidence import Contrast, Evidence, contrast, strongest
from fairdie_conformance.audit.fit.spectrum import LONGEST_PERIOD, SEARCHED, Suspects
from fairdie_conformance.audit.fit.tables import Feature, Window, affordable, count, cycling
from fairdie_conformance.audit.fit.views import View
from fairdie_conformance.audit.fit.weighing import weighed

# These are always tried, in every view. The search only sees a period in the samples' mean.
USUAL_PERIODS = (*range(2, 17), 24, 32, 64)
_TONE_PHASES = 4
_CHOICE = log2(len(USUAL_PERIODS) + 3)


@dataclass(frozen=True)
class _Rival:
    feature: Feature
    cost: float
    words: Callable[[Contrast], str]
    period: int | None = None


def _every_phase(period: int, cost: float) -> _Rival:
    def words(found: Contrast) -> str:
        high, low = found.highest, found.lowest
        return (
            f"period {period:,}: {found.event} is {found.share(high)} at positions {high:,} "
            f"modulo {period:,}, and {found.share(low)} at positions {low:,}"
        )

    return _Rival(cycling(np.arange(period)), cost, words, period)


def _one_phase(period: int, phase: int) -> _Rival:
    def words(found: Contrast) -> str:
        return (
            f"period {period:,}: {found.event} is {found.share(1)} at positions {phase:,} "
            f"modulo {period:,}, and {found.share(0)} elsewhere"
        )

    return _Rival(cycling(np.arange(period) == phase), log2(LONGEST_PERIOD * period), words, period)


def _tone(cycles: int) -> _Rival:
    """Follow a period that is no whole number, as far as the search has fixed its phase."""

    def values(at: Window) -> Array:
        phases = np.full(at.stop - at.start, _TONE_PHASES, np.uint8)
        turns = np.arange(at.start, min(at.stop, SEARCHED)) * cycles & 2 * SEARCHED - 1
        phases[: len(turns)] = turns // (2 * SEARCHED // _TONE_PHASES)
        return phases

    def words(found: Contrast) -> str:
        return (
            f"period {2 * SEARCHED / cycles:,.6g}: {found.event} swings between about "
            f"{found.share(found.lowest)} and {found.share(found.highest)}"
        )

    return _Rival(Feature(_TONE_PHASES + 1, values), log2(SEARCHED), words)


def _weighed(chain: Chain, view: View, rivals: list[_Rival]) -> Iterator[Evidence]:
    def describe(rival: _Rival, table: Array) -> str:
        return rival.words(contrast(table, chain, view))

    kept = affordable(chain, view, {at: each.feature for at, each in enumerate(rivals)})
    for at, table in zip(kept, count(chain, view, list(kept.values())), strict=True):
        rival = rivals[at]
        about = Evidence(describe=partial(describe, rival, table), period=rival.period)
        yield weighed(table, chain, view, rival.cost + _CHOICE, about)


def period_evidence(chain: Chain, views: list[View], suspects: Suspects) -> Evidence:
    rivals = [_every_phase(period, 0) for period in USUAL_PERIODS]
    if period := suspects.period:
        rivals += [_every_phase(period, log2(LONGEST_PERIOD)), _one_phase(period, suspects.phase)]
    if suspects.tone:
        rivals.append(_tone(suspects.tone))
    return strongest(each for view in views for each in _weighed(chain, view, rivals))
