"""The units that judge a claim on its sources, where counting classes cannot or does not."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from fairdie_conformance.gate.entropy import tables, tree
from fairdie_conformance.gate.entropy.every_length import judge_machine
from fairdie_conformance.gate.entropy.judged_lengths import OnSources
from fairdie_conformance.gate.entropy.long_lengths import judge_first_output, judge_lengths
from fairdie_conformance.gate.exhaustive import census
from fairdie_conformance.gate.exhaustive import planning as exhaustive
from fairdie_conformance.gate.exhaustive.lengths import AllInputs
from fairdie_conformance.gate.exhaustive.tree import Tree
from fairdie_conformance.gate.exhaustive.walk_limits import WalkLimits, walk_limits
from fairdie_conformance.gate.machines import planning as machines
from fairdie_conformance.gate.method import Unit
from fairdie_conformance.gate.record import Record
from fairdie_conformance.gate.sampled import probes


def counted_lengths(record: Record) -> Iterator[Unit]:
    """Yield the units that count an FVR's classes, and add the figures of a stated claim."""
    for unit in exhaustive.units(record):
        if census.shard_count(record.claim.model, unit.length) == 1:
            unit = replace(unit, work=partial(tables.counted_with_figures, length=unit.length))
        yield unit


def counted_tree(record: Record) -> Iterator[Unit]:
    """Yield the walk that counts a VFR's classes, and adds the figures of a stated claim."""
    yield Unit(Tree(), 0, "tree", tree.walked_with_figures)


def all_inputs(record: Record) -> Iterator[Unit]:
    """Yield the unit that asks every input of a narrowed FVR's short lengths."""
    claim, settings = record.claim, record.settings
    # A challenge has no states to work from, so it need not wait to see if there are any.
    longest = tables.longest_table(claim, settings, settings.adaptive or not claim.lengths)
    lengths = claim.lengths or exhaustive.default_lengths(claim, settings)
    work = partial(tables.judge_tables, lengths=[each for each in lengths if each <= longest])
    yield Unit(OnSources(), 0, "stated", work)


def whole_tree(record: Record, limits: WalkLimits | None = None) -> Iterator[Unit]:
    """Yield the unit that walks a narrowed VFR's tree."""
    work = partial(tree.judge_tree, limits=limits or walk_limits(record.claim, record.settings))
    yield Unit(OnSources(), 0, "stated", work)


def every_length(record: Record) -> Iterator[Unit]:
    return machines.units(record, judge_machine)


def listed_lengths(record: Record) -> set[int]:
    """Return the lengths at which all inputs were asked, and the claim held or not."""
    proofs = (scope for method, scope in record.scopes.items() if method.role == "proof")
    return {at for each in proofs for at in (*each.lengths, *(one.length for one in each.bounds))}


def named(record: Record) -> Iterator[Unit]:
    """Yield the unit for the named lengths that were not listed. For any claim it tries states."""
    claim, done = record.claim, listed_lengths(record)
    left = {at: why for each in record.finished(OnSources()) for at, why in each.left.items()}
    lengths = [each for each in claim.named_lengths if each not in done and each not in left]
    if claim.thresholds:
        # A length that was counted in several shards has no figures yet.
        shards = Counter(each.length for each in record.finished(AllInputs()))
        lengths = sorted([*lengths, *(each for each in claim.named_lengths if shards[each] > 1)])
    is_needed = claim.narrowed or bool(claim.thresholds)
    if machines.claims_every_length(record) or not (is_needed or record.settings.adaptive):
        return
    if lengths or left:
        work = partial(judge_lengths, lengths=lengths, listed=max(done, default=0), left=left)
        yield Unit(OnSources(), min([*lengths, *left]), "states", work, optional=not is_needed)


def is_silent(record: Record) -> bool:
    """Tell whether default lengths were listed, and a later one is needed to have any output."""
    if record.claim.named_lengths or machines.claims_every_length(record):
        return False
    has_spoken = any(each.outputs or each.bounds for each in record.scopes.values())
    is_open = any(each.left for each in record.finished(OnSources()))
    return record.settings.adaptive and not (has_spoken or is_open)


def first_output(record: Record) -> Iterator[Unit]:
    """Yield the unit for the first length with output, if that is past the default ones."""
    if is_silent(record) and (record.claim.narrowed or record.claim.thresholds):
        found, silent_to = probes.probed(record), max(listed_lengths(record), default=1)
        probed = found.first_output or min(found.stops.values(), default=None)
        work = partial(judge_first_output, probed=probed, listed=silent_to)
        yield Unit(OnSources(), silent_to + 1, "first", work)
