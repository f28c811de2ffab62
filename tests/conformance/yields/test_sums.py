"""The sums over classes, against known answers and against running the reference on every input."""

from fractions import Fraction
from itertools import islice
from math import log2

import pytest

from fairdie import Model, Target, class_size, e2, g2, type_classes
from fairdie_conformance.yields.budget import class_counts
from fairdie_conformance.yields.class_levels import has_long_keys, levels
from fairdie_conformance.yields.expectations import expected_outputs, truncations
from fairdie_conformance.yields.source import (
    block_entropy,
    entropy_rate,
    initial,
    parse_source,
    states,
    stationary,
)
from tests.brute import sequences

CASES = [
    (Model(), "1/5", 8),
    (Model(2, 1, [1]), "1/3,3/4", 8),
    (Model(2, 1, "unknown"), "1/3,3/4", 7),
    (Model(2, 2, [0, 1]), "0.1,0.4,0.7,0.5", 7),
    (Model(2, 2, "unknown"), "0.1,0.4,0.7,0.5", 7),
    (Model(3), "1:2:4", 5),
    (Model(3, 1, "unknown"), "1:2:4,3:1:1,2:5:1", 5),
]


def weighted_inputs(source, length):
    model = source.model
    shares = dict(zip(states(model), initial(source), strict=True))
    for each in sequences(model.alphabet, length):
        share = shares[each[: model.order]] if model.state == "unknown" else 1
        yield each, share * float(source.probability(each))


def test_twelve_fair_bits_give_the_known_output():
    outputs = expected_outputs(parse_source("fair", Model()), Target("pow2"), [12])
    assert round(outputs[12], 2) == 7.76


@pytest.mark.parametrize(("bias", "length"), [("1/2", 3.941172182), ("1/5", 6.201601796)])
def test_example_1_has_the_known_input_length(bias, length):
    *_, last = truncations(parse_source(bias, Model()), 3, 200)
    assert last.expected_input == pytest.approx(length, abs=1e-9)


@pytest.mark.parametrize("target", ["pow2", "pow3", "all", "1,3,4"])
@pytest.mark.parametrize(("model", "text", "length"), CASES)
def test_expected_output_equals_brute_force(model, text, length, target):
    source = parse_source(text, model)
    direct = sum(p * log2(e2(x, model, target).range) for x, p in weighted_inputs(source, length))
    assert direct > 0
    outputs = expected_outputs(source, Target(target), [1, length])
    assert outputs == pytest.approx({1: 0, length: direct})


@pytest.mark.parametrize("size", [2, 3])
@pytest.mark.parametrize(("model", "text", "depth"), CASES)
def test_every_truncation_equals_brute_force(model, text, depth, size):
    source = parse_source(text, model)
    runs = [(g2(x, model, size), p) for x, p in weighted_inputs(source, depth)]
    needs = [(word.consumed if word else depth + 1, p) for word, p in runs]
    found = list(truncations(source, size, depth))
    assert [level.depth for level in found] == list(range(depth + 1))
    for level in found:
        assert 2**level.log_failure == pytest.approx(sum(p for n, p in needs if n > level.depth))
        assert level.expected_input == pytest.approx(sum(p * min(n, level.depth) for n, p in needs))


@pytest.mark.parametrize(("model", "text", "length"), CASES)
def test_entropies_equal_brute_force(model, text, length):
    source = parse_source(text, model)
    direct = -sum(p * log2(p) for _, p in weighted_inputs(source, length))
    assert block_entropy(source, length) == pytest.approx(direct)
    growth = block_entropy(source, 201) - block_entropy(source, 200)
    assert entropy_rate(source) == pytest.approx(growth)


@pytest.mark.parametrize(
    ("model", "length", "long"), [(Model(2, 4), 10, True), (Model(2, 1, "unknown"), 30, False)]
)
def test_class_sizes_are_exact_with_either_kind_of_key(model, length, long):
    assert has_long_keys(model, length) == long
    *_, last = levels(parse_source("fair", model), length)
    assert sorted(last.counts) == sorted(map(class_size, type_classes(length, model)))


def test_inputs_shorter_than_an_unknown_state_yield_nothing():
    source = parse_source("fair", Model(2, 3, "unknown"))
    assert expected_outputs(source, Target("pow2"), [2]) == {2: 0}
    assert block_entropy(source, 2) == pytest.approx(2)
    assert [(each.expected_input, each.log_failure) for each in truncations(source, 2, 2)] == [
        (0, 0),
        (1, 0),
        (2, 0),
    ]


def test_a_nearly_stuck_source_keeps_its_stationary_shares():
    tiny = Fraction(1, 10**30)
    source = parse_source(f"{tiny},{1 - 3 * tiny}", Model(2, 1))
    assert stationary(source) == pytest.approx([3 / 4, 1 / 4])


def test_a_failure_probability_too_small_for_a_float_is_kept():
    *_, last = truncations(parse_source("fair", Model()), 2, 2048)
    assert last.log_failure == pytest.approx(-2047)


@pytest.mark.parametrize(
    ("model", "length"), [(Model(2, 1), 100), (Model(2, 2), 40), (Model(3), 99)]
)
def test_the_number_of_classes_is_foreseen(model, length):
    source = parse_source("fair", model)
    *_, last = levels(source, length)
    *_, foreseen = islice(class_counts(source), length + 1)
    assert foreseen == pytest.approx(len(last.counts), rel=0.05)
