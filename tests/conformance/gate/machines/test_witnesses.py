"""The cheap witnesses of a bias, against counting by other means."""

from collections import Counter, defaultdict

import pytest

from fairdie import Model
from fairdie_conformance.gate.machines import search, shortest
from fairdie_conformance.gate.machines.deciding import decide, first_bias
from fairdie_conformance.proofs.tools.random_machines import random_case
from fairdie_conformance.subjects.machine import BARRED
from tests.subjects import deep_machines as deep
from tests.subjects.tables import table


@pytest.fixture(autouse=True)
def no_shortest(monkeypatch):
    monkeypatch.setattr(search, "_SHORTEST_WORK", 0)
    monkeypatch.setattr(shortest, "_FIRST_TRY_WORK", 0)


def moved(machine, model, context, letter):
    """Return the transition that a letter makes, and the context after it."""
    if letter >= machine.alphabet:
        return letter, context
    return (*context, letter), (*context, letter)[-model.order :] if model.order else ()


def class_of(machine, model, letters):
    context, counts = () if isinstance(model.state, str) else model.state, Counter()
    for letter in letters:
        transition, context = moved(machine, model, context, letter)
        counts[transition] += 1
    return frozenset(counts.items())


def outputs_in(machine, model, start, member):
    """Count every output of a member's class, by using up its transitions in every order."""
    first = () if isinstance(model.state, str) else model.state
    layer = {(start, first, class_of(machine, model, member), (0, 0)): 1}
    for _ in member:
        before, layer = layer, defaultdict(int)
        for (state, context, left, (value, digits)), count in before.items():
            for letter, (successor, word) in enumerate(machine.rows[state]):
                transition, after = moved(machine, model, context, letter)
                if successor != BARRED and transition in dict(left):
                    rest = frozenset((Counter(dict(left)) - Counter([transition])).items())
                    more, added = machine.words[word]
                    output = value * machine.base**added + more, digits + added
                    layer[successor, after, rest, output] += count
    outputs = Counter()
    for (*_, output), count in layer.items():
        outputs[output] += count
    return outputs


def assert_members(machine, model, found):
    """The inputs shown are distinct members of one class, and give the outputs named."""
    start, tallies = machine.starts[found.start], (found.common, found.rare)
    assert found.common.count > found.rare.count
    assert found.common.output[1] == found.rare.output[1]
    assert len({class_of(machine, model, x) for each in tallies for x in each.inputs}) == 1
    for each in tallies:
        assert len(set(map(tuple, each.inputs))) == min(each.count, 4)
        assert all(len(letters) == found.length for letters in each.inputs)
        assert all(machine.run(start, letters)[1] == each.output for letters in each.inputs)


def assert_counts(machine, model, found):
    assert_members(machine, model, found)
    outputs = outputs_in(machine, model, machine.starts[found.start], found.common.inputs[0])
    assert outputs[found.common.output] == found.common.count
    assert outputs[found.rare.output] == found.rare.count


# How each is tabulated, its order, a deep size, and the length of its witness at that size.
DEEP = [
    (deep.packed_time_out, {}, 0, 130, 1040),
    (deep.byte_time_out, {}, 0, 20, 320),
    (deep.after_quiet, {}, 0, 1000, 2002),
    (deep.packed_after_quiet, {}, 0, 100, 208),
    (deep.packed_after_ones, {}, 0, 100, 208),
    (deep.blum_time_out, {}, 1, 500, 500),
    (deep.blum_alternation, {}, 1, 500, 500),
    (deep.packed_slipping, {}, 0, 128, 1024),
    (deep.repeating, {}, 0, 1024, 2048),
    (deep.stale, {"idle": 1}, 0, 1000, 1002),
    (deep.die_time_out, {"base": 3}, 0, 400, 1200),
]


@pytest.mark.parametrize(("make", "shape", "order"), [each[:3] for each in DEEP])
def test_a_small_copy_of_a_deep_machine_has_the_counts_of_its_whole_class(make, shape, order):
    machine, model = table(make(3), **shape), Model(2, order)
    assert_counts(machine, model, first_bias(machine, model))


@pytest.mark.parametrize(("make", "shape", "order", "size", "length"), DEEP)
def test_a_deep_bias_has_a_witness(make, shape, order, size, length):
    machine, model = table(make(size), **shape), Model(2, order)
    found = first_bias(machine, model)
    assert (found.length, found.is_shortest) == (length, False)
    assert_members(machine, model, found)


def test_a_deep_class_that_is_too_large_to_list_is_counted_exactly():
    # One unequal pair is anywhere among 1,001. Only as the last does it always give 0.
    found = first_bias(table(deep.after_quiet(1000)), Model())
    assert (found.common.count, found.rare.count) == (1002, 1000)


def test_each_biased_random_machine_has_a_cheap_witness_with_the_right_counts():
    biased = 0
    for machine, model in map(random_case, range(120)):
        decision = decide(machine, model, "0")
        if not decision.proof.uniform:
            assert_counts(machine, model, decision.witness())
            biased += 1
    assert biased > 30
