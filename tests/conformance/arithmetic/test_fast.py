"""The fast arithmetic equals the slim reference."""

from fractions import Fraction
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

import fairdie
from fairdie import Model, Target, TypeClass
from fairdie.targets import decomposition
from fairdie_conformance.arithmetic import fast, targets
from fairdie_conformance.strategies import models, sequences
from fairdie_conformance.support.errors import InputError
from fairdie_conformance.support.seeded import Seeded
from tests.brute import sequences as every_sequence

cases = models().flatmap(lambda model: st.tuples(st.just(model), sequences(model)))
orderings = st.sampled_from(["lex", "colex"])
target_sets = st.sampled_from(["pow2", "pow3", "pow10", "pow256", "all", "1,3,4"]).map(Target)


@given(cases, orderings, target_sets)
def test_size_rank_unrank_and_e2(case, ordering, target):
    model, x = case
    draw, type_class = fairdie.e1(x, model, ordering), fairdie.type_of(x, model)
    assert fast.e1(x, model, ordering) == draw
    assert fast.class_size(type_class) == draw.range
    assert fast.unrank(type_class, draw.value, ordering) == x
    assert fast.e2(x, model, target, ordering) == fairdie.e2(x, model, target, ordering)


@given(cases, st.sampled_from([2, 3, 10, 257, 2**20, 2**40 + 1]), st.none() | st.integers(0, 64))
def test_g2(case, size, depth):
    model, x = case
    assert fast.g2(x, model, size, depth) == fairdie.g2(x, model, size, depth)


@pytest.mark.parametrize("model", [Model(), Model(2, 1, [1]), Model(2, 2, "unknown")], ids=str)
def test_g2_on_every_short_input(model):
    for x, size in product(every_sequence(2, 10), (2, 3, 7)):
        assert fast.g2(x, model, size) == fairdie.g2(x, model, size)


@pytest.mark.parametrize(
    ("alphabet", "order", "length"),
    [(2, 0, 900), (2, 1, 700), (2, 4, 600), (6, 1, 300), (256, 0, 90)],
)
def test_long_inputs(alphabet, order, length):
    model, x = Model(alphabet, order), Seeded("long").symbols(alphabet, length)
    for ordering in ("lex", "colex"):
        draw = fairdie.e1(x, model, ordering)
        assert fast.e1(x, model, ordering) == draw
        assert fast.unrank(fairdie.type_of(x, model), draw.value, ordering) == x
    assert fast.g2(x, model, 2**256) == fairdie.g2(x, model, 2**256) is not None


def test_sizes_of_arbitrary_counts():
    for counts in product(range(3), repeat=8):
        used = tuple((s, c) for s, c in zip(every_sequence(2, 3), counts, strict=True) if c)
        assert fast.class_size(TypeClass((0, 1), used)) == fairdie.class_size(
            TypeClass((0, 1), used)
        )


@given(st.integers(1, 2**200), target_sets)
def test_blocks(size, target):
    expected = dict(decomposition(size, target))
    assert list(targets.blocks(size, target)) == list(expected.items())
    for term in (*expected, *range(1, 30), size + 1):
        assert targets.multiplicity(term, size, target) == expected.get(term, 0)
        assert targets.in_target(term, target) == (term in target)


@pytest.mark.parametrize(("alphabet", "length"), [(2, 1), (2, 4), (2, 8), (2, 10), (3, 6)])
@pytest.mark.parametrize("beta", [Fraction(1, 2), Fraction(1, 6), Fraction(1)])
def test_order_estimates_ties_included(alphabet, length, beta):
    for x in every_sequence(alphabet, length):
        assert fast.estimate_order(x, alphabet, beta) == fairdie.estimate_order(x, alphabet, beta)


def test_too_many_visited_states_are_refused():
    with pytest.raises(InputError, match="more states than the limit of 512"):
        fast.e1(Seeded("wide").symbols(256, 2000), Model(256, 2))
