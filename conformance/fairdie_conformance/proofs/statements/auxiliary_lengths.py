"""The entropy and the expected length of D-tilde and D-tilde-star as M grows."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import islice
from math import fsum, isclose, log2

import numpy as np

from fairdie import MarkovSource, Model
from fairdie.model import Symbols
from fairdie_conformance.proofs.statement import Scale, Tally, statement
from fairdie_conformance.proofs.subjects import Subjects
from fairdie_conformance.proofs.tools import brute, competitors, trends
from fairdie_conformance.proofs.tools.leaves import Leaves, follow
from fairdie_conformance.proofs.tools.ranges import CHAIN, COIN, Sample, listed

_NEGLIGIBLE = 1e-6


def _largest(scale: Scale) -> dict[Sample, int]:
    """Return the sources to try, each with the greatest log M."""
    return scale.pick({COIN: 48}, {COIN: 128, CHAIN: 32}, {COIN: 384, CHAIN: 96})


def _start(sample: Sample) -> Symbols:
    return brute.last_state((), sample.source.model)


def _residual(subjects: Subjects, sample: Sample, bits: int, amount: float) -> float:
    """Return an amount of bits less log M + (K/2) log log M, up to a term that vanishes.

    D-tilde overshoots log M by several bits, so log log M is slow to match the logarithm of its
    length. The logarithm of the amount itself stands in; their difference tends to 0.
    """
    return amount - bits - subjects.free_parameters(sample.source.model) / 2 * log2(amount)


def _require_trend(
    tally: Tally,
    subjects: Subjects,
    scale: Scale,
    side: trends.Side,
    residual: Callable[[Sample, int, Leaves], float],
) -> str:
    """Judge a figure of D-tilde, given as a function of the source, log M and the dictionary."""
    shown = []
    for sample, most in _largest(scale).items():
        residuals = {
            bits: residual(sample, bits, follow(subjects.stops, sample, _start(sample), 2**bits))
            for bits in trends.doublings(most)
        }
        what = f"{sample.name} log M={listed(residuals)}"
        shown.append(trends.require_bounded(tally, residuals, side, what))
    return "; ".join(shown)


@statement("numerical evidence")
def lemma_9(tally: Tally, subjects: Subjects, scale: Scale) -> str:
    """With classes of M to CM members, a dictionary's entropy is log M + (K/2) log log M + O(1).

    D-tilde meets the conditions of both parts.
    """

    def residual(sample: Sample, bits: int, built: Leaves) -> float:
        smallest = min(subjects.class_size(leaf.type_class) for leaf in built.leaves)
        tally.require(smallest >= 2**bits, "each class has M members", of=sample.name, log_M=bits)
        return _residual(subjects, sample, bits, built.entropy)

    return "residuals; " + _require_trend(tally, subjects, scale, "on both sides", residual)


def _segment_means(words: list[Symbols], source: MarkovSource) -> tuple[float, float]:
    """Return the mean entropy and length of a word, when a long stream is cut into such words."""
    alphabet, order = source.model.alphabet, source.model.order
    states = list(brute.sequences(alphabet, order))
    moves, means = np.zeros((len(states), len(states))), np.zeros((len(states), 2))
    for at, state in enumerate(states):
        started = MarkovSource(Model(alphabet, order, state), source.rows)
        for word in words:
            chance = float(brute.probability(word, started))
            moves[at, states.index(brute.last_state(word, started.model))] += chance
            means[at] += -chance * log2(chance), chance * len(word)
    entropy, length = np.linalg.matrix_power(moves, 1024)[0] @ means
    return entropy, length


@statement("numerical evidence")
def lemma_10(tally: Tally, subjects: Subjects, scale: Scale) -> str:
    """H times a dictionary's expected length is within a constant of its entropy.

    Underneath lies an identity: the two are equal once the state between words is stationary.
    """
    depth, rate = scale.pick(3, 4, 4), subjects.entropy_rate(CHAIN.source)
    for words in competitors.dictionaries(2, depth):
        entropy, length = _segment_means(words, CHAIN.source)
        tally.require(isclose(entropy, rate * length), "entropy is H times length", of=words)

    def residual(sample: Sample, bits: int, built: Leaves) -> float:
        return subjects.entropy_rate(sample.source) * built.expected_length - built.entropy

    shown = _require_trend(tally, subjects, scale, "on both sides", residual)
    return f"the identity on every binary dictionary to depth {depth}; residuals; {shown}"


@statement("numerical evidence")
def lemma_11(tally: Tally, subjects: Subjects, scale: Scale) -> str:
    """D-tilde ends fast, and its words in classes of CM or more add O(1) to its length."""

    def exceptional_length(sample: Sample, bits: int, built: Leaves) -> float:
        # A word's class has a cut of under M members that fixes its last 2k + 2 symbols. In a
        # typical class each of those divides the size by at most 1/p. C is twice that product.
        rarest = min(map(min, sample.source.rows.values()))
        ceiling = 2 * 2**bits / rarest ** (2 * sample.source.model.order + 2)
        return fsum(
            leaf.mass * leaf.type_class.length
            for leaf in built.leaves
            if subjects.class_size(leaf.type_class) >= ceiling
        )

    # The decay is a claim about depths far past log M, which only a small M leaves within reach.
    for sample in _largest(scale):
        failures = follow(subjects.stops, sample, _start(sample), 2).failures
        tail = [(depth, log2(failures[depth])) for depth in trends.doublings(len(failures) - 1)]
        trends.require_exponential(tally, tail, sample.name)
    shown = _require_trend(tally, subjects, scale, "above", exceptional_length)
    return f"decay at M=2; what the large classes add; {shown}"


@statement("numerical evidence")
def lemma_12(tally: Tally, subjects: Subjects, scale: Scale) -> str:
    """D-tilde's expected length is at most (log M + (K/2) log log M + O(1)) / H."""

    def residual(sample: Sample, bits: int, built: Leaves) -> float:
        rate = subjects.entropy_rate(sample.source)
        return _residual(subjects, sample, bits, rate * built.expected_length)

    return "residuals; " + _require_trend(tally, subjects, scale, "above", residual)


def round_lengths(tally: Tally, subjects: Subjects, sample: Sample, size: int) -> Iterator[float]:
    """Yield the expected length that each round of D-tilde-star adds, D-tilde's own first.

    What happens to a group's leftovers depends only on their number and their state.
    """
    pending = {(1, _start(sample)): 1.0}
    while pending:
        later: defaultdict[tuple[int, Symbols], float] = defaultdict(float)
        added = 0.0
        for (stems, state), chance in pending.items():
            hung = follow(subjects.stops, sample, state, subjects.hanging_threshold(size, stems))
            added += chance * hung.expected_length
            for leaf in hung.leaves:
                if left_over := stems * leaf.count % size:
                    later[left_over, leaf.end] += chance * leaf.each * left_over / stems
        tally.require(
            fsum(later.values()) < fsum(pending.values()) / 2,
            "a round settles over half of what is pending",
            source=sample.name,
            M=size,
        )
        yield added
        pending = {leftovers: chance for leftovers, chance in later.items() if chance > _NEGLIGIBLE}


@statement("numerical evidence")
def lemma_16(tally: Tally, subjects: Subjects, scale: Scale) -> str:
    """D-tilde-star's expected length exceeds D-tilde's by O(1).

    The proof has two steps: each round halves what is pending, and costs no more as M grows.
    """
    ranges = range(2, scale.pick(4, 4, 17))
    excess = max(
        fsum(islice(round_lengths(tally, subjects, sample, size), 1, None))
        for sample in _largest(scale)
        for size in ranges
    )
    first = {
        bits: next(islice(round_lengths(tally, subjects, COIN, 2**bits), 1, None), 0.0)
        for bits in trends.doublings(_largest(scale)[COIN])
    }
    shown = trends.require_bounded(tally, first, "above", f"{COIN.name} log M={listed(first)}")
    return f"all rounds add at most {excess:.2f} for M<={ranges[-1]}; the first adds, for {shown}"
