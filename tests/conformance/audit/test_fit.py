"""The source tests on simulated sources."""

from fractions import Fraction
from itertools import product
from math import log2

import numpy as np
import pytest

import fairdie
from fairdie import Model
from fairdie.order import inverse_likelihood
from fairdie_conformance.audit import fit
from fairdie_conformance.audit.spool import spooled
from fairdie_conformance.support.seeded import Seeded


def simulated(length, chance, seed=0):
    """Draw bits; `chance` gives P(1) from the bits so far, which begin after 64 zeros."""
    bits = [0] * 64
    for coin in Seeded("source", seed).symbols(2**16, length):
        bits.append(int(coin < 2**16 * chance(bits)))
    return bits[64:]


def statuses(samples, order, alphabet=2, **options):
    with spooled(np.array_split(np.array(samples, np.uint16), 3)) as spool:
        return [each.status for each in fit.fit_findings(spool, alphabet, order, **options)]


def second_order(bits):
    return (0.1, 0.5, 0.7, 0.4)[2 * bits[-2] + bits[-1]]


def test_a_source_fits_its_own_order_and_no_lower_one():
    samples = simulated(20_000, second_order)
    assert [statuses(samples, order)[0] for order in range(4)] == [
        "refuted",
        "refuted",
        "holds",
        "holds",
    ]
    assert statuses(samples, 2) == ["holds", "holds"]


def test_a_distant_echo_is_found():
    assert statuses(simulated(20_000, lambda bits: 0.4 + 0.2 * bits[-37]), 1)[0] == "refuted"


@pytest.mark.parametrize(
    "chance",
    [lambda bits: 0.45 + len(bits) / 150_000, lambda bits: 0.5 * (not 9000 < len(bits) < 9900)],
    ids=["slope", "stuck for a while"],
)
def test_drift_is_found(chance):
    assert statuses(simulated(20_000, chance), 0)[1] == "refuted"


@pytest.mark.parametrize(
    ("samples", "order", "alphabet"),
    [
        ([0, 1, 1], 0, 2),
        ([1], 4, 2),
        ([0] * 50_000, 0, 2),
        (Seeded(0).symbols(256, 5000), 0, 256),
        (Seeded(0).symbols(256, 500), 3, 256),
    ],
    ids=["short", "shorter than a state", "constant", "sparse", "too many cells"],
)
def test_too_little_data_is_undecided(samples, order, alphabet):
    assert statuses(samples, order, alphabet)[0] == "undecided"


@pytest.mark.parametrize(
    ("length", "order", "chance"),
    [
        (3000, 0, lambda bits: 0.3),
        (3000, 0, lambda bits: 0.002),
        (500, 2, second_order),
        (12, 2, second_order),
    ],
    ids=["biased", "rare ones", "order 2", "tiny"],
)
def test_false_alarms_stay_within_the_stated_rate(length, order, chance):
    runs = [statuses(simulated(length, chance, seed), order, false_alarm=0.1) for seed in range(60)]
    assert all(column.count("refuted") <= 6 for column in zip(*runs, strict=True))


@pytest.mark.parametrize(("alphabet", "length"), [(2, 8), (3, 5)])
def test_a_rival_code_spends_no_more_than_all_the_probability(alphabet, length):
    total = 0
    for samples in product(range(alphabet), repeat=length):
        with spooled([np.array(samples)]) as spool:
            table = fit._table(spool, alphabet, fit.Context("", (1, 3), 2))
        total += 2 ** -fit._mixture_length(table)
    assert 0.5 < total <= 1 + 1e-9


def test_entropies_and_the_estimate_are_the_references():
    samples = simulated(3000, second_order)
    with spooled(np.array_split(np.array(samples, np.uint16), 700)) as spool:
        entropies, estimate = fit.entropies(spool, 2, 0, Fraction(1, 2))
    assert estimate == fairdie.estimate_order(samples) == 2
    for order, entropy in enumerate(entropies):
        exact = inverse_likelihood(fairdie.type_of(samples, Model(2, order)))
        assert entropy * 3000 == pytest.approx(log2(exact.numerator) - log2(exact.denominator))
