"""Stretches that copy earlier samples: a stuck line copies the one before, a replay an older one.

From a given start and at a given distance, the past fixes what a copy would be. So a source goes on
copying until the copy has probability 2^-b with probability at most 2^-b, whatever its length. The
probabilities are taken at the upper ends of their intervals, which can only understate b.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from math import ceil, log, log2

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.audit.fit.chain import Chain
from fairdie_conformance.audit.fit.evidence import Evidence, strongest
from fairdie_conformance.audit.fit.intervals import transition_intervals
from fairdie_conformance.audit.fit.memory import dependence_text
from fairdie_conformance.audit.fit.spectrum import SEARCHED
from fairdie_conformance.audit.fit.tables import affordable, count, lagged
from fairdie_conformance.audit.fit.views import View
from fairdie_conformance.audit.fit.weighing import weighed
from fairdie_conformance.audit.samples import CHUNK

# Windows of about this many bits seldom agree by chance, and a telling copy holds many of them.
_WINDOW_BITS = 44
_LEAST_WINDOW_BITS = 36
_MOST_FINGERPRINTS = 2**22
_TRIED_DISTANCES = 3
_MULTIPLIER = 0x9E3779B97F4A7C15


@dataclass(frozen=True)
class Surprises:
    """The least surprise, in bits, that each sample holds for a source within the intervals."""

    chain: Chain
    risk: float

    @cached_property
    def by_transition(self) -> Array:
        bits: Array = -np.log2(transition_intervals(self.chain, self.risk)[1])
        return bits

    def running(self, start: int, stop: int) -> Array:
        """Return the sum from `start` up to each position, and up to `stop`."""
        sums = np.zeros(stop - start + 1)
        self.by_transition.take(self.chain.transitions_at(start, stop)).cumsum(out=sums[1:])
        return sums


def _best_copy(surprises: Surprises, distance: int) -> tuple[float, int, int]:
    """Return the bits, start and end of the least likely stretch that copies from a distance."""
    samples, first = surprises.chain.samples, max(distance, surprises.chain.order)
    best, open_start, open_bits = (0.0, first, first), first, 0.0
    for start, stop in samples.spans(first):
        differs = samples.read(start, stop) != samples.read(start - distance, stop - distance)
        ends = np.append(np.flatnonzero(differs), stop - start)
        starts, sums = np.append(0, ends[:-1] + 1), surprises.running(start, stop)
        bits = sums[ends] - sums[starts]
        # The first stretch goes on from the last one of the span before.
        bits[0], starts[0] = bits[0] + open_bits, open_start - start
        at = int(bits.argmax())
        best = max(best, (float(bits[at]), start + int(starts[at]), start + int(ends[at])))
        open_start, open_bits = start + int(starts[-1]), float(bits[-1])
    return best


def run_evidence(surprises: Surprises) -> Evidence:
    """Weigh the least likely run of one symbol."""
    samples = surprises.chain.samples
    bits, start, stop = _best_copy(surprises, 1)
    symbol = samples.read(start - 1, start)[0]
    text = f"{stop - start + 1:,} samples in a row are {symbol}, from sample {start - 1:,}"
    return Evidence(bits - log2(samples.length), lambda: text, place=(start - 1, stop))


def _powers(base: int, count: int) -> Array:
    return np.full(count, base, np.uint64).cumprod()


def _fingerprints(surprises: Surprises, width: int, place_bits: int) -> Iterator[Array]:
    """Yield, for windows of `width` samples, a hash in the high bits and the place in the low."""
    samples = surprises.chain.samples
    longest = min(samples.length, CHUNK + width)
    powers, inverses = _powers(_MULTIPLIER, longest), _powers(pow(_MULTIPLIER, -1, 2**64), longest)
    thinning = ceil(samples.length / _MOST_FINGERPRINTS)
    for start, stop in samples.spans(surprises.chain.order + width):
        window = samples.read(start - width, stop)
        sums = (window * powers[: len(window)]).cumsum()
        hashes = (sums[width:] - sums[:-width]) * inverses[: stop - start] >> place_bits
        bits = surprises.running(start - width, stop)[1:]
        kept = bits[width:] - bits[:-width] >= _LEAST_WINDOW_BITS
        if thinning > 1:
            # Thinning by content keeps the same windows in a stretch and in its copy.
            kept &= hashes % thinning == 0
        yield (hashes << place_bits | np.arange(start, stop, dtype=np.uint64))[kept]


def _likely_distances(surprises: Surprises) -> list[int]:
    """Return the distances at which most windows recur."""
    chain = surprises.chain
    length, total = chain.samples.length, float(surprises.by_transition @ chain.counts)
    if total < 2 * _WINDOW_BITS:
        return []
    width, place_bits = min(ceil(_WINDOW_BITS * length / total), CHUNK), length.bit_length()
    prints = np.concatenate([np.zeros(0, np.uint64), *_fingerprints(surprises, width, place_bits)])
    prints.sort()
    gaps = np.diff(prints)[(prints[1:] ^ prints[:-1]) >> place_bits == 0]
    distances, times = np.unique(gaps[gaps > 1], return_counts=True)
    return [int(each) for each in distances[np.argsort(-times, kind="stable")[:_TRIED_DISTANCES]]]


def copy_evidence(surprises: Surprises) -> Evidence:
    """Weigh the least likely stretch that repeats an earlier one, at any distance."""
    length = surprises.chain.samples.length

    def at_distance(distance: int) -> Evidence:
        bits, start, stop = _best_copy(surprises, distance)
        text = (
            f"the {stop - start:,} samples from sample {start:,} repeat those from sample "
            f"{start - distance:,}, at a distance of {distance:,}"
        )
        # Distance d gets the share 1 / (d (1 + ln n)) of the risk; those sum to at most 1.
        choice = log2(length * distance * (1 + log(length)))
        return Evidence(bits - choice, lambda: text, place=(start, stop))

    return strongest(map(at_distance, _likely_distances(surprises)))


def echo_evidence(chain: Chain, views: list[View], lag: int | None) -> Evidence:
    """Weigh a copy that is only partial, at the distance that the search suspects."""

    def rivals(view: View, lag: int) -> Iterator[Evidence]:
        features = affordable(chain, view, {lag: lagged(view, [lag])})
        for table in count(chain, view, list(features.values())):
            about = Evidence(
                describe=lambda: f"an echo: {dependence_text(chain, view, lag, lag)}",
                place=(lag, chain.samples.length),
            )
            yield weighed(table, chain, view, log2(SEARCHED), about)

    return strongest(each for view in views if lag for each in rivals(view, lag))
