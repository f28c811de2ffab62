"""Cutting a claim into independent units of work.

A stored challenge is graded by making its plan again, so for given settings the inputs that a plan
asks may change only together with the challenge format's version.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

from fairdie.order import TWICE_UNIVERSAL_INPUTS
from fairdie_conformance.arithmetic import fast, seeded_inputs
from fairdie_conformance.claims import limits
from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.claims.settings import Settings
from fairdie_conformance.gate import estimating
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.exhaustive import census, small_classes, tree, whole_classes
from fairdie_conformance.gate.outcome import Scope
from fairdie_conformance.gate.sampled import class_choice, class_sample
from fairdie_conformance.support.errors import InputError

LONG_LENGTHS = (64, 128, 1024)
_DEFAULT_INPUTS = 2**14
_DEFAULT_ESTIMATED_INPUTS = 2**12
_DEFAULT_DEPTH = 32
_DEEPEST_WALK = 512


@dataclass(frozen=True)
class Unit:
    """Work that needs nothing from any other unit. Its name also seeds its random choices."""

    scope: Scope
    length: int
    name: str
    work: Callable[[Examiner], object]


def _longest(alphabet: int, inputs: int) -> int:
    """Return the greatest length that has at most `inputs` inputs, and at least 1."""
    return max(fast.largest_power(alphabet, inputs)[1], 1)


def _with_pairs(inputs: int, alphabet: int) -> int:
    """One symbol never gives output, so raise a budget to cover the pairs of a byte alphabet."""
    return max(inputs, min(alphabet**2, 2**16))


def _judge_shard(examiner: Examiner, length: int, shard: int) -> None:
    model = examiner.claim.model
    listing = census.list_shard(model, length, examiner.claim.ordering, shard)
    whole_classes.judge_classes(examiner, listing, whole=census.shard_count(model, length) == 1)


def _judge_small(examiner: Examiner, length: int) -> None:
    claim = examiner.claim
    listing = small_classes.small_classes(claim.model, length, claim.ordering, examiner.random)
    whole_classes.judge_classes(examiner, listing, whole=False)


def _judge_drawn(examiner: Examiner, seed: int, length: int, style: int, samples: int) -> None:
    claim = examiner.claim
    judge = estimating.judge_plug_in_sample if claim.estimates_order else class_sample.judge_sample
    judge(
        examiner, class_choice.chosen_member(claim, examiner.target, seed, length, style), samples
    )


def _sample_unit(claim: Claim, settings: Settings, length: int, style: int) -> Unit:
    samples = settings.samples or class_choice.usual_samples(claim, length, style)
    if samples * length > limits.SAMPLED_SYMBOLS:
        raise InputError(f"samples times length is past the limit of {limits.SAMPLED_SYMBOLS:,}")
    work = partial(_judge_drawn, seed=settings.seed, length=length, style=style, samples=samples)
    return Unit("sample", length, f"n{length}-sample{style + 1}", work)


def _small_unit(length: int) -> Unit:
    return Unit("classes", length, f"n{length}-small", partial(_judge_small, length=length))


def default_lengths(claim: Claim, settings: Settings) -> tuple[int, ...]:
    """Return the lengths of an FVR that fit a few seconds."""
    alphabet = claim.model.alphabet
    usual = _DEFAULT_ESTIMATED_INPUTS if claim.estimates_order else _DEFAULT_INPUTS
    short = range(1, _longest(alphabet, min(_with_pairs(usual, alphabet), settings.max_inputs)) + 1)
    return (*short, *(() if claim.kind == "twice-universal" else LONG_LENGTHS))


def _fvr_units(claim: Claim, settings: Settings) -> Iterator[Unit]:
    model, most = claim.model, settings.max_inputs
    lengths = claim.lengths or default_lengths(claim, settings)
    if claim.estimates_order:
        most = TWICE_UNIVERSAL_INPUTS if claim.kind == "twice-universal" else min(most, 2**16)
    listed = [each for each in lengths if each <= _longest(model.alphabet, most)]
    for length in lengths:
        if length in listed and claim.estimates_order:
            work = partial(estimating.judge_length, length=length, measure=length == listed[-1])
            yield Unit("length", length, f"n{length}-all", work)
        elif length in listed and census.can_list(model, length):
            for shard in range(census.shard_count(model, length)):
                work = partial(_judge_shard, length=length, shard=shard)
                yield Unit("length", length, f"n{length}-all{shard + 1}", work)
        else:
            if not claim.estimates_order:
                yield _small_unit(length)
            yield from (
                _sample_unit(claim, settings, length, each) for each in range(seeded_inputs.STYLES)
            )


def _vfr_units(claim: Claim, settings: Settings) -> Iterator[Unit]:
    widest = settings.max_inputs // 128
    if claim.depth is None or claim.range > widest:
        widest = min(widest, _DEFAULT_INPUTS)
    widest = _with_pairs(widest, claim.model.alphabet)
    depth = min(claim.depth or _DEFAULT_DEPTH, _DEEPEST_WALK)
    work = partial(tree.walk_tree, depth=depth, widest=widest, adaptive=settings.adaptive)
    yield Unit("tree", 0, "tree", work)
    styles = [
        class_choice.word_lengths(claim, settings.seed, style)
        for style in range(seeded_inputs.STYLES)
    ]
    deepest = claim.depth or max(LONG_LENGTHS[1], *(lengths[-1] for lengths in styles))
    if claim.depth is None:
        # An implementation may read a long block before it answers.
        styles[0].insert(0, LONG_LENGTHS[-1])
    units = [_small_unit(deepest)] + [
        _sample_unit(claim, settings, length, style)
        for style, lengths in enumerate(styles)
        for length in {*lengths[:-1], deepest}
    ]
    for unit in sorted(units, key=lambda each: each.length):
        inputs = claim.model.alphabet ** min(unit.length, 64)
        if unit.length > depth or not tree.level_fits(inputs, unit.length, widest):
            yield unit


def plan(claim: Claim, settings: Settings) -> list[Unit]:
    """List the units of a claim, shortest inputs first."""
    return list((_vfr_units if claim.kind == "vfr" else _fvr_units)(claim, settings))
