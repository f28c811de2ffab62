"""The lengths at which an FVR is surveyed: the long ones, and those where its output begins."""

from collections.abc import Iterator

from fairdie_conformance.gate.exhaustive import planning as exhaustive
from fairdie_conformance.gate.exhaustive.extent import longest_within
from fairdie_conformance.gate.exhaustive.lengths import AllInputs
from fairdie_conformance.gate.exhaustive.small_classes import small_unit
from fairdie_conformance.gate.method import Unit
from fairdie_conformance.gate.record import Record
from fairdie_conformance.gate.sampled import class_choice
from fairdie_conformance.gate.sampled.probes import answers_early, probed
from fairdie_conformance.gate.sampled.survey import survey_unit

# Late output is enumerated up to the first of these, or at its first length up to the second.
_LATE_INPUTS = 2**18
_LATEST_INPUTS = 2**20


def _longest_enumerated(record: Record) -> int:
    return max(unit.length for unit in record.planned if unit.method == AllInputs())


def _late_lengths(record: Record) -> list[int]:
    """Return the further lengths to enumerate for a subject whose output begins late."""
    claim, settings, first = record.claim, record.settings, probed(record).first_output
    if first is None or (settings.adaptive and answers_early(record)):
        return []
    longest, latest = (
        longest_within(claim.model.alphabet, each) for each in (_LATE_INPUTS, _LATEST_INPUTS)
    )
    lengths = (
        range(_longest_enumerated(record) + 1, max(longest, first) + 1) if first <= latest else ()
    )
    return [each for each in lengths if exhaustive.is_enumerated(claim, settings, each)]


def units(record: Record) -> Iterator[Unit]:
    claim, settings, found = record.claim, record.settings, probed(record)
    lengths = set(exhaustive.lengths_to_sample(claim, settings))
    yield from map(small_unit, sorted(lengths))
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
    yield from (survey_unit(record, each, every_style, ladder=True) for each in sorted(lengths))
