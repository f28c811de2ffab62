"""The proof and the search for a witness, on machines given as tables."""

from collections import Counter
from dataclasses import replace
from itertools import product
from math import comb

import pytest

from fairdie import Model
from fairdie_conformance.gate.machines import search, shortest, span
from fairdie_conformance.gate.machines.deciding import decide, first_bias
from fairdie_conformance.gate.machines.field import error_bits
from fairdie_conformance.gate.machines.reshaping import discarding, merged
from fairdie_conformance.proofs.tools.random_machines import random_case
from fairdie_conformance.subjects.machine import STEP_LIMIT
from tests.subjects import machines
from tests.subjects.machines import EMPTY
from tests.subjects.tables import table

KNOWN = [
    (machines.von_neumann(), 0, 3, None),
    (machines.von_neumann(), 1, 4, 2),
    (machines.overlapping(), 0, 3, 3),
    (machines.packed(8), 0, 765, None),
    (machines.giving_up(100), 0, 300, 200),
    (machines.peres(3, hold=False), 0, 27, 8),
    (machines.peres(3, hold=True), 0, 95, None),
    (machines.blum(1, hold=False), 1, 12, 2),
    (machines.blum(1), 1, 18, None),
    (machines.blum(2), 2, 270, None),
    (machines.blum(1), 2, 24, 3),
]


@pytest.mark.parametrize(("subject", "order", "states", "length"), KNOWN)
def test_known_machines_have_their_sizes_and_verdicts(subject, order, states, length):
    machine, model = table(subject), Model(2, order)
    decision = decide(machine, model, "0")
    assert decision.states() == states
    found = decision.witness()
    assert (found and found.length) == length
    assert decision.proof.error_bits > 100


@pytest.mark.parametrize(("subject", "order", "length"), [(s, k, n) for s, k, _, n in KNOWN])
def test_a_fold_that_is_too_narrow_changes_no_verdict(monkeypatch, subject, order, length):
    monkeypatch.setattr(span, "FIRST_WIDTH", 1)
    assert decide(table(subject), Model(2, order), "0").proof.uniform == (length is None)


def test_the_error_bound_holds_at_the_limits():
    # Far more nodes than the allowance for cutting steps lets through.
    assert error_bits(nodes=2**30, letters=2**16, marks=STEP_LIMIT) > 100


def test_a_bias_is_found_at_a_length_in_the_thousands():
    found = first_bias(table(machines.giving_up(1000)), Model())
    assert (found.length, found.is_shortest) == (2000, True)
    assert (found.common.count, found.rare.count) == (1, 0)
    assert len(set(found.common.inputs[0])) == 1


def with_clock(period, leaks):
    """Von Neumann's, whose output is dropped, or replaced by a raw bit, once in each period."""

    def step(state, bit):
        after, digits = machines.von_neumann()[1](state[0], bit)
        tick = (state[1] + 1) % period
        return (after, tick), digits if tick else str(bit) * leaks

    return table(((EMPTY, 0), step))


def test_a_free_running_counter_is_no_obstacle():
    assert first_bias(with_clock(1024, leaks=False), Model()) is None
    found = first_bias(with_clock(1024, leaks=True), Model())
    assert (found.length, found.is_shortest) == (1024, True)


def test_bounding_the_outputs_loses_no_shortest_length(monkeypatch):
    cases = [random_case(seed) for seed in range(40)]
    unbounded = [first_bias(*each) for each in cases]
    monkeypatch.setattr(shortest, "_FIRST_TRY_WORK", 0)
    bounded = [first_bias(*each) for each in cases]
    assert bounded == unbounded
    assert all(each.is_shortest for each in bounded if each)


def test_a_bias_is_found_far_into_the_output():
    found = first_bias(table(machines.slipping(60)), Model())
    assert (found.length, found.common.output[1]) == (120, 60)
    assert (found.common.count, found.rare.count) == (2, 0)


def test_counts_are_exact_in_a_class_too_large_to_list():
    def step(state, bit):
        """Say 1 once, if 40 of the first 80 bits are ones."""
        zeros, ones = state
        if max(state) > 40:
            return state, ""
        after = (zeros + 1 - bit, ones + bit)
        return (after, "1") if after == (40, 40) else (after if max(after) <= 40 else (41, 41), "")

    found = first_bias(table(((0, 0), step)), Model())
    assert (found.length, found.common.count, found.rare.count) == (80, comb(80, 40), 0)


def test_outputs_that_differ_only_in_their_order_are_told_apart():
    """00, 01, 10 and 11 come 1, 2, 0 and 1 times, so each number of ones has its right share."""
    said = {(1, 0, 0, 0): "00", (0, 1, 0, 0): "01", (0, 0, 1, 0): "01", (0, 0, 0, 1): "11"}

    def step(read, bit):
        return (read, "") if len(read) == 4 else ((*read, bit), said.get((*read, bit), ""))

    assert first_bias(table(((), step)), Model()).length == 4


def test_a_search_that_runs_out_of_work_does_not_call_its_length_the_shortest(monkeypatch):
    monkeypatch.setattr(search, "_SHORTEST_WORK", 0)
    monkeypatch.setattr(shortest, "_FIRST_TRY_WORK", 0)
    found = first_bias(table(machines.giving_up(5)), Model())
    assert (found.length, found.is_shortest) == (10, False)


def test_an_unknown_state_needs_a_machine_that_waits_for_it():
    first, inner = machines.blum(1)

    def waiting(state, bit):
        return ((bit, *first[1:]), "") if state == EMPTY else inner(state, bit)

    unknown = Model(2, 1, "unknown")
    assert first_bias(table((first, inner)), unknown)
    assert first_bias(table((first, inner)), Model(2, 1, [1]))
    assert not first_bias(table((EMPTY, waiting)), unknown)


def test_every_start_must_be_sound_by_itself():
    # From a first bit of 0 only 0 can come at once, and from 1 only 1: together they look even.
    machine = replace(table(machines.von_neumann()), starts=(0, 1, 2))
    found = first_bias(machine, Model())
    assert (found.length, found.start, found.common.inputs) == (1, 2, [[0]])


def test_state_that_never_reaches_the_output_is_merged_away():
    def step(state, bit):
        after, digits = machines.von_neumann()[1](state[0], bit)
        return (after, (2 * state[1] + bit) % 2**10), digits

    assert merged(table(((EMPTY, 0), step))).states == 3


@pytest.mark.parametrize("seed", range(20))
def test_merging_and_discarding_keep_what_they_should_of_each_output(seed):
    machine, _ = random_case(seed)
    if (machine.successors < 0).any():
        machine = replace(machine, successors=abs(machine.successors) % machine.states)
    dropped = seed % 4
    other, seen = merged(discarding(machine, dropped)), Counter()
    for letters in product(range(machine.letters), repeat=9 - 2 * (machine.letters - 2)):
        for start, other_start in zip(machine.starts, other.starts, strict=True):
            value, digits = machine.run(start, letters)[1]
            left = max(digits - dropped, 0)
            seen[other.run(other_start, letters)[1] == (value % machine.base**left, left)] += 1
    assert set(seen) == {True}
