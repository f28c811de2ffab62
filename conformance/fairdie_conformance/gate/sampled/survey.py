"""The first, broad look at each long length: a few draws from many classes, and the small ones."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial

from fairdie import type_of
from fairdie_conformance.arithmetic import fast
from fairdie_conformance.arithmetic.seeded_inputs import FIXED_STYLES, Style
from fairdie_conformance.claims import limits
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.exhaustive import planning as exhaustive
from fairdie_conformance.gate.exhaustive.estimated_classes import by_estimate, judge_plug_in
from fairdie_conformance.gate.exhaustive.extent import longest_within
from fairdie_conformance.gate.exhaustive.lengths import AllInputs
from fairdie_conformance.gate.exhaustive.small_classes import small_unit
from fairdie_conformance.gate.exhaustive.tree import Tree
from fairdie_conformance.gate.method import Coverage, Unit
from fairdie_conformance.gate.record import Record
from fairdie_conformance.gate.sampled import class_choice
from fairdie_conformance.gate.sampled.budget import survey_draws, worth_comparing
from fairdie_conformance.gate.sampled.class_sample import judge_samples
from fairdie_conformance.gate.sampled.members import members_of
from fairdie_conformance.gate.sampled.samples import PlugInSamples, Sample, Sampled, Samples, Seen
from fairdie_conformance.gate.sampled.scouting import answers_early, scouted
from fairdie_conformance.subjects.tables import Rows
from fairdie_conformance.support.errors import InputError

_LATE_INPUTS = 2**18
_LATEST_INPUTS = 2**20
_LONGEST_UNRANKED = 2**12
_STYLES_AT_WORD_SIZES = 3


def _typical(examiner: Examiner, length: int, styles: Sequence[Style]) -> Iterator[Sample]:
    claim, settings = examiner.claim, examiner.settings
    for style in styles:
        draws = survey_draws(claim, settings, length, style)
        chosen = draws // 64 + 1 if length <= _LONGEST_UNRANKED or style == styles[0] else 0
        found = class_choice.typical_class(
            claim.model, examiner.target, settings.seed, length, style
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


def _unit(record: Record, length: int, styles: Sequence[Style], ladder: bool) -> Unit:
    if (record.settings.samples or 0) * length > limits.SAMPLED_SYMBOLS:
        raise InputError(f"samples times length is past the limit of {limits.SAMPLED_SYMBOLS:,}")
    compare = worth_comparing(record)
    work = partial(_survey, length=length, styles=styles, ladder=ladder, compare=compare)
    return Unit(Samples(), length, f"n{length}-survey", work)


def _longest_enumerated(record: Record) -> int:
    return max(unit.length for unit in record.planned if unit.method == AllInputs[Coverage]())


def _late_lengths(record: Record) -> list[int]:
    """Return the further lengths to enumerate for a subject whose output begins late."""
    claim, settings, first = record.claim, record.settings, scouted(record).first_output
    if first is None or (settings.adaptive and answers_early(record)):
        return []
    longest, latest = (
        longest_within(claim.model.alphabet, each) for each in (_LATE_INPUTS, _LATEST_INPUTS)
    )
    lengths = (
        range(_longest_enumerated(record) + 1, max(longest, first) + 1) if first <= latest else ()
    )
    return [each for each in lengths if exhaustive.is_enumerated(claim, settings, each)]


def _fvr_units(record: Record) -> Iterator[Unit]:
    claim, settings, found = record.claim, record.settings, scouted(record)
    named = claim.lengths or exhaustive.default_lengths(claim, settings)
    lengths = {each for each in named if not exhaustive.is_enumerated(claim, settings, each)}
    for length in sorted(lengths):
        if claim.estimates_order:
            for number, style in enumerate(FIXED_STYLES, 1):
                work = partial(_survey_plug_in, length=length, style=style)
                yield Unit(PlugInSamples(), length, f"n{length}-survey{number}", work)
        else:
            yield small_unit(length)
    if claim.estimates_order:
        return
    if not claim.lengths and found.first_output:
        late = _late_lengths(record)
        yield from (unit for length in late for unit in exhaustive.length_units(claim, length))
        # Start-up and packing go wrong in the first two words, and tails at an odd length.
        usual, longest = found.usual_output or found.first_output, max(found.length, *lengths)
        near = {found.first_output, usual, min(2 * usual, longest) - 1}
        if 4 * usual > max(lengths):
            near.add(min(4 * usual, longest))
        lengths |= {each for each in near if each > _longest_enumerated(record)} - set(late)
    every_style = class_choice.styles(claim.model, settings.seed)
    yield from (_unit(record, each, every_style, ladder=True) for each in sorted(lengths))


def _is_walked(record: Record, length: int) -> bool:
    if record.settings.adaptive:
        return any(length <= walk.length for walk in record.finished(Tree()))
    return exhaustive.is_enumerated(record.claim, record.settings, length)


def _vfr_units(record: Record) -> Iterator[Unit]:
    claim, seed = record.claim, record.settings.seed
    every_style = class_choice.styles(claim.model, seed)
    styles_at: defaultdict[int, list[Style]] = defaultdict(list)
    deepest = exhaustive.LONG_LENGTHS[1]
    for style in every_style[:_STYLES_AT_WORD_SIZES]:
        *deciding, decided = class_choice.word_lengths(claim, seed, style)
        deepest = max(deepest, decided)
        for length in set(deciding):
            styles_at[length].append(style)
    deepest = claim.depth or deepest
    for style, stop in scouted(record).stops.items():
        styles_at[min(stop, claim.depth or stop)].append(style)
    if claim.depth is None:
        # An implementation may read a long block before it answers.
        styles_at[exhaustive.LONG_LENGTHS[-1]].append(every_style[0])
    styles_at[deepest] = every_style
    if not _is_walked(record, deepest):
        yield small_unit(deepest)
    for length, styles in sorted(styles_at.items()):
        if not _is_walked(record, length):
            yield _unit(record, length, list(dict.fromkeys(styles)), ladder=length == deepest)


def units(record: Record) -> Iterator[Unit]:
    """Yield the first units of each length that was not enumerated."""
    return _vfr_units(record) if record.claim.kind == "vfr" else _fvr_units(record)
