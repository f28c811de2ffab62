"""The bound behind sampled findings is a real one."""

from fractions import Fraction
from math import comb, exp

import pytest

from fairdie_conformance.arithmetic.tails import surprise
from fairdie_conformance.gate.sampled.value_counts import most_surprising, uniformity_counts
from fairdie_conformance.support.seeded import Seeded


@pytest.mark.parametrize("chance", [Fraction(1, 2), Fraction(1, 256), Fraction(2, 3)])
@pytest.mark.parametrize("trials", [1, 7, 48])
def test_the_bound_is_never_below_the_exact_binomial_tail(trials, chance):
    masses = [comb(trials, k) * chance**k * (1 - chance) ** (trials - k) for k in range(trials + 1)]
    for hits in range(trials + 1):
        tail = sum(masses[hits:] if hits >= trials * chance else masses[: hits + 1])
        bound = exp(-surprise(trials, hits, float(trials * chance), float(trials * (1 - chance))))
        assert tail <= bound * (1 + 1e-9)


@pytest.mark.parametrize("span", [2, 3, 10, 64, 257, 1000, 1024])
def test_every_expectation_is_met_exactly_by_each_value_once(span):
    counts = uniformity_counts([(value, span) for value in range(span)], ["one"] * span)
    assert len(counts) > 500
    assert [each.hits for each in counts] == pytest.approx([each.expected_hits for each in counts])


def draws(seed, count, spoil=lambda value: value):
    random = Seeded(seed)
    spans = [random.pick([2**100, 3**60, 6, 2]) for _ in range(count)]
    found = [(spoil(random.below(span)) % span, span) for span in spans]
    return uniformity_counts(found, list(map(str, spans)))


def test_uniform_draws_raise_no_more_alarms_than_stated():
    assert sum(most_surprising(draws(seed, 60), 0.1) is not None for seed in range(100)) <= 10


@pytest.mark.parametrize(
    "spoil",
    [lambda r: r // 2, lambda r: r | 1, lambda r: r - r % 7, lambda r: r & ~(1 << 40)],
    ids=["high bit", "low bit", "modulus", "middle bit"],
)
def test_spoilt_draws_are_found(spoil):
    assert most_surprising(draws(0, 300, spoil), 1e-9)
