"""Sets of output values that come too often, and what that proves of an entropy or a distance.

The counts of `sampled` see more kinds of bias, but pool the ranges, so they cannot bound a flaw.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from math import log

import numpy as np

from fairdie_conformance.arithmetic import targets
from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.arithmetic.digits import digit_rows
from fairdie_conformance.arithmetic.tails import surprise
from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.claims.thresholds import Measure
from fairdie_conformance.findings.sources import Frequent, Happening, ValueSet
from fairdie_conformance.subjects.tables import Answers

_END_PLACES = 256
"""Padding and remainders spoil the ends of an output, so a long one's middle is passed over."""
_RANGES = 8
"""Rarer ranges have too few draws to show anything."""
_SLACK = 1e-9
"""Far more than the rounding of the few operations that give a flaw."""


def digit_sets(outputs: Array, size: int, claim: Claim) -> Iterator[tuple[ValueSet, Array]]:
    """Yield the sets of values that one or two digits define, and which outputs are in each."""
    base = claim.ranges.base
    radix = base if base and base <= 10 else 2
    places = targets.largest_power(radix, size - 1)[1] + 1
    table = digit_rows(outputs, radix, places)
    for place in range(places):
        if _END_PLACES <= place < places - _END_PLACES:
            continue
        column, worth = table[:, place], radix ** (places - 1 - place)
        rounds, rest = divmod(size, worth * radix)
        for digit in reversed(range(radix)):
            members = rounds * worth + min(max(rest - digit * worth, 0), worth)
            if 0 < members < size:
                values = ValueSet(Happening.DIGIT_IS, members, size, radix, place, digit)
                yield values, column == digit
        if place and size == radix**places:
            same, members = column == table[:, place - 1], size // radix
            yield ValueSet(Happening.DIGIT_REPEATS, members, size, radix, place), same
            yield ValueSet(Happening.DIGIT_CHANGES, size - members, size, radix, place), ~same


def _surprise(hits: int, trials: int, chance: float) -> float:
    """Too few hits are no surprise here: they are another set's hits."""
    if hits <= chance * trials:
        return 0
    return surprise(trials, hits, chance * trials, (1 - chance) * trials)


def _least_chance(hits: int, trials: int, needed: float) -> float:
    """Return a chance that the true one passes, but for a risk of exp(-needed)."""
    low, high = 0.0, 1.0
    for _ in range(50):
        middle = (low + high) / 2
        low, high = (middle, high) if _surprise(hits, trials, middle) >= needed else (low, middle)
    return low


@dataclass(frozen=True)
class Tally:
    """Given the ranges, uniform output makes its trials independent, each with the same chance."""

    seen: Frequent
    examples: Array
    """The draws that fell in the set."""
    range_seen: tuple[int, int]
    """In how many draws its range came, and of how many."""

    @property
    def _even(self) -> float:
        return max(self.seen.values.members / self.seen.values.size, 1e-300)

    @property
    def surprise(self) -> float:
        return _surprise(self.seen.hits, self.seen.trials, self._even)

    def least_flaw(self, measure: Measure, needed: float, input_nats: float) -> float:
        """Return a flaw that the source reaches, but for a risk of 2 exp(-needed)."""
        values, even = self.seen.values, self._even
        share = _least_chance(self.seen.hits, self.seen.trials, needed)
        mass, nats = _least_chance(*self.range_seen, needed), log(values.size)
        if share <= even:
            return 0
        if measure == "min-entropy":
            return 1 + (log(share) - log(values.members)) / nats - _SLACK
        if measure == "distance":
            return 2 * mass * (share - even) - _SLACK
        # The output lacks at least the set's divergence, and has no more entropy than the input.
        lost = mass * surprise(1, share, even, 1 - even)
        kept = mass * min(nats, input_nats) + (1 - mass) * input_nats
        return lost / (lost + kept) - _SLACK


def _of_range(draws: Answers, size: int, claim: Claim) -> Iterator[Tally]:
    """Whatever is picked by looking at the first half of the draws is counted in the second."""
    half, places = len(draws.values) // 2, np.flatnonzero(draws.ranges == size)
    early, late = places[places < half], places[places >= half]

    def tally(values: ValueSet, is_member: Array | list[bool], among: Array) -> Tally:
        hits = among[np.asarray(is_member, bool)]
        range_seen = len(late), len(draws.values) - half
        return Tally(Frequent(values, len(hits), len(among)), hits, range_seen)

    yield from (tally(*each, places) for each in digit_sets(draws.values[places], size, claim))
    seen, later = Counter(draws.values[early].tolist()), draws.values[late].tolist()
    is_known = [each in seen for each in later]
    ((commonest, _),) = seen.most_common(1)
    yield tally(ValueSet(Happening.THE_ONE_SHOWN, 1, size), [at == commonest for at in later], late)
    yield tally(ValueSet(Happening.SEEN_BEFORE, len(seen), size), is_known, late)


def tallies(draws: Answers, claim: Claim) -> list[Tally]:
    """Count sets of values in each of the commonest ranges."""
    early = Counter(draws.ranges[: len(draws.ranges) // 2].tolist())
    del early[1]
    sizes = (size for size, _ in early.most_common(_RANGES))
    return [each for size in sizes for each in _of_range(draws, size, claim)]
