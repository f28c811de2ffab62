"""The figures of a stream, as a report holds them."""

from collections.abc import Mapping
from contextlib import suppress
from math import log2

from msgspec import structs

from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.claims.regions import landmarks
from fairdie_conformance.claims.source import Source, spell_source, states
from fairdie_conformance.claims.spelling import spell_symbols
from fairdie_conformance.claims.thresholds import THRESHOLD_KEYS, Measure
from fairdie_conformance.findings.sources import OnSource
from fairdie_conformance.gate.entropy import figures
from fairdie_conformance.gate.entropy.measures import WORST
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.machines.behaviour import Found
from fairdie_conformance.gate.machines.field import Allowance, TooMuchWorkError
from fairdie_conformance.gate.streams.bounding import Worst
from fairdie_conformance.gate.streams.histories import Chain, prospects
from fairdie_conformance.gate.streams.pairs import Pairs
from fairdie_conformance.gate.streams.refuting import Miss
from fairdie_conformance.reports.bounds import Bounds, Figure

_PACED_WORDS = 4
"""The rate is that of the last of these, which is past the usual start-up."""
_PACING_WORK = 2**26
_RARE_GAPS = 1e-6


def figure_at(
    claim: Claim, measure: Measure, flaws: tuple[float, float], source: Source, context: int
) -> Figure:
    """Unlike a block's, a stream's figure names the source's state even if the claim has one."""
    state = spell_symbols(states(claim.model)[context], claim.model.alphabet)
    return figures.figure_of(claim, measure, flaws, OnSource(spell_source(source), state))


def _pace(pairs: Pairs, source: Source) -> tuple[int, float]:
    """Return about how many samples a word takes, and the output bits for each sample."""
    machine, samples, bits = pairs.machine, 0.0, 0.0
    chain = Chain(pairs, source, _RARE_GAPS, Allowance(_PACING_WORK))
    with suppress(TooMuchWorkError):
        for each in prospects(chain, int(pairs.starts[0]), (), _PACED_WORDS - 1):
            digits = sum(chance * machine.words[at][1] for at, chance in enumerate(each.by_word))
            samples, bits = each.samples, float(digits) * log2(machine.base)
    return round(samples), round(bits / samples, 6) if samples else 0


def even_bounds(pairs: Pairs, claim: Claim, certified: bool) -> Bounds:
    """Return figures for which no flaw was found: either there is none, or nothing is certified."""
    centre = landmarks(claim.sources)[0]
    length, rate = _pace(pairs, centre)
    limits = {each: (0 if certified else WORST[each], 0) for each in THRESHOLD_KEYS}
    found = [figure_at(claim, each, flaws, centre, 0) for each, flaws in limits.items()]
    return Bounds(length=length, rate=rate, figures=found, likeliest=None, stream=True)


def figure_of_miss(miss: Miss, claim: Claim) -> Figure:
    measure = miss.threshold.measure
    return figure_at(claim, measure, (WORST[measure], miss.flaw), miss.chain.source, miss.context)


def with_miss(bounds: Bounds, miss: Miss, claim: Claim) -> Bounds:
    missed = figure_of_miss(miss, claim)
    listed = [missed if each.measure == missed.measure else each for each in bounds.figures]
    return structs.replace(bounds, figures=listed)


def _figure(claim: Claim, found: Found, measure: Measure, worst: Worst) -> Figure:
    bracket, beginning = worst.bracket, worst.beginning
    flaws = bracket.bound, bracket.found.value
    figure = figure_at(claim, measure, flaws, bracket.found.source, beginning.context)
    # A VFR starts again for each word, so its worst state is one of the source alone.
    if not beginning.letters or claim.rate.stops:
        return figure
    return structs.replace(
        figure, after=found.replay(found.machine.starts[0], beginning.letters)[0]
    )


def bounds_of(
    examiner: Examiner, found: Found, pairs: Pairs, worst: Mapping[Measure, Worst]
) -> Bounds:
    """Give each figure, and describe the next word in the first threshold's worst case."""
    claim = examiner.claim
    listed = [_figure(claim, found, measure, worst[measure]) for measure in THRESHOLD_KEYS]
    leading = worst[claim.thresholds[0].measure]
    bounds = figures.bounds_of(examiner, leading.part.search, listed, leading.bracket.found)
    length, rate = _pace(pairs, leading.bracket.found.source)
    is_one_block = leading.part.horizon.slack == 0 and [
        each.context for each in leading.part.starts
    ] == list(range(pairs.contexts))
    outputs = bounds.outputs if is_one_block else []
    return structs.replace(bounds, length=length, rate=rate, outputs=outputs, stream=True)
