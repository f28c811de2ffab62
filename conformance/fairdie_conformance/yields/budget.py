"""How much work a sum over classes takes, known before it starts.

A step is one class extended by one symbol. Steps on long keys or long counts weigh more.
"""

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import count

from fairdie import MarkovSource, Model
from fairdie_conformance.claims.source import free_parameters
from fairdie_conformance.yields.class_levels import has_long_keys, levels

STEPS = 2**28  # About half a minute.
STEPS_AT_ONE_LENGTH = 2**24  # These are all in memory together.

# Classes are counted only so far, which must take a small part of any sum's time.
_COUNTED_LENGTH = 32
_COUNTED_STEPS = 2**17
# Rough costs beside a plain step: of keys that are big integers, of a remainder, and of E2's split.
_LONG_KEY_WEIGHT = 4
_MODULUS_WEIGHT = 2
_STEPS_PER_REPORTED_CLASS = 50


@dataclass(frozen=True)
class Budget:
    """About how many classes a model has at each length, from 0 to where no sum could fit."""

    model: Model
    classes: tuple[float, ...]


def class_counts(source: MarkovSource) -> Iterator[float]:
    """Yield the number of classes at each length from 0: counted while cheap, then estimated."""
    counts: list[float] = []
    for level in levels(source, _COUNTED_LENGTH):
        counts += [len(level.counts)] * (level.length + 1 - len(counts))
        if counts[-1] * source.model.alphabet > _COUNTED_STEPS:
            break
    yield from counts
    # The count is close to a binomial coefficient C(n + shift, K); at order 0 it is one.
    degree, latest = free_parameters(source.model), counts[-1]
    for place in count(degree / (latest / counts[-2] - 1) + 1):
        latest *= 1 + degree / place
        yield latest


def budget(source: MarkovSource) -> Budget:
    """Survey the source's model."""
    classes, total = [], 0.0
    for number in class_counts(source):
        classes.append(number)
        total += number
        if total > STEPS:
            break
    return Budget(source.model, tuple(classes))


def steps(survey: Budget, longest: int, reported: Collection[int] = ()) -> float:
    """Return the work to reach `longest`: an FVR's at the `reported` lengths, or else a VFR's."""
    model, classes = survey.model, survey.classes
    if longest >= len(classes):
        return math.inf
    weight: float = model.alphabet * (_LONG_KEY_WEIGHT if has_long_keys(model, longest) else 1)
    weight *= 1 + longest * math.log2(model.alphabet) / 8192
    if classes[longest - 1] * weight > STEPS_AT_ONE_LENGTH:
        return math.inf
    walking = sum(classes[:longest]) * weight * (1 if reported else _MODULUS_WEIGHT)
    return walking + _STEPS_PER_REPORTED_CLASS * sum(classes[length] for length in reported)
