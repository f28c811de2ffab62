"""The floating-point tools behind the sampled rows, against the definitions."""

from collections import Counter
from fractions import Fraction
from math import inf, log2

import numpy as np
import pytest

from fairdie import MarkovSource, Model
from fairdie_conformance.proofs.tools import brute
from fairdie_conformance.proofs.tools.guessed_orders import guessed
from fairdie_conformance.proofs.tools.many_types import (
    Types,
    at_order,
    log_sizes,
    log_smallest_cuts,
)
from fairdie_conformance.proofs.tools.ranges import CHAIN, SECOND_ORDER, TERNARY
from fairdie_conformance.proofs.tools.readings import g1_reads_on, potentials, read
from fairdie_conformance.proofs.tools.walks import of_length
from fairdie_conformance.yields.expectations import truncations
from fairdie_conformance.yields.source import block_entropy, entropy_rate


def types_of(sequences, model):
    states = list(brute.sequences(model.alphabet, model.order))
    made = [Counter(brute.transitions(each, model)) for each in sequences]
    counts = [
        [[each[(*state, symbol)] for symbol in range(model.alphabet)] for state in states]
        for each in made
    ]
    ends = [states.index(brute.last_state(each, model)) for each in sequences]
    return Types(np.array(counts), np.array(ends))


@pytest.mark.parametrize(
    ("model", "length"), [(Model(3), 5), (Model(2, 1), 10), (Model(2, 2), 10), (Model(3, 1), 6)]
)
def test_sizes_and_smallest_cuts_are_those_of_the_classes_written_out(model, length):
    classes = list(brute.classes(model, length).values())
    types = types_of([members[0] for members in classes], model)
    assert log_sizes(types) == pytest.approx([log2(len(each)) for each in classes], abs=1e-9)
    suffixes = list(brute.sequences(model.alphabet, model.order + 1))
    cuts = [min(len(brute.cut_members(each, model, u)) for u in suffixes) for each in classes]
    expected = [log2(each) if each else -inf for each in cuts]
    assert log_smallest_cuts(types, model.order) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("order", range(4))
def test_walks_count_the_inputs_that_they_keep(order):
    walks = of_length(TERNARY, 3, 8, 50)
    found, expected = at_order(walks.types, order), types_of(walks.kept(), Model(3, order))
    assert (found.counts[:4] == expected.counts).all()
    assert (found.ends[:4] == expected.ends).all()


def test_the_guessed_order_is_the_best_one():
    half = Fraction(1, 2)
    guesses = {n: guessed(SECOND_ORDER, n, 8, half) for n in range(20, 200, 20)}
    assert len({each.orders[0] for each in guesses.values()}) > 1
    for each in guesses.values():
        assert each.orders[0] == brute.best_order(each.first, 2, half)


@pytest.mark.parametrize("sample", [CHAIN, SECOND_ORDER, TERNARY])
def test_potentials_are_what_each_start_adds_to_the_entropy(sample):
    model, rows = sample.source.model, sample.source.rows
    starts = (MarkovSource(Model(model.alphabet, model.order, state), rows) for state in rows)
    entropies = np.array([block_entropy(each, 200) for each in starts])
    assert potentials(sample) == pytest.approx(entropies - entropies.mean(), abs=1e-9)


@pytest.mark.parametrize(("sample", "depth"), [(CHAIN, 12), (SECOND_ORDER, 16), (TERNARY, 9)])
def test_the_sampled_length_of_a_truncated_g1_is_the_summed_one(sample, depth):
    *_, last = truncations(sample.source, 16, depth)
    reading = read(g1_reads_on, sample, 4, 20_000, depth)
    assert last.log_failure > -7, "the truncation must matter"
    assert reading.length.mean == pytest.approx(last.expected_input, abs=0.04)
    scaled = entropy_rate(sample.source) * last.expected_input
    assert reading.scaled_length.mean == pytest.approx(scaled, abs=0.04)
