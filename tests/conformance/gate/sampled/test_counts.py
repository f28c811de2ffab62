"""The bound behind sampled findings is a real one, and each expectation is the true one."""

from fractions import Fraction
from itertools import product
from math import comb, exp

import numpy as np
import pytest

from fairdie_conformance.arithmetic.tails import surprises
from fairdie_conformance.findings.samples import Counted, Event
from fairdie_conformance.gate.sampled.bit_counts import bit_counts, fair_bits
from fairdie_conformance.gate.sampled.counts import fair, most_surprising, pooled, visible_bias
from fairdie_conformance.gate.sampled.linear_relations import constant_sum, linear_relation
from fairdie_conformance.gate.sampled.value_counts import digit_counts, repeat_counts, value_counts
from fairdie_conformance.support.seeded import Seeded

BIT = Event(Counted.ANY_BIT)
ALONG_THE_STREAM = (Counted.TAPS, Counted.DISTANT_TAPS)


def counts_of(draws):
    values = value_counts(draws, [span for _, span in draws])
    return [*values, *bit_counts(fair_bits(draws)), *repeat_counts(draws)]


@pytest.mark.parametrize("chance", [Fraction(1, 2), Fraction(1, 256), Fraction(2, 3)])
@pytest.mark.parametrize("trials", [1, 7, 48])
def test_the_bound_is_never_below_the_exact_binomial_tail(trials, chance):
    masses = [comb(trials, k) * chance**k * (1 - chance) ** (trials - k) for k in range(trials + 1)]
    each = np.full(trials + 1, float(trials))
    found = surprises(each, np.arange(trials + 1), each * float(chance), each * float(1 - chance))
    for hits in range(trials + 1):
        tail = sum(masses[hits:] if hits >= trials * chance else masses[: hits + 1])
        assert tail <= exp(-found[hits]) * (1 + 1e-9)


@pytest.mark.parametrize("spans", [[2], [3], [10], [64], [257], [1000], [1024], [6, 512, 700]])
def test_every_expectation_is_met_exactly_by_each_value_once(spans):
    counts = counts_of([(value, span) for span in spans for value in range(span)])
    # Those along the stream depend on the order of the draws.
    per_draw = [each for each in counts if each.event.counted not in ALONG_THE_STREAM]
    assert sum(len(each.labels) for each in per_draw) > 500
    for each in per_draw:
        assert each.hits == pytest.approx(each.expected_hits), each.event


def test_sums_along_the_stream_are_counted_as_by_hand():
    bits = Seeded(0).symbols(2, 900)
    draws = [(int("".join(map(str, bits[at : at + 9])), 2), 2**9) for at in range(0, 900, 9)]
    (family,) = (each for each in counts_of(draws) if each.event == Event(Counted.TAPS))
    for taps, trials, hits in zip(family.labels, family.trials, family.hits, strict=True):
        assert hits == sum(sum(bits[at + tap] for tap in taps) % 2 for at in range(int(trials)))


@pytest.mark.parametrize("base", [3, 10, 12])
def test_digits_of_another_base_are_counted(base):
    draws = [(value, base**2) for value in range(base**2)]
    assert digit_counts(draws, base)[0].hits.tolist() == [2 * base] * base
    assert most_surprising(digit_counts([(0, base**9)] * 20, base)).exceeds(1e-9)


def draws(seed, count, spoil=lambda value: value, spans=(2**100, 3**60, 6, 2)):
    random = Seeded(seed)
    chosen = [random.pick(spans) for _ in range(count)]
    return [(spoil(random.below(span)) % span, span) for span in chosen]


def test_uniform_draws_raise_no_more_alarms_than_stated():
    alarms = [most_surprising(counts_of(draws(seed, 60))).exceeds(0.1) for seed in range(100)]
    assert sum(map(bool, alarms)) <= 10


@pytest.mark.parametrize(
    "spoil",
    [lambda r: r // 2, lambda r: r | 1, lambda r: r - r % 7, lambda r: r & ~(1 << 40)],
    ids=["high bit", "low bit", "modulus", "middle bit"],
)
def test_spoilt_draws_are_found(spoil):
    assert most_surprising(counts_of(draws(0, 300, spoil))).exceeds(1e-9)


def test_too_few_distinct_values_are_found():
    table = [Seeded(each).below(2**100) for each in range(2000)]
    found = draws(0, 300, lambda r: table[r % 2000], [2**100])
    assert most_surprising(counts_of(found)).exceeds(1e-9).event.counted == Counted.REPEAT


def test_pooling_shows_what_no_class_does():
    classes = [fair(BIT, [""], 10_000, 5_150) for _ in range(10)]
    assert not most_surprising(classes).exceeds(1e-9)
    assert most_surprising(pooled(classes)).exceeds(1e-9)


@pytest.mark.parametrize("trials", [200, 3000])
def test_a_bias_that_is_called_visible_shows_99_times_in_100(trials):
    threshold = most_surprising([fair(BIT, [""], trials, 0)]).threshold(1e-9)
    chance = Fraction(1, 2) + Fraction(visible_bias(trials, threshold)).limit_denominator(10**4)
    shown = [
        k for k in range(trials + 1) if most_surprising([fair(BIT, [""], trials, k)]).exceeds(1e-9)
    ]
    ones, zeros = chance.numerator, chance.denominator - chance.numerator
    mass = sum(comb(trials, k) * ones**k * zeros ** (trials - k) for k in shown)
    assert Fraction(mass, chance.denominator**trials) >= 0.99


def test_a_constant_sum_is_found_just_where_brute_force_finds_one():
    for seed in range(200):
        table = np.array(Seeded(seed).symbols(2, 42), np.uint8).reshape(7, 6)
        sums = (table @ np.array(mask) % 2 for mask in product((0, 1), repeat=6) if any(mask))
        places = constant_sum(table)
        assert bool(places) == any(len(set(each.tolist())) == 1 for each in sums)
        assert len(set((table[:, places].sum(axis=1) % 2).tolist())) == 1


def test_a_parity_over_a_whole_output_is_found_and_none_by_chance():
    sound = draws(0, 200, spans=[2**100])
    assert linear_relation(fair_bits(sound), 1e-9) is None
    even = [(value ^ value.bit_count() % 2, span) for value, span in sound]
    found = linear_relation(fair_bits(even), 1e-9)
    assert (found.places, found.total) == (tuple(range(100)), 0)
