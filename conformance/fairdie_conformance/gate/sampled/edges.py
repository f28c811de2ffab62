"""Classes at a subject's own edges: where its output begins, and around its ranges."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from functools import partial

from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.method import Unit
from fairdie_conformance.gate.record import Record
from fairdie_conformance.gate.sampled import class_choice
from fairdie_conformance.gate.sampled.budget import (
    bulk_symbols,
    draws_within,
    is_settled,
    worth_comparing,
)
from fairdie_conformance.gate.sampled.bulk import drawn_in_bulk, seen_by_length
from fairdie_conformance.gate.sampled.class_sample import judge_samples
from fairdie_conformance.gate.sampled.members import members_of
from fairdie_conformance.gate.sampled.samples import Sample, Sampled, Samples, Seen

_PROBES = 32
"""Enough to tell a class of which an eighth answers from one that hardly does."""
_RUNGS = 128  # Halving finds the edge in about seven batches.
# One draw with a range that its class cannot give refutes, so few are needed.
_AROUND_SYMBOLS = 2**16
_AROUND_DRAWS = 256
_RANGES_TRIED = 4


def _where_output_begins(examiner: Examiner, length: int, draws: int, compare: bool) -> Sampled:
    """Sample the smallest class of which an eighth gives output.

    There a health test or a packer picks which inputs answer, and a flaw in that choice, or in the
    last bit of a word, touches most outputs.
    """
    class_at = class_choice.ladder(examiner.claim.model, examiner.settings.seed, length, 0)
    counts = [*range(0, length, -(-length // _RUNGS)), length]

    def answers_often(count: int) -> bool:
        rows = members_of(examiner, Sample(class_at(count), _PROBES))
        ranges = examiner.ask_rows(f"probe{count}-", rows).ranges
        return bool(8 * (ranges > 1).sum() >= _PROBES)

    count = counts[bisect_left(counts[:-1], True, key=answers_often)]
    return judge_samples(examiner, [Sample(class_at(count), draws)], compare, "bulk")


def _around_ranges(
    examiner: Examiner, length: int, ranges: Sequence[int], compare: bool
) -> Sampled:
    """Sample classes around ranges that the subject gave: one under a range must never give it."""
    model, settings = examiner.claim.model, examiner.settings
    found = dict.fromkeys(class_choice.classes_around(model, settings.seed, length, 0, ranges))
    draws = min(draws_within(_AROUND_SYMBOLS, length), settings.samples or _AROUND_DRAWS)
    draws = max(draws // class_choice.rank_cost(examiner.claim, class_choice.NARROW), 1)
    samples = [Sample(each, draws) for each in found]
    return judge_samples(examiner, samples, compare, "bulk") if samples else Sampled(length=length)


def _has_edge(seen: Sequence[Seen]) -> bool:
    """Tell whether some large class mostly gave no output, though another class gave some."""
    large = [each for each in seen if each.size >= class_choice.WORD_SIZES[0]]
    held_back = any(2 * each.outputs < each.sample.draws for each in large)
    return held_back and any(each.outputs for each in seen)


def units(record: Record) -> Iterator[Unit]:
    """Yield the units that try an FVR's edges, which only its answers can point to."""
    settings, compare, chosen = record.settings, worth_comparing(record), drawn_in_bulk(record)
    if not settings.adaptive or (is_settled(record) and not settings.samples):
        return
    for length, seen in chosen.items():
        widest = sorted({each.widest_range for each in seen})
        ranges = widest[: _RANGES_TRIED - 1] + widest[-1:]
        work = partial(_around_ranges, length=length, ranges=ranges, compare=compare)
        yield Unit(Samples(), length, f"n{length}-ranges", work)
    edged = [length for length, seen in seen_by_length(record).items() if _has_edge(seen)]
    for length in edged:
        draws = draws_within(bulk_symbols(record) // max(2 * len(edged), 8), length)
        draws = max(min(draws, settings.samples or draws), 1)
        work = partial(_where_output_begins, length=length, draws=draws, compare=compare)
        yield Unit(Samples(), length, f"n{length}-edge", work)
