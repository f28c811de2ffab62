"""Properties at lengths past enumeration, and the parts that enumeration does not reach."""

from collections import defaultdict
from fractions import Fraction
from itertools import permutations
from math import log2

import pytest
from hypothesis import given
from hypothesis import strategies as st

import fairdie
from fairdie import Draw, Model, Word
from fairdie_conformance.strategies import members, models, sequences
from tests import brute


def cases(**sizes):
    return models().flatmap(lambda model: st.tuples(st.just(model), sequences(model, **sizes)))


@given(cases(min_size=6, max_size=8))
def test_a_class_is_the_rearrangements_with_the_same_counts(case):
    model, x = case
    key = brute.type_key(x, model)
    listed = sorted(y for y in set(permutations(x)) if brute.type_key(y, model) == key)
    assert fairdie.e1(x, model) == Draw(listed.index(x), len(listed))


@given(cases(max_size=40), st.data())
def test_ranks_sort_members_as_their_ordering_does(case, data):
    model, x = case
    y = data.draw(members(fairdie.type_of(x, model)))
    assert brute.type_key(y, model) == brute.type_key(x, model)
    for ordering, way in (("lex", 1), ("colex", -1)):
        first, second = (fairdie.rank(each, model, ordering) for each in (x, y))
        assert (first < second, first == second) == (x[::way] < y[::way], x == y)
        assert fairdie.unrank(fairdie.type_of(x, model), second, ordering) == y


@given(cases(), st.integers(2, 100))
def test_g2_reads_exactly_what_it_consumes(case, size):
    model, x = case
    source = iter(x)
    if word := fairdie.g2(source, model, size):
        assert tuple(source) == x[word.consumed :]
        assert fairdie.g2(x, model, size, depth=word.consumed) == word
        assert fairdie.g2(x, model, size, depth=word.consumed - 1) is None


@given(st.integers(2, 12), st.integers(0, 30), st.data())
def test_digits_spell_the_value(base, places, data):
    value = data.draw(st.integers(0, base**places - 1))
    written = fairdie.digits(Draw(value, base**places), base)
    assert len(written) == places
    assert sum(digit * base**place for place, digit in enumerate(written[::-1])) == value


def model_at(x, position, model):
    if not position:
        return model
    past = x[:position] if model.state == "unknown" else model.state + x[:position]
    return Model(model.alphabet, model.order, past[len(past) - model.order :])


@given(cases(), st.integers(3, 12))
def test_each_block_starts_in_the_state_that_the_last_one_left(case, block):
    model, x = case
    assert list(fairdie.fvr_stream(iter(x), model, block, "pow3", "colex")) == [
        fairdie.e2(x[at : at + block], model_at(x, at, model), "pow3", "colex")
        for at in range(0, len(x) - block + 1, block)
    ]


@given(cases(), st.none() | st.integers(3, 9))
def test_each_word_starts_in_the_state_that_the_last_one_left(case, depth):
    model, x = case
    at = 0
    for word in fairdie.vfr_stream(iter(x), model, 3, depth):
        assert word == (fairdie.g2(x[at:], model_at(x, at, model), 3, depth) or Word(None, depth))
        at += word.consumed
    assert fairdie.g2(x[at:], model_at(x, at, model), 3) is None
    assert at <= len(x)
    assert depth is None or len(x) - at < depth


def criterion(x, alphabet, order, beta):
    counts = dict(brute.type_key(x, Model(alphabet, order))[1])
    exits = {step: sum(c for s, c in counts.items() if s[:-1] == step[:-1]) for step in counts}
    fit = sum(count * log2(exits[step] / count) for step, count in counts.items())
    return round(fit + alphabet**order * beta * log2(len(x)), 9)


@pytest.mark.parametrize(
    ("alphabet", "length", "beta", "given_beta"),
    [
        (2, 8, 0.5, None),
        (3, 6, 1, None),
        (2, 8, 1 / 6, Fraction(1, 6)),
        (3, 5, 0.2, Fraction(1, 5)),
    ],
)
def test_order_estimating_kinds_follow_their_definitions(alphabet, length, beta, given_beta):
    alike = defaultdict(list)
    for x in sorted(brute.sequences(alphabet, length), key=lambda x: x[::-1]):
        order = min(range(length), key=lambda k: criterion(x, alphabet, k, beta))
        model = Model(alphabet, order)
        assert fairdie.estimate_order(x, alphabet, given_beta) == order
        plugged = fairdie.plug_in(x, alphabet, "all", "colex", given_beta)
        assert plugged == fairdie.e1(x, model, "colex")
        alike[brute.type_key(x, model)].append(x)
    for listed in alike.values():
        for index, x in enumerate(listed):
            draw = fairdie.twice_universal(x, alphabet, "all", "colex", given_beta)
            assert draw == Draw(index, len(listed))
