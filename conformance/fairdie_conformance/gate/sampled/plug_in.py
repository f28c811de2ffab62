"""Sampling a plug-in, which is never uniform: each input is held to its own estimated class."""

from collections.abc import Iterator
from functools import partial

from fairdie_conformance.arithmetic import fast
from fairdie_conformance.arithmetic.seeded_inputs import FIXED_STYLES, Style
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.exhaustive import planning as exhaustive
from fairdie_conformance.gate.exhaustive.estimated_classes import by_estimate, judge_plug_in
from fairdie_conformance.gate.method import Unit
from fairdie_conformance.gate.record import Record
from fairdie_conformance.gate.sampled import class_choice
from fairdie_conformance.gate.sampled.budget import survey_draws
from fairdie_conformance.gate.sampled.members import members_of
from fairdie_conformance.gate.sampled.samples import PlugInSamples, Sample, Sampled, Seen
from fairdie_conformance.subjects.tables import Rows


def judge_plug_in_rows(examiner: Examiner, sample: Sample, rows: Rows) -> Sampled:
    """Ask a plug-in the inputs of a sample, and judge each by its own estimated class."""
    answers = examiner.ask_twice("", rows)
    coverage = judge_plug_in(examiner, rows, answers, by_estimate(examiner.claim, rows.tolist()))
    return Sampled(**vars(coverage), seen=[Seen(sample, fast.class_size(sample.type_class))])


def _survey_plug_in(examiner: Examiner, length: int, style: Style) -> Sampled:
    claim, settings = examiner.claim, examiner.settings
    member = class_choice.source_input(claim.model, settings.seed, length, style)
    type_class = fast.estimated_type(member, claim.model.alphabet, claim.beta)
    draws = settings.samples or survey_draws(claim, settings, length, style)
    sample = Sample(type_class, draws, chosen_ranks=1)
    return judge_plug_in_rows(examiner, sample, members_of(examiner, sample))


def units(record: Record) -> Iterator[Unit]:
    """Yield a unit for each style at each length that is not enumerated."""
    for length in exhaustive.lengths_to_sample(record.claim, record.settings):
        for number, style in enumerate(FIXED_STYLES, 1):
            work = partial(_survey_plug_in, length=length, style=style)
            yield Unit(PlugInSamples(), length, f"n{length}-survey{number}", work)
