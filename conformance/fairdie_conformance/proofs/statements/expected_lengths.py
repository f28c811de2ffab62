"""The asymptotic lengths of the optimal generators, from the sums that `fairdie yield` prints.

A residual is a length, in bits, less the expansion that the paper gives for it.
"""

from collections.abc import Iterator
from math import ceil, fsum, isclose, log2

from fairdie import Target
from fairdie_conformance.proofs.statement import Scale, Tally, statement
from fairdie_conformance.proofs.subjects import Subjects
from fairdie_conformance.proofs.tools import brute, trends
from fairdie_conformance.proofs.tools.ranges import CHAIN, COIN, DIE, Sample, listed

_BRUTE_LENGTH = 6


def _samples(scale: Scale) -> Iterator[tuple[Sample, list[int]]]:
    """Yield sources with the sizes to try: n for an FVR, log M for a VFR."""
    largest = scale.pick(
        {COIN: 64}, {COIN: 512, DIE: 128, CHAIN: 96}, {COIN: 2048, DIE: 256, CHAIN: 256}
    )
    return ((sample, trends.doublings(size)) for sample, size in largest.items())


@statement("numerical evidence")
def model_cost(tally: Tally, subjects: Subjects, scale: Scale) -> str:
    """The expected output of E1 is H(X^n) - (K/2) log n + O(1)."""
    shown = []
    for sample, lengths in _samples(scale):
        source = sample.source
        outputs = subjects.expected_outputs(source, Target("all"), [_BRUTE_LENGTH, *lengths])
        direct = fsum(
            brute.probability(members[0], source) * len(members) * log2(len(members))
            for members in brute.classes(source.model, _BRUTE_LENGTH).values()
        )
        tally.require(
            isclose(outputs[_BRUTE_LENGTH], direct), "the sum equals brute force", of=sample.name
        )
        cost = subjects.free_parameters(source.model) / 2
        residuals = {
            length: outputs[length] - subjects.block_entropy(source, length) + cost * log2(length)
            for length in lengths
        }
        what = f"{sample.name} n={listed(lengths)}"
        shown.append(trends.require_bounded(tally, residuals, "on both sides", what))
    return "residuals; " + "; ".join(shown)


@statement("numerical evidence")
def theorem_7(tally: Tally, subjects: Subjects, scale: Scale) -> str:
    """G1's failure probability decays exponentially with the truncation level."""
    depths, ranges, rates = trends.doublings(scale.pick(64, 160, 320)), (2, 3, 10), []
    for sample, _ in _samples(scale):
        source = sample.source
        for size in ranges:
            levels = list(subjects.truncations(source, size, depths[-1]))
            words = subjects.g1(source.model, size, _BRUTE_LENGTH)
            direct = 1 - sum(brute.probability(word, source) for word in words)
            what = f"{sample.name} M={size}"
            tally.require(
                isclose(2 ** levels[_BRUTE_LENGTH].log_failure, direct),
                "the sum equals the failure probability of G1",
                case=what,
            )
            tail = [(depth, levels[depth].log_failure) for depth in depths]
            rates.append(trends.require_exponential(tally, tail, what))
    return (
        f"{', '.join(sample.name for sample, _ in _samples(scale))}; M={listed(ranges)}; "
        f"N={listed(depths)}: it loses {min(rates):.2f} to {max(rates):.2f} bits a symbol"
    )


def _require_vfr_length(
    tally: Tally, subjects: Subjects, scale: Scale, margin: float, side: trends.Side
) -> str:
    """Judge G1's expected input when truncated at `margin` times the entropy limit."""
    shown = []
    for sample, sizes in _samples(scale):
        rate, residuals = subjects.entropy_rate(sample.source), {}
        cost = subjects.free_parameters(sample.source.model) / 2
        for bits in sizes:
            *_, last = subjects.truncations(sample.source, 2**bits, ceil(margin * bits / rate))
            residuals[bits] = rate * last.expected_input - bits - cost * log2(bits)
        what = f"{sample.name} log M={listed(sizes)}"
        shown.append(trends.require_bounded(tally, residuals, side, what))
    return f"residuals at N={margin} log M/H; " + "; ".join(shown)


@statement("numerical evidence")
def theorem_8(tally: Tally, subjects: Subjects, scale: Scale) -> str:
    """A universal VFR reads at least (log M + (K/2) log log M - O(1)) / H symbols on average.

    By Theorem 6, G1 is the hardest case. It is truncated early, as the theorem allows.
    """
    return _require_vfr_length(tally, subjects, scale, 1.5, "below")


@statement("numerical evidence")
def theorem_9(tally: Tally, subjects: Subjects, scale: Scale) -> str:
    """G1 reads (log M + (K/2) log log M + O(1)) / H symbols on average."""
    return _require_vfr_length(tally, subjects, scale, 2, "on both sides")
