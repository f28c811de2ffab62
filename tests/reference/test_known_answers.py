"""Answers that come from a separate implementation."""

from collections import Counter
from fractions import Fraction
from math import log2

import pytest

import fairdie
from fairdie import Draw, MarkovSource, Model, Word
from tests.brute import sequences, symbols

BITS = "0110100110010110"
TRITS = "2011202102012210"


@pytest.mark.parametrize(
    ("text", "alphabet", "state", "size", "ranks", "pow2", "pow3", "of_3", "of_10"),
    [
        (BITS, 2, "", 12870, (5278, 5278), (5278, 8192), (5278, 6561), (2, 3), (6, 5)),
        (BITS, 2, "0", 1960, (575, 1630), (575, 1024), (575, 729), (1, 5), (3, 7)),
        (BITS, 2, "1", 1176, (575, 965), (575, 1024), (575, 729), (1, 5), (1, 8)),
        (BITS, 2, "01", 200, (84, 150), (84, 128), (3, 81), (1, 6), (0, 12)),
        (TRITS, 3, "2", 17280, (12131, 7086), (12131, 16384), (5570, 6561), (0, 7), (8, 8)),
    ],
)
def test_sizes_ranks_and_outputs(text, alphabet, state, size, ranks, pow2, pow3, of_3, of_10):
    x, model = symbols(text), Model(alphabet, len(state), symbols(state))
    assert fairdie.class_size(fairdie.type_of(x, model)) == size
    assert (fairdie.rank(x, model), fairdie.rank(x, model, "colex")) == ranks
    assert fairdie.e2(x, model) == Draw(*pow2)
    assert fairdie.e2(x, model, "pow3") == Draw(*pow3)
    assert fairdie.g2(x, model, 3) == Word(*of_3)
    assert fairdie.g2(x, model, 10) == Word(*of_10)


def test_e2_gives_7_76_bits_from_12_fair_ones():
    bits = [log2(fairdie.e2(x, Model()).range) for x in sequences(2, 12)]
    assert round(sum(bits) / len(bits), 2) == 7.76


def test_order_estimates_of_12_bits():
    assert Counter(map(fairdie.estimate_order, sequences(2, 12))) == {0: 3194, 1: 651, 2: 251}


@pytest.mark.parametrize(
    ("generator", "sticky", "independent"),
    [
        (fairdie.twice_universal, 0.361147121664, 0),
        (fairdie.plug_in, 0.364148801536, 0.197952594926),
    ],
)
def test_distances_of_the_order_estimating_kinds(generator, sticky, independent):
    answers = {x: generator(x) for x in sequences(2, 12)}
    fifth, third = Fraction(1, 5), Fraction(1, 3)
    chain = MarkovSource(Model(order=1), {(0,): [1 - fifth, fifth], (1,): [fifth, 1 - fifth]})
    coin = MarkovSource(Model(), {(): [1 - third, third]})
    assert round(float(fairdie.distance(answers.get, chain, 12)), 12) == sticky
    assert round(float(fairdie.distance(answers.get, coin, 12)), 12) == independent
