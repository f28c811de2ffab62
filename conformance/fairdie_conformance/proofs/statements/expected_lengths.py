"""The asymptotic lengths of the optimal generators.

Large sizes are reached by sampling. Each row ties its samples to the reference, and to the sums
over all classes that `fairdie yield` prints.
"""

from dataclasses import replace
from math import ceil, fsum, hypot, isclose, log2

from fairdie import Target, Word
from fairdie_conformance.proofs.statement import Scale, Tally, some, statement
from fairdie_conformance.proofs.statements.universality import require_universal
from fairdie_conformance.proofs.subjects import Subjects
from fairdie_conformance.proofs.tools import brute, model_costs, trends
from fairdie_conformance.proofs.tools.many_types import log_sizes
from fairdie_conformance.proofs.tools.model_costs import require_model_cost, require_near
from fairdie_conformance.proofs.tools.ranges import CHAIN, COIN, DIE, GROWING, Sample, listed
from fairdie_conformance.proofs.tools.readings import OVERSHOOT, g1_reads_on, read
from fairdie_conformance.proofs.tools.walks import Estimate, estimate, of_length

_BRUTE_LENGTH = 6  # At most 729 inputs, each with an exact probability.
_SUMMED = (COIN, DIE, CHAIN)
"""The sources with few enough classes to sum over at lengths in the dozens."""


def _output_shortfall(sample: Sample, length: int, number: int) -> Estimate:
    """Estimate H(X^n) - E log |T|. Input by input the two move together, so their gap is steady."""
    walks = of_length(sample, sample.source.model.order, number, length)
    return estimate(walks.totals(walks.costs) - log_sizes(walks.types))


@statement("numerical evidence")
def model_cost(tally: Tally, subjects: Subjects, scale: Scale) -> str:
    """The expected output of E1 is H(X^n) - (K/2) log n + O(1)."""
    low, _ = model_costs.sizes(scale)
    for sample, number in model_costs.samples(scale):
        source, length = sample.source, 64 if sample in _SUMMED else 12
        outputs = subjects.expected_outputs(source, Target("all"), [_BRUTE_LENGTH, length])
        direct = fsum(
            brute.probability(members[0], source) * len(members) * log2(len(members))
            for members in brute.classes(source.model, _BRUTE_LENGTH).values()
        )
        tally.require(
            isclose(outputs[_BRUTE_LENGTH], direct), "the sum equals brute force", of=sample.name
        )
        summed = subjects.block_entropy(source, length) - outputs[length]
        sampled = _output_shortfall(sample, length, number)
        require_near(tally, sampled, summed, "the samples agree with the sum", of=sample.name)
        walks = of_length(sample, source.model.order, number, low)
        tally.require(
            isclose(
                log2(subjects.e1(walks.kept()[0], source.model, "lex").range),
                log_sizes(walks.types)[0],
            ),
            "E1's range on a sampled input is the size of its class",
            of=sample.name,
        )
    return require_model_cost(tally, subjects, scale, "n", _output_shortfall)


@statement("numerical evidence")
def theorem_7(tally: Tally, subjects: Subjects, scale: Scale) -> str:
    """G1's failure probability decays exponentially with the truncation level."""
    depths, ranges, rates = trends.doublings(scale.pick(64, 160, 320)), (2, 3, 10), []
    samples = scale.pick(_SUMMED[:1], _SUMMED, _SUMMED)
    for sample in samples:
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
        f"{', '.join(sample.name for sample in samples)}; M={listed(ranges)}; "
        f"N={listed(depths)}: it loses {min(rates):.2f} to {max(rates):.2f} bits a symbol"
    )


def _require_sum_is_of_g1(tally: Tally, subjects: Subjects, sample: Sample) -> None:
    """On every short input, require that G1 and G2 are universal and read what the sum says."""
    source, model, size = sample.source, sample.source.model, 3
    depth = 5 if model.alphabet > 2 else 8
    words, mean = subjects.g1(model, size, depth), 0.0
    require_universal(tally, dict(some("word of G1", words.items())), model, size)
    for each in brute.sequences(model.alphabet, depth):
        ends = (end for end in range(depth + 1) if each[:end] in words)
        word = next((Word(words[each[:end]], end) for end in ends), None)
        tally.require(
            subjects.g2(each, model, size, depth) == word,
            "G2 agrees with G1",
            model=model,
            input=each,
        )
        mean += brute.probability(each, source) * (word.consumed if word else depth)
    *_, last = subjects.truncations(source, size, depth)
    tally.require(isclose(last.expected_input, mean), "G1 reads what the sum says", of=sample.name)


def _require_samples_are_of_g2(
    tally: Tally, subjects: Subjects, sample: Sample, bits: int, number: int
) -> None:
    """On some long inputs, require that G2 stops soon after their classes reach M members."""
    model = sample.source.model
    for each in read(g1_reads_on, sample, bits, number).inputs:
        case = {"source": sample.name, "log M": bits, "input": each}
        word = subjects.g2(each, model, 2**bits, len(each))
        consumed = word.consumed if word else len(each)
        before, after = (
            subjects.class_size(subjects.type_of(each[:end], model))
            for end in (consumed - 1, consumed)
        )
        tally.require(after >= 2**bits, "G2 waits for a class of M members", **case)
        tally.require(
            word is not None and before < 2 ** (bits + OVERSHOOT),
            "G2 stops before its class is far past M",
            **case,
        )


def _require_vfr_length(tally: Tally, subjects: Subjects, scale: Scale, margin: float) -> str:
    """Judge G1's expected input when truncated at `margin` times the entropy limit."""

    def depth(sample: Sample, bits: int) -> int:
        return ceil(margin * bits / subjects.entropy_rate(sample.source))

    def excess(sample: Sample, bits: int, number: int) -> Estimate:
        reading = read(g1_reads_on, sample, bits, number, depth(sample, bits))
        scaled, counted = reading.scaled_length, reading.length
        require_near(
            tally,
            replace(counted, error=hypot(counted.error, scaled.error)),
            scaled.mean / subjects.entropy_rate(sample.source),
            "the symbols read, counted, are the bits read over H",
            of=sample.name,
            log_M=bits,
        )
        return replace(scaled, mean=scaled.mean - bits)

    for sample in GROWING:
        _require_sum_is_of_g1(tally, subjects, sample)
    for sample, number in model_costs.samples(scale):
        _require_samples_are_of_g2(tally, subjects, sample, scale.pick(72, 256, 1024), number)
        if sample in _SUMMED:
            bits = 32
            *_, last = subjects.truncations(sample.source, 2**bits, depth(sample, bits))
            summed = subjects.entropy_rate(sample.source) * last.expected_input - bits
            sampled = excess(sample, bits, number)
            require_near(tally, sampled, summed, "the samples agree with the sum", of=sample.name)
    return f"at N={margin} log M/H, " + require_model_cost(tally, subjects, scale, "log M", excess)


@statement("numerical evidence")
def theorem_8(tally: Tally, subjects: Subjects, scale: Scale) -> str:
    """A universal VFR reads at least (log M + (K/2) log log M - O(1)) / H symbols on average.

    By Theorem 6, G1 is the hardest case. It is truncated early, as the theorem allows, and it must
    also attain the bound, so that a weaker bound does not pass for this one.
    """
    return _require_vfr_length(tally, subjects, scale, 1.5)


@statement("numerical evidence")
def theorem_9(tally: Tally, subjects: Subjects, scale: Scale) -> str:
    """G1 reads (log M + (K/2) log log M + O(1)) / H symbols on average."""
    return _require_vfr_length(tally, subjects, scale, 3)
