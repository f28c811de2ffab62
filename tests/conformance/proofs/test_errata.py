"""Witnesses for the errors and remarks that docs/paper.md lists, and its repair of Lemma 14."""

from fractions import Fraction
from itertools import product
from math import comb, fsum

import pytest

from fairdie import Model, Target, class_size, e2, type_of
from fairdie.targets import decomposition
from fairdie_conformance.proofs.constructions.dictionaries import cut, hanging_threshold, stops
from fairdie_conformance.proofs.statement import Tally
from fairdie_conformance.proofs.statements.auxiliary_lengths import round_lengths
from fairdie_conformance.proofs.subjects import Subjects
from fairdie_conformance.proofs.tools import brute
from fairdie_conformance.proofs.tools.competitors import best_merit, merit
from fairdie_conformance.proofs.tools.leaves import follow
from fairdie_conformance.proofs.tools.ranges import COIN


def test_theorem_3_is_false_of_an_fvr_that_is_not_universal():
    copying_the_input = 2**4
    assert all(e2(each, Model()).range < copying_the_input for each in brute.sequences(2, 4))


def test_greedy_is_not_best_for_every_target():
    target = Target("1,3,4")
    assert merit(dict(decomposition(6, target))) < merit({3: 2}) == best_merit(6, target)


def test_the_u_in_the_proof_of_lemma_14_can_fail():
    whole, b, c = type_of([1, 1, 1], Model(order=1)), 0, 1
    final = (1,)
    assert cut(whole, (b,)) is None
    assert class_size(cut(cut(whole, (c,)), (b, *final))) == 1


def with_circuit(prefix, model, final, c):
    """Insert the circuit through `final` and c after the last visit to one of its states.

    Return None if the prefix visits no state of the circuit.
    """
    order, past, lap = model.order, brute.with_past(prefix, model), (*final, c) * 3
    turns = {lap[at : at + order]: lap[at + order : at + 2 * order + 1] for at in range(order + 1)}
    last_visit = {past[at : at + order]: at for at in range(len(prefix) + 1)}
    state = min(turns.keys() & last_visit.keys(), default=None)
    if state is None:
        return None
    return prefix[: last_visit[state]] + turns[state] + prefix[last_visit[state] :]


@pytest.mark.parametrize(
    ("model", "longest"),
    [(Model(2, 1), 9), (Model(2, 2), 9), (Model(2, 2, (0, 1)), 9), (Model(3, 1), 6)],
)
def test_both_cases_of_the_repaired_proof_of_lemma_14(model, longest):
    symbols, cases = range(model.alphabet), set()
    every = (each for n in range(1, longest + 1) for each in brute.classes(model, n).values())
    for members, b, c in product(every, symbols, symbols):
        final = brute.last_state(members[0], model)
        prefixes = brute.cut_members(members, model, (b, *final, c))
        images = {with_circuit(each, model, final, c) for each in prefixes}
        if images == {None}:
            cases.add("apart")
            others = set(brute.sequences(model.alphabet, model.order + 1)) - {(b, *final)}
            assert not any(brute.cut_members(members, model, (*u, c)) for u in others)
        elif images:
            cases.add("touching")
            assert len(images) == len(prefixes)
            assert images <= set(brute.cut_members(members, model, (b,)))
    assert cases == {"apart", "touching"}


def test_lemma_3_needs_the_least_order_of_the_source():
    def estimates_0(length):
        inputs = brute.sequences(2, length)
        zeros = (each for each in inputs if brute.best_order(each, 2, Fraction(1, 2)) == 0)
        return sum(1 for _ in zeros) / 2**length

    # Fair bits are also a source of order 1, and for them an estimate of 0 is the usual one.
    assert 1 / 2 < estimates_0(5) < estimates_0(10)


def test_whittles_cofactor_can_be_of_order_1_over_n_squared_at_order_1():
    for run in (10, 100, 1000):
        size = class_size(type_of([0] * run + [1] * run + [2], Model(3, 1)))
        assert Fraction(size, comb(run + 1, 1) * comb(run, 1)) == Fraction(1, run * (run + 1))


def test_the_sum_in_the_proof_of_lemma_16_is_one_round_late():
    size = 3

    def groups(stems, each):
        hung = follow(stops, COIN, (), hanging_threshold(size, stems))
        return [(stems * leaf.count, each * leaf.each) for leaf in hung.leaves]

    def bound(members, each):
        left = members % size
        hung = follow(stops, COIN, (), hanging_threshold(size, left))
        return left / (size + left) * members * each * hung.expected_length

    first = [group for group in groups(1, 1.0) if group[0] % size]
    second = [new for n, each in first for new in groups(n % size, each) if new[0] % size]
    _, added, *_ = round_lengths(Tally(), Subjects(), COIN, size)
    as_printed, corrected = (fsum(bound(*group) for group in each) for each in (second, first))
    assert as_printed < added <= corrected
