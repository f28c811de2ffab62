"""Which lengths of an FVR are enumerated. A VFR's tree is walked instead.

What only one kind of claim needs is loaded for that kind alone, so that a check starts quickly.
"""

from collections.abc import Iterator
from functools import partial

from fairdie.order import TWICE_UNIVERSAL_INPUTS
from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.claims.settings import Settings
from fairdie_conformance.gate.exhaustive import census
from fairdie_conformance.gate.exhaustive.extent import USUAL_INPUTS, longest_within, with_pairs
from fairdie_conformance.gate.exhaustive.lengths import AllInputs, judge_shard
from fairdie_conformance.gate.method import Unit
from fairdie_conformance.gate.record import Record

# Class sizes of bits fill a machine word, then two, and then need big integers.
LONG_LENGTHS = (64, 128, 1024)
# Fewer than for other kinds, since the order of each input is estimated by itself.
_DEFAULT_ESTIMATED_INPUTS = 2**12
_PLUG_IN_INPUTS = 2**16


def default_lengths(claim: Claim, settings: Settings) -> tuple[int, ...]:
    """Return the lengths of an FVR that fit a few seconds."""
    alphabet = claim.model.alphabet
    usual = _DEFAULT_ESTIMATED_INPUTS if claim.estimates_order else USUAL_INPUTS
    longest = longest_within(alphabet, min(with_pairs(usual, alphabet), settings.max_inputs))
    long = () if claim.kind == "twice-universal" else LONG_LENGTHS
    return (*range(1, longest + 1), *long)


def is_enumerated(claim: Claim, settings: Settings, length: int) -> bool:
    """Tell whether all inputs of a length are judged."""
    alphabet = claim.model.alphabet
    if claim.kind == "twice-universal":
        return length <= longest_within(alphabet, TWICE_UNIVERSAL_INPUTS)
    if claim.kind == "plug-in":
        return length <= longest_within(alphabet, min(settings.max_inputs, _PLUG_IN_INPUTS))
    affordable = length <= longest_within(alphabet, settings.max_inputs)
    return affordable and census.can_list(claim.model, length)


def lengths_to_sample(claim: Claim, settings: Settings) -> list[int]:
    """Return the lengths of an FVR that are too long to enumerate."""
    lengths = claim.lengths or default_lengths(claim, settings)
    return [each for each in lengths if not is_enumerated(claim, settings, each)]


def length_units(claim: Claim, length: int) -> Iterator[Unit]:
    """Yield the units that judge every input of one length of an FVR."""
    for shard, share in enumerate(census.shard_shares(claim.model, length)):
        work = partial(judge_shard, length=length, shard=shard)
        yield Unit(AllInputs(), length, f"n{length}-all{shard + 1}", work, share=share)


def units(record: Record) -> Iterator[Unit]:
    """Yield the units of each length that can be enumerated."""
    claim, settings = record.claim, record.settings
    lengths = claim.lengths or default_lengths(claim, settings)
    listed = [each for each in lengths if is_enumerated(claim, settings, each)]
    for length in listed:
        if claim.estimates_order:
            from fairdie_conformance.gate.exhaustive import estimated_classes

            measure = length == listed[-1]
            work = partial(estimated_classes.judge_length, length=length, measure=measure)
            yield Unit(AllInputs(), length, f"n{length}-all", work)
        else:
            yield from length_units(claim, length)
