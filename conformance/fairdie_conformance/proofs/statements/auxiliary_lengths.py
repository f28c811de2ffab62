"""The entropy and the expected length of D-tilde and D-tilde-star as M grows."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from math import fsum, log2

from fairdie.model import Symbols
from fairdie_conformance.proofs.statement import Scale, Tally, statement
from fairdie_conformance.proofs.subjects import Subjects
from fairdie_conformance.proofs.tools import brute, model_costs, trends
from fairdie_conformance.proofs.tools.leaves import Leaves, follow
from fairdie_conformance.proofs.tools.model_costs import require_model_cost, require_near
from fairdie_conformance.proofs.tools.ranges import CHAIN, COIN, Sample, listed
from fairdie_conformance.proofs.tools.readings import d_tilde_reads_on, read
from fairdie_conformance.proofs.tools.walks import Estimate

_NEGLIGIBLE = 1e-6  # Rarer leftovers do not show in the two places that are printed.


def _largest(scale: Scale) -> dict[Sample, int]:
    """Return the sources whose every class is followed, each with the greatest log M."""
    return scale.pick({COIN: 48}, {COIN: 128, CHAIN: 16}, {COIN: 256, CHAIN: 32})


def _start(sample: Sample) -> Symbols:
    return brute.last_state((), sample.source.model)


def _d_tilde(subjects: Subjects, sample: Sample, bits: int) -> Leaves:
    return follow(subjects.stops, sample, _start(sample), 2**bits)


def _require_samples_are_of_d_tilde(tally: Tally, subjects: Subjects, scale: Scale) -> None:
    """Tie the sampled rule to the construction: word by word, and by sums over all its classes."""
    largest, (low, _) = _largest(scale), model_costs.sizes(scale)
    for sample, number in model_costs.samples(scale):
        model, reading = sample.source.model, read(d_tilde_reads_on, sample, low, number)
        for each, length in zip(reading.inputs, map(round, reading.lengths), strict=True):
            before, word = (subjects.type_of(each[:end], model) for end in (length - 1, length))
            tally.require(
                subjects.stops(word, model.alphabet, 2**low)
                and not subjects.stops(before, model.alphabet, 2**low),
                "D-tilde stops where the sampled word ends",
                source=sample.name,
                log_M=low,
            )
        if sample in largest:
            bits = largest[sample]
            built, reading = (
                _d_tilde(subjects, sample, bits),
                read(d_tilde_reads_on, sample, bits, number),
            )
            case = {"source": sample.name, "log M": bits}
            smallest = min(subjects.class_size(leaf.type_class) for leaf in built.leaves)
            tally.require(smallest >= 2**bits, "each class has M members", **case)
            scaled = subjects.entropy_rate(sample.source) * built.expected_length
            require_near(tally, reading.entropy, built.entropy, "the entropies agree", **case)
            require_near(tally, reading.scaled_length, scaled, "the lengths agree", **case)


@statement("numerical evidence")
def lemma_9(tally: Tally, subjects: Subjects, scale: Scale) -> str:
    """With classes of M to CM members, a dictionary's entropy is log M + (K/2) log log M + O(1).

    D-tilde meets the conditions of both parts.
    """

    def excess(sample: Sample, bits: int, number: int) -> Estimate:
        entropy = read(d_tilde_reads_on, sample, bits, number).entropy
        return replace(entropy, mean=entropy.mean - bits)

    _require_samples_are_of_d_tilde(tally, subjects, scale)
    return require_model_cost(tally, subjects, scale, "log M", excess)


@statement("numerical evidence")
def lemma_11(tally: Tally, subjects: Subjects, scale: Scale) -> str:
    """D-tilde ends fast, and its words in classes of CM or more add O(1) to its length."""

    def exceptional_length(sample: Sample, bits: int) -> float:
        # A word's class has a cut of under M members that fixes its last 2k + 2 symbols. In a
        # typical class each of those divides the size by at most 1/p. C is twice that product.
        rarest = min(map(min, sample.source.rows.values()))
        ceiling = 2 * 2**bits / rarest ** (2 * sample.source.model.order + 2)
        return fsum(
            leaf.mass * leaf.type_class.length
            for leaf in _d_tilde(subjects, sample, bits).leaves
            if subjects.class_size(leaf.type_class) >= ceiling
        )

    shown = []
    for sample, most in _largest(scale).items():
        # The decay is a claim about depths far past log M, which only a small M leaves in reach.
        failures = _d_tilde(subjects, sample, 1).failures
        tail = [(depth, log2(failures[depth])) for depth in trends.doublings(len(failures) - 1)]
        trends.require_exponential(tally, tail, sample.name)
        added = {bits: exceptional_length(sample, bits) for bits in trends.doublings(most)}
        shown.append(trends.require_bounded(tally, added, f"{sample.name} log M={listed(added)}"))
    return f"decay at M=2; what the large classes add {trends.BOUNDED}: {'; '.join(shown)}"


@statement("numerical evidence")
def lemma_12(tally: Tally, subjects: Subjects, scale: Scale) -> str:
    """D-tilde's expected length is at most (log M + (K/2) log log M + O(1)) / H.

    It must also attain the bound, as the paper notes, so that a weaker bound does not pass.
    """

    def excess(sample: Sample, bits: int, number: int) -> Estimate:
        scaled = read(d_tilde_reads_on, sample, bits, number).scaled_length
        return replace(scaled, mean=scaled.mean - bits)

    _require_samples_are_of_d_tilde(tally, subjects, scale)
    return require_model_cost(tally, subjects, scale, "log M", excess)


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
    ranges = range(2, scale.pick(4, 4, 11))
    excess = max(
        fsum(islice(round_lengths(tally, subjects, sample, size), 1, None))
        for sample in _largest(scale)
        for size in ranges
    )
    first = {
        bits: next(islice(round_lengths(tally, subjects, COIN, 2**bits), 1, None), 0.0)
        for bits in trends.doublings(_largest(scale)[COIN])
    }
    shown = trends.require_bounded(tally, first, f"{COIN.name} log M={listed(first)}")
    return (
        f"all rounds add at most {excess:.2f} for M<={ranges[-1]}; "
        f"what the first adds {trends.BOUNDED}: {shown}"
    )
