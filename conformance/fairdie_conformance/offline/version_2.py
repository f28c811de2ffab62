"""The plan of a stated claim in a challenge of version 2, or graded on one of version 1.

Those asked every input in counting order, whatever the claim's sources, and drew at fewer lengths.
Any other plan of version 2 is today's, less what `Settings.plan_version` keeps out.
"""

from collections.abc import Iterator
from functools import partial
from math import ceil, log

from fairdie_conformance.claims import limits
from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.gate.entropy import planning as entropy
from fairdie_conformance.gate.entropy.judged_lengths import OnSources
from fairdie_conformance.gate.entropy.sampling import beyond, draws_unit, usual_count, within
from fairdie_conformance.gate.exhaustive.extent import longest_within, with_pairs
from fairdie_conformance.gate.exhaustive.walk_limits import WalkLimits
from fairdie_conformance.gate.method import Unit
from fairdie_conformance.gate.plan import Stages
from fairdie_conformance.gate.record import Record


def _whole_tree(record: Record) -> Iterator[Unit]:
    claim, alphabet = record.claim, record.claim.model.alphabet
    widest = with_pairs(record.settings.max_inputs // 128, alphabet)
    if claim.depth is None:
        widest = min(widest, max(2**14, alphabet**2))
    depth = min(claim.depth or 32, longest_within(alphabet, widest))
    return entropy.whole_tree(record, WalkLimits(depth, widest, in_full=depth))


def _long_depths(claim: Claim) -> set[int]:
    needed = ceil(log(claim.range) / log(claim.model.alphabet))
    return {min(max(4 * needed, each), limits.CHECKED_LENGTH) for each in (128, 1024)}


def _draws(long_lengths: set[int], record: Record) -> Iterator[Unit]:
    claim = record.claim
    lengths = {length for each in record.finished(OnSources()) for length in each.left}
    lengths |= set(claim.named_lengths) - entropy.listed_lengths(record)
    if not claim.named_lengths and not claim.thresholds:
        lengths |= long_lengths
    for length in sorted(lengths):
        count = usual_count(record.settings, length)
        wider = [] if claim.thresholds else beyond(claim, count, length)
        yield draws_unit(claim, length, within(claim, count) + wider)


def stages(claim: Claim) -> Stages:
    if claim.rate.stops:
        return ((_whole_tree,), (entropy.named,), (partial(_draws, _long_depths(claim)),))
    return ((entropy.all_inputs,), (entropy.named,), (partial(_draws, {64, 128, 1024}),))
