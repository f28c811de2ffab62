"""The checker's own tools, against answers known by other means."""

from collections import Counter
from fractions import Fraction
from math import fsum

import pytest
from sympy import partition

from fairdie import Model, Target, type_of
from fairdie_conformance.arithmetic import fast
from fairdie_conformance.proofs.constructions.dictionaries import d_tilde, d_tilde_star, stops
from fairdie_conformance.proofs.statement import Tally
from fairdie_conformance.proofs.statements.auxiliary_lengths import round_lengths
from fairdie_conformance.proofs.subjects import Subjects
from fairdie_conformance.proofs.tools import brute, competitors
from fairdie_conformance.proofs.tools.leaves import follow
from fairdie_conformance.proofs.tools.polynomials import Probabilities, rank
from fairdie_conformance.proofs.tools.ranges import CHAIN, COIN, STICKY


def test_known_order_estimates_and_distance():
    half, inputs = Fraction(1, 2), list(brute.sequences(2, 12))
    assert Counter(brute.best_order(each, 2, half) for each in inputs) == {0: 3194, 1: 651, 2: 251}
    draws = {each: fast.plug_in(each, 2, Target("pow2"), "lex", half) for each in inputs}
    distances = [float(brute.distance(draws.get, each.source, 12)) for each in (STICKY, COIN)]
    assert distances == pytest.approx([0.364148801536, 0.197952594926], abs=1e-12)


def test_no_partition_is_missed_or_repeated():
    for size in range(1, 20):
        found = [tuple(each.items()) for each in competitors.partitions(size, range(1, size + 1))]
        assert len(set(found)) == len(found) == partition(size)
        assert all(sum(part * copies for part, copies in each) == size for each in found)


def test_the_number_of_full_binary_dictionaries():
    assert [len(competitors.dictionaries(2, depth)) for depth in (1, 2, 3, 4)] == [1, 4, 25, 676]


def test_profiles_are_those_of_the_dictionaries_that_lemma_5_admits():
    def frozen(levels):
        return tuple(frozenset(level.items()) for level in levels)

    # A word of 4 symbols here stands for a sequence that is undecided at depth 3.
    every = (
        competitors.profile_of(dict.fromkeys(words, 0), Model(), 3)
        for words in competitors.dictionaries(2, 4)
    )
    admitted = {
        frozen(each.words)
        for each in every
        if all(count % 2 == 0 for level in each.words for count in level.values())
    }
    assert {frozen(each.words) for each in competitors.profiles(Model(), 2, 3)} == admitted


def test_rank_sees_the_dependence_between_lengths():
    chances = Probabilities(Model())
    assert rank([chances.of(each) for each in [(0, 1), (0, 0, 1), (0, 1, 1)]]) == 2


@pytest.mark.parametrize("model", [Model(3, 1), Model(2, 2, "unknown")])
@pytest.mark.parametrize("length", [1, 4])
def test_polynomials_sum_to_one(model, length):
    assert sum(map(Probabilities(model).of, brute.sequences(model.alphabet, length))) == 1


@pytest.mark.parametrize("sample", [COIN, CHAIN])
def test_following_classes_counts_the_words_of_d_tilde(sample):
    model = sample.source.model
    words = d_tilde(model, 2, 11)
    built = follow(stops, sample, model.state, 2)
    counts = {leaf.type_class: leaf.count for leaf in built.leaves if leaf.type_class.length <= 11}
    assert words
    assert counts == Counter(type_of(word, model) for word in words)
    ended = sum(brute.probability(word, sample.source) for word in words)
    assert built.failures[11] == pytest.approx(1 - ended)


def test_the_rounds_add_up_to_the_length_of_d_tilde_star():
    depth = 28
    words = d_tilde_star(Model(), 3, depth).words
    chances = {word: 2 ** word.count(0) / 3 ** len(word) for word in words}
    unfinished = 1 - fsum(chances.values())
    truncated = fsum(len(word) * each for word, each in chances.items()) + depth * unfinished
    summed = fsum(round_lengths(Tally(), Subjects(), COIN, 3))
    assert unfinished < 0.005
    # An unfinished word needs at least one more symbol, and on average no more than a fresh one.
    assert truncated + unfinished < summed < truncated + unfinished * summed
