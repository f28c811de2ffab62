"""The first, broad look at each long length: a few draws from many classes, and the small ones."""

from collections.abc import Iterator, Sequence
from functools import partial

from fairdie import type_of
from fairdie_conformance.arithmetic import fast
from fairdie_conformance.arithmetic.seeded_inputs import Style
from fairdie_conformance.claims import limits
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.method import Unit
from fairdie_conformance.gate.record import Record
from fairdie_conformance.gate.sampled import class_choice
from fairdie_conformance.gate.sampled.budget import survey_draws, worth_comparing
from fairdie_conformance.gate.sampled.class_sample import judge_samples
from fairdie_conformance.gate.sampled.samples import Sample, Sampled, Samples
from fairdie_conformance.support.errors import InputError

_LONGEST_UNRANKED = 2**12
"""Choosing a member by its rank takes quadratic time, so longer inputs get few such."""


def _typical(examiner: Examiner, length: int, styles: Sequence[Style]) -> Iterator[Sample]:
    claim, settings = examiner.claim, examiner.settings
    for style in styles:
        draws = survey_draws(claim, settings, length, style)
        chosen = draws // 64 + 1 if length <= _LONGEST_UNRANKED or style == styles[0] else 0
        found = class_choice.typical_class(
            claim.model, examiner.claim.ranges, settings.seed, length, style
        )
        yield Sample(found, draws, typical=True, chosen_ranks=chosen)


def _ladder(examiner: Examiner, length: int) -> Iterator[Sample]:
    claim, model, settings = examiner.claim, examiner.claim.model, examiner.settings
    draws = survey_draws(claim, settings, length, class_choice.NARROW)
    sizes = sorted({*class_choice.WORD_SIZES, claim.range})
    fillers = (0, model.alphabet - 1) if model.order <= 1 else (0,)
    rungs = (
        class_choice.classes_around(model, settings.seed, length, each, sizes) for each in fillers
    )
    for rung in dict.fromkeys(each for ladder in rungs for each in ladder):
        count = min(draws, fast.class_size(rung))
        yield Sample(rung, count, chosen_ranks=int(length <= _LONGEST_UNRANKED))
    if length <= _LONGEST_UNRANKED:
        for member in class_choice.spread_inputs(model, length):
            yield Sample(type_of(member, model), 0, members=(member,))


def _survey(
    examiner: Examiner, length: int, styles: Sequence[Style], ladder: bool, compare: bool
) -> Sampled:
    samples = [*_typical(examiner, length, styles), *(_ladder(examiner, length) if ladder else ())]
    return judge_samples(examiner, samples, compare, "survey")


def survey_unit(record: Record, length: int, styles: Sequence[Style], ladder: bool) -> Unit:
    if (record.settings.samples or 0) * length > limits.SAMPLED_SYMBOLS:
        raise InputError(f"samples times length is past the limit of {limits.SAMPLED_SYMBOLS:,}")
    compare = worth_comparing(record)
    work = partial(_survey, length=length, styles=styles, ladder=ladder, compare=compare)
    return Unit(Samples(), length, f"n{length}-survey", work)
