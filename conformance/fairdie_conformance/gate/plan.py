"""Cutting a claim into independent units of work.

A stored challenge is graded by making its plan again, so for given settings the inputs that a plan
asks may change only together with the challenge format's version.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

from fairdie import type_of
from fairdie.model import Symbols
from fairdie.order import TWICE_UNIVERSAL_INPUTS
from fairdie_conformance import drawing, fast
from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.claims.spelling import spell_integer
from fairdie_conformance.gate import census, estimating, sampling, small, tree, whole
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.outcome import Scope
from fairdie_conformance.seeded import Seeded

LONG_LENGTHS = (64, 128, 1024)
_DEFAULT_INPUTS = 2**14
_DEFAULT_ESTIMATED_INPUTS = 2**12
_DEFAULT_DEPTH = 32
_LONGEST_WORD = 2**15


@dataclass(frozen=True)
class Settings:
    """What, beside the claim, decides which inputs are asked and how they are judged."""

    seed: int = 0
    samples: int | None = None
    max_inputs: int = 2**24
    false_alarm: float = 1e-9
    adaptive: bool = True

    def keys(self) -> dict[str, str]:
        """Spell the settings that a user can give, less those left at their defaults."""
        keys = {"seed": str(self.seed)}
        if self.samples:
            keys["samples"] = str(self.samples)
        if self.max_inputs != Settings.max_inputs:
            keys["max-inputs"] = spell_integer(self.max_inputs)
        return keys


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
    whole.judge_classes(examiner, listing, whole=census.shard_count(model, length) == 1)


def _judge_small(examiner: Examiner, length: int) -> None:
    claim = examiner.claim
    listing = small.small_classes(claim.model, length, claim.ordering, examiner.random)
    whole.judge_classes(examiner, listing, whole=False)


def _samples(claim: Claim, settings: Settings, length: int) -> int:
    """Return how many members to draw from a class: fewer where each costs more."""
    model = claim.model
    states = min(model.alphabet**model.order, drawing.STATES_DRAWN)
    cost = 2 + states // 2 if model.order else 1 + min(model.alphabet, length) // 24
    cost *= 8 if claim.estimates_order else 1
    return settings.samples or min(max(2**19 // (length * cost), 48), 1024)


def _drawn(claim: Claim, settings: Settings, length: int, style: int) -> Symbols:
    """Return a member of the class to sample. One style's members are prefixes of each other."""
    random = Seeded(settings.seed, "class", style)
    return drawing.drawn_sequence(claim.model, length, style, random)


def _sample_unit(settings: Settings, length: int, style: int) -> Unit:
    work = partial(_judge_drawn, settings=settings, length=length, style=style)
    return Unit("sample", length, f"n{length}-sample{style + 1}", work)


def _judge_drawn(examiner: Examiner, settings: Settings, length: int, style: int) -> None:
    claim = examiner.claim
    member, samples = _drawn(claim, settings, length, style), _samples(claim, settings, length)
    judge = estimating.judge_plug_in_sample if claim.estimates_order else sampling.judge_sample
    judge(examiner, member, samples)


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
            yield from (_sample_unit(settings, length, each) for each in range(drawing.STYLES))


def _word_lengths(claim: Claim, settings: Settings, style: int) -> list[int]:
    """Return where a class first has M, 4 M and 2^20 M members: a VFR decides around there."""
    longest, wanted = min(claim.depth or _LONGEST_WORD, _LONGEST_WORD), claim.range << 20

    def size(length: int) -> int:
        return fast.class_size(type_of(_drawn(claim, settings, length, style), claim.model))

    bound = 16
    while bound < longest and size(bound) < wanted:
        bound *= 2
    candidates = range(1, min(bound, longest))
    return [1 + bisect_left(candidates, claim.range << each, key=size) for each in (0, 2, 20)]


def _vfr_units(claim: Claim, settings: Settings) -> Iterator[Unit]:
    widest = settings.max_inputs // 128
    if claim.depth is None or claim.range > widest:
        widest = min(widest, _DEFAULT_INPUTS)
    widest = _with_pairs(widest, claim.model.alphabet)
    depth = claim.depth or _DEFAULT_DEPTH
    work = partial(tree.walk_tree, depth=depth, widest=widest, adaptive=settings.adaptive)
    yield Unit("tree", 0, "tree", work)
    styles = [_word_lengths(claim, settings, style) for style in range(drawing.STYLES)]
    deepest = claim.depth or max(LONG_LENGTHS[1], *(lengths[-1] for lengths in styles))
    units = [_small_unit(deepest)] + [
        _sample_unit(settings, length, style)
        for style, lengths in enumerate(styles)
        for length in {*lengths[:-1], deepest}
    ]
    certain = min(_longest(claim.model.alphabet, widest), depth)
    yield from sorted(
        (each for each in units if each.length > certain), key=lambda each: each.length
    )


def plan(claim: Claim, settings: Settings) -> list[Unit]:
    """List the units of a claim, shortest inputs first."""
    return list((_vfr_units if claim.kind == "vfr" else _fvr_units)(claim, settings))
