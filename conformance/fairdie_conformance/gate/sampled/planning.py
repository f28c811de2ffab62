"""Which lengths are sampled. Their small classes are proved beside."""

from collections.abc import Iterator
from functools import partial

from fairdie_conformance.arithmetic.seeded_inputs import STYLES
from fairdie_conformance.claims import limits
from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.claims.settings import Settings
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.exhaustive.planning import (
    LONG_LENGTHS,
    default_lengths,
    is_enumerated,
)
from fairdie_conformance.gate.exhaustive.small_classes import SmallClasses, judge_small_classes
from fairdie_conformance.gate.method import Coverage, Unit
from fairdie_conformance.gate.record import Record
from fairdie_conformance.gate.sampled import class_choice
from fairdie_conformance.gate.sampled.class_sample import (
    PlugInSamples,
    Samples,
    judge_plug_in_sample,
    judge_sample,
)
from fairdie_conformance.support.errors import InputError


def _judge_drawn(examiner: Examiner, seed: int, length: int, style: int, samples: int) -> Coverage:
    claim = examiner.claim
    member = class_choice.chosen_member(claim, examiner.target, seed, length, style)
    judge = judge_plug_in_sample if claim.estimates_order else judge_sample
    return judge(examiner, member, samples)


def _sample_unit(claim: Claim, settings: Settings, length: int, style: int) -> Unit:
    samples = settings.samples or class_choice.usual_samples(claim, length, style)
    if samples * length > limits.SAMPLED_SYMBOLS:
        raise InputError(f"samples times length is past the limit of {limits.SAMPLED_SYMBOLS:,}")
    work = partial(_judge_drawn, seed=settings.seed, length=length, style=style, samples=samples)
    method = PlugInSamples() if claim.estimates_order else Samples()
    return Unit(method, length, f"n{length}-sample{style + 1}", work)


def _small_unit(length: int) -> Unit:
    work = partial(judge_small_classes, length=length)
    return Unit(SmallClasses(), length, f"n{length}-small", work)


def _fvr_units(claim: Claim, settings: Settings) -> Iterator[Unit]:
    for length in claim.lengths or default_lengths(claim, settings):
        if not is_enumerated(claim, settings, length):
            if not claim.estimates_order:
                yield _small_unit(length)
            yield from (_sample_unit(claim, settings, length, style) for style in range(STYLES))


def _vfr_units(claim: Claim, settings: Settings) -> Iterator[Unit]:
    styles = [class_choice.word_lengths(claim, settings.seed, style) for style in range(STYLES)]
    deepest = claim.depth or max(LONG_LENGTHS[1], *(lengths[-1] for lengths in styles))
    if claim.depth is None:
        # An implementation may read a long block before it answers.
        styles[0].insert(0, LONG_LENGTHS[-1])
    if not is_enumerated(claim, settings, deepest):
        yield _small_unit(deepest)
    for style, lengths in enumerate(styles):
        for length in {*lengths[:-1], deepest}:
            if not is_enumerated(claim, settings, length):
                yield _sample_unit(claim, settings, length, style)


def units(record: Record) -> Iterator[Unit]:
    """Yield the units of each length that is too long to enumerate."""
    planner = _vfr_units if record.claim.kind == "vfr" else _fvr_units
    return planner(record.claim, record.settings)
