"""Classes at a subject's own edges: where its output begins, and around its ranges."""

from bisect import bisect_left
from collections.abc import Sequence

from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.sampled import class_choice
from fairdie_conformance.gate.sampled.budget import draws_within
from fairdie_conformance.gate.sampled.class_sample import judge_samples
from fairdie_conformance.gate.sampled.members import members_of
from fairdie_conformance.gate.sampled.samples import Sample, Sampled

_PROBES = 32
_RUNGS = 128
_AROUND_SYMBOLS = 2**16
_AROUND_DRAWS = 256


def where_output_begins(examiner: Examiner, length: int, draws: int, compare: bool) -> Sampled:
    """Sample the smallest class of which an eighth gives output.

    There a health test or a packer picks which inputs answer, and a flaw in that choice, or in the
    last bit of a word, touches most outputs.
    """
    class_at = class_choice.ladder(examiner.claim.model, examiner.settings.seed, length, 0)
    counts = [*range(0, length, -(-length // _RUNGS)), length]

    def answers_often(count: int) -> bool:
        rows = members_of(examiner, Sample(class_at(count), _PROBES))
        ranges = examiner.ask(f"probe{count}-", len(rows), rows.__getitem__).ranges
        return bool(8 * (ranges > 1).sum() >= _PROBES)

    count = counts[bisect_left(counts[:-1], True, key=answers_often)]
    return judge_samples(examiner, [Sample(class_at(count), draws)], compare, "bulk")


def around_ranges(examiner: Examiner, length: int, ranges: Sequence[int], compare: bool) -> Sampled:
    """Sample classes around ranges that the subject gave: one under a range must never give it."""
    model, settings = examiner.claim.model, examiner.settings
    found = dict.fromkeys(class_choice.classes_around(model, settings.seed, length, 0, ranges))
    draws = min(draws_within(_AROUND_SYMBOLS, length), settings.samples or _AROUND_DRAWS)
    draws = max(draws // class_choice.rank_cost(examiner.claim, class_choice.NARROW), 1)
    samples = [Sample(each, draws) for each in found]
    return judge_samples(examiner, samples, compare, "bulk") if samples else Sampled(length=length)
