"""The estimate of the order, and how often it errs."""

from collections import Counter
from collections.abc import Iterator, Mapping
from fractions import Fraction
from itertools import product
from math import fsum, log2

from fairdie_conformance.proofs.statement import Scale, Tally, some, statement
from fairdie_conformance.proofs.subjects import Subjects
from fairdie_conformance.proofs.tools import brute, trends
from fairdie_conformance.proofs.tools.ranges import COIN, STICKY, Sample, listed
from fairdie_conformance.support.seeded import Seeded

_LARGE_BETA = 4

Pairs = tuple[int, ...]
"""How often 00, 01, 10 and 11 occur in bits that follow a 0."""


def mdl_beta(alphabet: int) -> Fraction:
    """Return the paper's example of a penalty weight, which is the reference's default."""
    return Fraction(alphabet - 1, 2)


def betas(alphabet: int) -> list[tuple[Fraction, tuple[Fraction, ...]]]:
    """Return each beta to try, with the arguments that ask for it. The default takes none."""
    other = Fraction(1) if alphabet == 2 else Fraction(1, 2)
    return [(mdl_beta(alphabet), ()), (other, (other,))]


def _pair_counts(lengths: list[int]) -> Iterator[Counter[Pairs]]:
    """Yield, for each length, how many sequences have each vector of pair counts."""
    census = Counter[Pairs]({(0, 0, 0, 0): 1})
    for length in range(1, max(lengths) + 1):
        shorter, census = census, Counter()
        for (stay_0, rise, fall, stay_1), count in shorter.items():
            if rise == fall:
                census[stay_0 + 1, rise, fall, stay_1] += count
                census[stay_0, rise + 1, fall, stay_1] += count
            else:
                census[stay_0, rise, fall + 1, stay_1] += count
                census[stay_0, rise, fall, stay_1 + 1] += count
        if length in lengths:
            yield census


def _code_length(*counts: int) -> float:
    return fsum(count * log2(sum(counts) / count) for count in counts if count)


def _log_misjudged(census: Mapping[Pairs, int], sample: Sample, beta: float) -> float:
    """Return log2 of the probability that, of orders 0 and 1, the wrong one scores better."""
    order, masses = sample.source.model.order, []
    logs = [log2(sample.source.rows[(last,)[:order]][bit]) for last in (0, 1) for bit in (0, 1)]
    for pairs, count in census.items():
        pooled = _code_length(pairs[0] + pairs[2], pairs[1] + pairs[3])
        gain = pooled - _code_length(*pairs[:2]) - _code_length(*pairs[2:])
        if (gain > beta * log2(sum(pairs))) != order:
            masses.append(count * 2 ** fsum(map(float.__mul__, logs, map(float, pairs))))
    return log2(fsum(some("misjudged class", masses)))


@statement("numerical evidence")
def lemma_3(tally: Tally, subjects: Subjects, scale: Scale) -> str:
    """Underestimating the order is exponentially rare, and overestimating it polynomially rare.

    The estimate is held to its definition, and that definition's errors are summed over classes.
    """
    for alphabet, longest in scale.pick(
        {2: 7, 3: 4}, {2: 9, 3: 5, 4: 3}, {2: 13, 3: 7, 4: 5}
    ).items():
        # A repeated pattern has a high order, which random inputs of this length never have.
        patterns = (Seeded("lemma 3", size).symbols(alphabet, size) for size in range(1, 33))
        inputs = [*brute.sequences(alphabet, longest), *((each * 96)[:96] for each in patterns)]
        for (beta, given), each in product(betas(alphabet), inputs):
            tally.require(
                subjects.estimate_order(each, alphabet, *given)
                == brute.best_order(each, alphabet, beta),
                "the estimate minimises the criterion",
                beta=beta if given else f"the default, {beta}",
                input=each,
            )
    lengths = trends.doublings(scale.pick(96, 160, 320))
    under, over = [], []
    for length, census in zip(lengths, _pair_counts(lengths), strict=True):
        under.append((length, _log_misjudged(census, STICKY, 1 / 2)))
        over.append(_log_misjudged(census, COIN, _LARGE_BETA) + 2 * log2(length + 1))
    rate = trends.require_exponential(tally, under, "underestimating")
    powers = [over[0] - over[1], over[1] - over[2]]
    tally.require(min(powers) > 1, "(n+1)^2 P(overestimating) falls faster than 1/n", powers=powers)
    return (
        f"order 0 against 1, n={listed(lengths)}: P(under) loses {rate:.3f} bits a symbol; "
        f"(n+1)^2 P(over) falls as n^-{powers[-1]:.1f} at beta={_LARGE_BETA}"
    )
