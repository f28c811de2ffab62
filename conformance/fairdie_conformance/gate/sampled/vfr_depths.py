"""The depths at which a VFR is surveyed: where it must decide, and where it was seen to."""

from collections import defaultdict
from collections.abc import Iterator

from fairdie_conformance.arithmetic.seeded_inputs import Style
from fairdie_conformance.gate.exhaustive import planning as exhaustive
from fairdie_conformance.gate.exhaustive.small_classes import small_unit
from fairdie_conformance.gate.exhaustive.tree import Tree
from fairdie_conformance.gate.exhaustive.walk_limits import is_sure_to_be_walked
from fairdie_conformance.gate.method import Unit
from fairdie_conformance.gate.record import Record
from fairdie_conformance.gate.sampled import class_choice
from fairdie_conformance.gate.sampled.probes import probed
from fairdie_conformance.gate.sampled.survey import survey_unit

_STYLES_AT_WORD_SIZES = 3
"""A fair source, a skewed one and a sticky one. The others stop too late to add much."""


def _is_walked(record: Record, length: int) -> bool:
    if record.settings.adaptive:
        return any(length <= walk.length for walk in record.finished(Tree()))
    return is_sure_to_be_walked(record.claim, record.settings, length)


def units(record: Record) -> Iterator[Unit]:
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
    for style, stop in probed(record).stops.items():
        styles_at[min(stop, claim.depth or stop)].append(style)
    if claim.depth is None:
        # An implementation may read a long block before it answers.
        styles_at[exhaustive.LONG_LENGTHS[-1]].append(every_style[0])
    styles_at[deepest] = every_style
    if not _is_walked(record, deepest):
        yield small_unit(deepest)
    for length, styles in sorted(styles_at.items()):
        if not _is_walked(record, length):
            yield survey_unit(record, length, list(dict.fromkeys(styles)), ladder=length == deepest)
