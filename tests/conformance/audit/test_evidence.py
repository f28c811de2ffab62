"""The counts, codes and intervals behind the fit, against brute force."""

from collections import Counter
from fractions import Fraction
from itertools import groupby, product
from math import comb, log2

import numpy as np
import pytest

import fairdie
from fairdie import Model
from fairdie.order import inverse_likelihood
from fairdie_conformance.audit import samples as samples_module
from fairdie_conformance.audit.fit import repeats, tables
from fairdie_conformance.audit.fit.chain import chain_of, entropies
from fairdie_conformance.audit.fit.evidence import mixture_length
from fairdie_conformance.audit.fit.intervals import interval
from fairdie_conformance.audit.fit.views import views_of
from fairdie_conformance.audit.samples import stored
from tests.conformance.audit.sources import (
    SECOND_ORDER,
    bits,
    fitted,
    markov,
    refuted,
    sticky,
    uniform,
)


@pytest.fixture
def short_chunks(monkeypatch):
    monkeypatch.setattr(samples_module, "CHUNK", 257)


@pytest.mark.parametrize(("alphabet", "length"), [(2, 8), (3, 5)])
def test_a_rival_code_spends_no_more_than_all_the_probability(alphabet, length):
    total = 0
    for symbols in product(range(alphabet), repeat=length):
        table = np.zeros((2, alphabet, alphabet), int)
        for at, symbol in enumerate(symbols):
            table[at % 2, symbols[at - 1] if at else 0, symbol] += 1
        total += 2 ** -mixture_length(table)
    assert 0.5 < total <= 1 + 1e-9


@pytest.mark.usefixtures("short_chunks")
@pytest.mark.parametrize(
    ("symbols", "alphabet", "order"),
    [(bits(0.3, 3000), 2, 2), (uniform(5, 3000) ** 3, 256, 1), (uniform(3, 3000) * 999, 2000, 2)],
    ids=["bits", "five of 256", "three of 2000"],
)
def test_joint_tables_hold_the_plain_counts(symbols, alphabet, order):
    lags = (3, 4, 9, 200)
    states = [tuple(symbols[at - order : at]) for at in range(order, 3000)]
    numbers = {state: number for number, state in enumerate(sorted(set(states)))}
    with stored([symbols], alphabet) as samples:
        chain = chain_of(samples, order)
        for view in views_of(samples, order):
            classes = view.classes(-200, 3000).tolist()
            features = [tables.lagged(view, [lag]) for lag in lags]
            for lag, table in zip(lags, tables.count(chain, view, features), strict=True):
                plain = Counter(
                    (classes[200 + at - lag], numbers[state], classes[200 + at])
                    for at, state in enumerate(states, order)
                )
                assert {cell: count for cell, count in np.ndenumerate(table) if count} == plain


@pytest.mark.usefixtures("short_chunks")
@pytest.mark.parametrize("seed", range(5))
def test_the_least_likely_run_is_found_across_chunks(seed):
    symbols, runs, start = sticky(0.004, 4000, seed), [], 0
    with stored([symbols], 2) as samples:
        surprises = repeats.Surprises(chain_of(samples, 0), 1e-6)
        for symbol, run in groupby(symbols.tolist()):
            length = len(list(run))
            runs.append(((length - 1) * surprises.by_transition[symbol], (start, start + length)))
            start += length
        found = repeats.run_evidence(surprises)
    assert found.place == max(runs)[1]
    assert found.bits == pytest.approx(max(runs)[0] - log2(4000))


@pytest.mark.usefixtures("short_chunks")
def test_a_repeat_is_found_among_thinned_fingerprints(monkeypatch):
    monkeypatch.setattr(repeats, "_MOST_FINGERPRINTS", 500)
    symbols = bits(0.5, 5000)
    symbols[4000:4200] = symbols[123:323]
    assert "distance of 3,877" in refuted(fitted(symbols))["no repeats"]


@pytest.mark.parametrize("trials", [1, 7, 200])
@pytest.mark.parametrize("chance", [0.001, 0.1, 0.5, 0.97])
def test_an_interval_misses_no_more_often_than_its_risk(trials, chance):
    lows, highs = interval(np.arange(trials + 1), np.full(trials + 1, trials), 0.01)
    missed = sum(
        comb(trials, hits) * chance**hits * (1 - chance) ** (trials - hits)
        for hits in range(trials + 1)
        if not lows[hits] <= chance <= highs[hits]
    )
    assert missed <= 0.01


def test_an_interval_holds_even_if_the_count_stops_when_it_would_miss():
    trials, chance, missed = 400, 0.3, 0
    alive = np.ones(1)
    for drawn in range(1, trials + 1):
        alive = np.convolve(alive, [1 - chance, chance])
        lows, highs = interval(np.arange(drawn + 1), np.full(drawn + 1, drawn), 0.05)
        misses = (chance < lows) | (chance > highs)
        missed, alive = missed + alive[misses].sum(), np.where(misses, 0, alive)
    assert 0.005 < missed <= 0.05


def test_a_state_that_is_never_seen_may_do_anything():
    assert [each.tolist() for each in interval(np.zeros(1), np.zeros(1), 0.01)] == [[0], [1]]


@pytest.mark.parametrize(
    ("source", "order", "alphabet"),
    [
        (lambda seed: bits(0.3, 2000, seed), 0, 2),
        (lambda seed: bits(0.003, 2000, seed), 0, 2),
        (lambda seed: markov(SECOND_ORDER, 300, seed), 2, 2),
        (lambda seed: uniform(3, 500, seed) ** 2, 0, 5),
    ],
    ids=["biased", "rare ones", "order 2", "three of five"],
)
def test_false_alarms_stay_within_the_stated_rate(source, order, alphabet):
    runs = (fitted(source(seed), order, alphabet, false_alarm=0.1) for seed in range(40))
    assert all(count <= 4 for count in Counter(c for run in runs for c in refuted(run)).values())


@pytest.mark.usefixtures("short_chunks")
def test_entropies_and_the_estimate_are_the_references():
    symbols = markov(SECOND_ORDER, 3000)
    with stored([symbols], 2) as samples:
        by_order, estimate = entropies(samples, 16, Fraction(1, 2))
    assert estimate == fairdie.estimate_order(symbols.tolist()) == 2
    for order in (0, 1, 2, 3, 18):
        exact = inverse_likelihood(fairdie.type_of(symbols.tolist(), Model(2, order)))
        assert by_order[order] * 3000 == pytest.approx(
            log2(exact.numerator) - log2(exact.denominator)
        )
