"""A few very long random inputs, for buffers that wrap only after many words."""

from collections.abc import Iterator
from dataclasses import replace

from fairdie import type_of
from fairdie_conformance.findings.scopes import Way
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.method import Unit
from fairdie_conformance.gate.record import Record
from fairdie_conformance.gate.sampled import class_choice
from fairdie_conformance.gate.sampled.budget import is_settled, seems_to_rank
from fairdie_conformance.gate.sampled.class_sample import judge_samples
from fairdie_conformance.gate.sampled.pooling import judge_pools
from fairdie_conformance.gate.sampled.samples import Sample, Sampled, Samples

# Von Neumann's extractor makes 4,096 bits of so many, which wraps the usual buffers.
LENGTH = 2**14
_STYLES = 2  # The fair source, and one that is skewed.
_DRAWS = 48


class LongStreams(Samples):
    """So few draws find only gross faults, and are no ground for a pass."""

    way = Way.LONG_STREAMS
    role = "guard"
    caption = "length {}, long streams"


def _judge(examiner: Examiner) -> Sampled:
    model, seed = examiner.claim.model, examiner.settings.seed
    styles = class_choice.styles(model, seed)[:_STYLES]
    inputs = (class_choice.source_input(model, seed, LENGTH, each) for each in styles)
    samples = [Sample(type_of(each, model), _DRAWS) for each in inputs]
    examiner.false_alarm /= 2  # The classes are tested apart, and then together.
    sampled = judge_samples(examiner, samples, compare=False, round="bulk")
    if not sampled.counts:
        return Sampled(length=0)
    pool = judge_pools(examiner, {(LENGTH,): sampled.counts})
    return replace(sampled, sensitivity=pool.sensitivity)


def units(record: Record) -> Iterator[Unit]:
    """Yield the unit, unless lengths are named, or ranking so long an input would be slow."""
    if record.claim.lengths or not record.settings.adaptive:
        return
    if not seems_to_rank(record) and not is_settled(record):
        yield Unit(LongStreams(), LENGTH, f"n{LENGTH}-streams", _judge, optional=True)
