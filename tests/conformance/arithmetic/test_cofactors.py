"""Cofactors by elimination, one graph or many at once, against counting and the slim reference."""

from itertools import product
from math import prod

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fairdie
from fairdie import Model
from fairdie_conformance.arithmetic import fast
from fairdie_conformance.arithmetic.fast import generators, history, many_trees
from fairdie_conformance.arithmetic.fast.growth import Walk
from fairdie_conformance.arithmetic.fast.trees import count_trees
from fairdie_conformance.strategies import models, sequences
from fairdie_conformance.support.errors import InputError
from fairdie_conformance.support.seeded import Seeded

graphs = st.dictionaries(
    st.tuples(st.integers(0, 4), st.integers(0, 4)), st.integers(0, 2**20), min_size=1
)


def counted_trees(weights):
    """Try every choice of one edge from each state."""
    states = sorted({state for edge in weights for state in edge} - {0})
    total = 0
    for choice in product(*([edge for edge in weights if edge[0] == each] for each in states)):
        step, places = dict(choice), states
        for _ in states:
            places = [step.get(place, 0) for place in places]
        total += 0 if any(places) else prod(weights[edge] for edge in choice)
    return total


@given(graphs)
def test_one_graphs_trees(weights):
    assert count_trees(weights) == counted_trees(weights)


@pytest.mark.parametrize("bits", [31, 6])
def test_many_graphs_trees_even_where_a_prime_divides_a_pivot(bits, monkeypatch):
    monkeypatch.setattr(many_trees, "PRIME_BITS", bits)
    edges = ((1, 0), (1, 2), (2, 1), (2, 2), (2, 3), (3, 1), (3, 4), (4, 0), (4, 2), (0, 3))
    weights = np.array(Seeded("trees").symbols(60, 3010)).reshape(10, -1)
    weights[weights % 3 == 0] = 0
    expected = [counted_trees(dict(zip(edges, each, strict=True))) for each in weights.T.tolist()]
    assert 0 in expected
    assert many_trees.count_many_trees(edges, weights).tolist() == expected


@given(
    models().flatmap(lambda model: st.tuples(st.just(model), sequences(model))),
    st.sampled_from(["lex", "colex"]),
    st.sampled_from([40, 2**18]),
)
def test_ranks_in_arrays_equal_the_references(case, ordering, entries):
    model, x = case
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(generators, "_ARRAYS_FROM_STEPS", 1)
        patch.setattr(generators, "_ARRAYS_UP_TO_ALPHABET", 256)
        patch.setattr(history, "_TABLE_ENTRIES", entries)
        assert fast.e1(x, model, ordering) == fairdie.e1(x, model, ordering)


@pytest.mark.parametrize(
    ("alphabet", "order", "length", "stickiness"),
    [(2, 4, 9000, 1), (2, 4, 4096, 9), (2, 6, 700, 1), (2, 8, 900, 4), (3, 2, 2000, 2)],
)
def test_long_histories_give_a_walks_terms(alphabet, order, length, stickiness):
    x, random = [0], Seeded("history")
    for symbol, stays in zip(
        random.symbols(alphabet, length), random.symbols(stickiness + 1, length), strict=True
    ):
        x.append(x[-1] if stays > 1 else symbol)
    walk, whole = Walk(), history.history_of(x, alphabet, order)
    assert list(history.history_terms(whole)) == list(walk.terms(x, alphabet, order))
    assert whole.cofactor == walk.cofactor


def test_the_size_of_a_class_with_every_state_of_order_8():
    """A de Bruijn class has 2^(2^k - k - 1) cycles, each begun at either of a state's exits."""
    counts = tuple((transition, 1) for transition in product((0, 1), repeat=9))
    assert fast.class_size(fairdie.TypeClass((0,) * 8, counts)) == 2 * 2 ** (2**8 - 9)


def test_too_many_visited_states_are_refused_in_arrays_too():
    x, model = Seeded("wide").symbols(2, 5000), Model(2, 12)
    for work in (lambda: fast.e1(x, model), lambda: fast.class_size(fairdie.type_of(x, model))):
        with pytest.raises(InputError, match="more states than the limit of 512"):
            work()
