"""Counting events in drawn outputs, and what a count proves of a chance or of a flaw."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from math import log

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.arithmetic.tails import surprise
from fairdie_conformance.claims.thresholds import Measure
from fairdie_conformance.gate.entropy.events import Event, digit_events, digit_table
from fairdie_conformance.subjects.tables import Answers

_RANGES = 8
_SLACK = 1e-9


@dataclass(frozen=True)
class Tally:
    """Given the ranges, uniform output makes its trials independent, each with the same chance."""

    text: str
    trials: int
    hits: int
    members: int
    size: int
    """The event holds `members` values of the range `size`."""
    examples: Array
    """Some draws in which it happened."""
    range_seen: tuple[int, int]
    """In how many draws its range came, and of how many."""

    @property
    def chance(self) -> float:
        return max(self.members / self.size, 1e-300)

    @property
    def surprise(self) -> float:
        """How surprising so many hits are in uniform output. Too few are another event's hits."""
        return _surprise(self.hits, self.trials, self.chance)


def _surprise(hits: int, trials: int, chance: float) -> float:
    if hits <= chance * trials:
        return 0
    return surprise(trials, hits, chance * trials, (1 - chance) * trials)


def least_chance(hits: int, trials: int, needed: float) -> float:
    """Return a chance that the true one passes, but for a risk of exp(-needed)."""
    low, high = 0.0, 1.0
    for _ in range(50):
        middle = (low + high) / 2
        low, high = (middle, high) if _surprise(hits, trials, middle) >= needed else (low, middle)
    return low


def _of_range(draws: Answers, size: int, radix: int) -> Iterator[Tally]:
    """Whatever is picked by looking at the first half of the draws is counted in the second."""
    half, places = len(draws.values) // 2, np.flatnonzero(draws.ranges == size)
    early, late = places[places < half], places[places >= half]
    range_seen = len(late), len(draws.values) - half

    def tally(event: Event, among: Array) -> Tally:
        hits = among[event.holds]
        return Tally(event.text, len(among), len(hits), event.members, size, hits[:4], range_seen)

    table = digit_table(draws.values[places], size, radix)
    yield from (tally(each, places) for each in digit_events(table, size, radix))
    seen, later = Counter(draws.values[early].tolist()), draws.values[late].tolist()
    (commonest, _), *_ = seen.most_common(1)
    again = np.array([each == commonest for each in later], bool)
    yield tally(Event("the output is the one shown", again, 1), late)
    known = np.array([each in seen for each in later], bool)
    yield tally(Event(f"the output is one of {len(seen):,} seen before", known, len(seen)), late)


def tallies(draws: Answers, radix: int) -> list[Tally]:
    """Count events in each of the commonest ranges."""
    early = Counter(draws.ranges[: len(draws.ranges) // 2].tolist())
    del early[1]
    sizes = (size for size, _ in early.most_common(_RANGES))
    return [each for size in sizes for each in _of_range(draws, size, radix)]


def least_flaw(measure: Measure, tally: Tally, needed: float, input_nats: float) -> float:
    """Return a flaw that the source reaches, but for a risk of 2 exp(-needed)."""
    if tally.surprise < needed:
        return 0
    share, even = least_chance(tally.hits, tally.trials, needed), tally.chance
    mass, nats = least_chance(*tally.range_seen, needed), log(tally.size)
    if share <= even:
        return 0
    if measure == "min-entropy":
        return 1 + (log(share) - log(tally.members)) / nats - _SLACK
    if measure == "distance":
        return 2 * mass * (share - even) - _SLACK
    # The output lacks at least the event's divergence, and has no more entropy than the input.
    lost = mass * surprise(1, share, even, 1 - even)
    kept = mass * min(nats, input_nats) + (1 - mass) * input_nats
    return lost / (lost + kept) - _SLACK
