"""Tests on how often each range occurs among uniform draws from one class."""

from collections import Counter
from collections.abc import Iterator, Sequence
from math import log2

from fairdie import Target
from fairdie_conformance.arithmetic import targets
from fairdie_conformance.findings.samples import Counted, Event
from fairdie_conformance.gate.sampled.counts import Counts, at_most

_SCOUTS = 4  # A range that takes much of a class is likely among so few draws.


def greedy_is_unique(target: Target) -> bool:
    """Tell whether only E2's split reaches E2's yield (Theorems 1 and 3)."""
    return target.listed is None or len(target.listed) <= 2


def crowding_counts(ranges: Sequence[int], size: int) -> Iterator[Counts]:
    """Test that no range takes more of the class than whole blocks of it could.

    The first few draws only name the ranges to test, so that the rest are independent of them.
    """
    tested = Counter(ranges[_SCOUTS:])
    for span in sorted(set(ranges[:_SCOUTS])):
        spare = size % span
        event = Event(Counted.RANGE_TAKEN, log2(span))
        yield at_most(event, tested.total(), tested[span], (size - spare) / size, spare / size)


def shortfall_counts(
    ranges: Sequence[int], size: int, target: Target, best: Sequence[tuple[int, int]]
) -> Iterator[Counts]:
    """Test that ranges are no smaller than those of the best split, which begins with `best`."""
    trials, seen = len(ranges), Counter(ranges)
    top, smaller = best[0][0], size
    if target.listed and not greedy_is_unique(target) and top > 1:
        # Another split may match E2's yield, but may not lose more than E2, which loses at most
        # log(top) on each member of the remainder. The bound holds for any loss from 0 to 1.
        lost = sum(times * (1 - log2(span) / log2(top)) for span, times in seen.items())
        exact = targets.blocks(size, target)
        allowed = sum(term * copies / size * (1 - log2(term) / log2(top)) for term, copies in exact)
        yield at_most(Event(Counted.OUTPUT_LOST), trials, lost, allowed, 1 - allowed)
        # Each member in a smaller block loses at least (top - runner_up) / top.
        runner_up = max(each for each in target.listed if each < top)
        most = min(size, -(-(size % top) * top.bit_length() * top // (top - runner_up)))
        bounds = [(top, most)]
    else:
        bounds = [(term, smaller := smaller - term * copies) for term, copies in best]
    for term, most in bounds:
        event = Event(Counted.RANGE_BELOW, log2(term))
        hits = sum(times for span, times in seen.items() if span < term)
        yield at_most(event, trials, hits, most / size, (size - most) / size)
