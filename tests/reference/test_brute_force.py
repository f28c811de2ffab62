"""The reference against enumeration, for every initial state of small models."""

from collections import Counter
from fractions import Fraction
from itertools import product

import pytest

import fairdie
from fairdie import Draw, MarkovSource, Model, TypeClass, Word
from tests.brute import classes, every_model, sequences

LENGTHS = {
    (2, 0): 9, (2, 1): 8, (2, 2): 8, (2, 3): 8,
    (3, 0): 6, (3, 1): 5, (3, 2): 5, (3, 3): 4,
    (4, 0): 5, (4, 1): 4, (4, 2): 4, (4, 3): 3,
}  # fmt: skip
every_shape = pytest.mark.parametrize(("alphabet", "order"), LENGTHS)


@every_shape
def test_classes_sizes_and_ranks_match_enumeration(alphabet, order):
    for model, length in product(every_model(alphabet, order), (0, 1, LENGTHS[alphabet, order])):
        found = classes(model, length)
        types = [fairdie.type_of(members[0], model) for members in found]
        assert fairdie.type_classes(length, model) == sorted(types)
        for type_class, members in zip(types, found, strict=True):
            assert (type_class.length, fairdie.class_size(type_class)) == (length, len(members))
            if length >= order:
                assert {fairdie.final_state(type_class)} == {x[length - order :] for x in members}
            colex = sorted(members, key=lambda x: x[::-1])
            for ordering, listed in (("lex", members), ("colex", colex)):
                for index, member in enumerate(listed):
                    assert fairdie.rank(member, model, ordering) == index
                    assert fairdie.unrank(type_class, index, ordering) == member


def test_counts_that_no_sequence_has_give_size_zero():
    model = Model(3, 1)
    real = {fairdie.type_of(m[0], model): len(m) for n in range(10) for m in classes(model, n)}
    for counts in product(range(2), repeat=9):
        used = tuple(
            (step, 1) for step, count in zip(sequences(3, 2), counts, strict=True) if count
        )
        type_class = TypeClass((0,), used)
        assert fairdie.class_size(type_class) == real.get(type_class, 0)
    assert fairdie.class_size(TypeClass((), (((0,), -1), ((1,), 2)))) == 0


def literal_e2(index, size, members):
    while True:
        block = max(member for member in members if member <= size)
        if index < block:
            return Draw(index, block)
        size, index = size - block, index - block


@pytest.mark.parametrize(
    ("target", "members"),
    [
        ("pow2", [2**power for power in range(9)]),
        ("pow3", [3**power for power in range(6)]),
        ("pow10", [1, 10, 100]),
        ("all", range(1, 200)),
        ("1,3,4", [1, 3, 4]),
    ],
)
@pytest.mark.parametrize("model", [Model(), Model(2, 1, [1]), Model(2, 2, "unknown")], ids=str)
def test_e2_is_the_procedure_as_printed(model, target, members):
    for listed in classes(model, 9):
        for index, x in enumerate(listed):
            assert fairdie.e2(x, model, target) == literal_e2(index, len(listed), members)


@every_shape
def test_g2_follows_g1_which_leaves_each_class_its_remainder(alphabet, order):
    depth = LENGTHS[alphabet, order]
    for model, size in product(every_model(alphabet, order), (2, 3) if order < 3 else (2,)):
        dictionary = fairdie.g1(model, size, depth)
        for members in classes(model, depth):
            outputs = Counter()
            for x in members:
                words = [
                    Word(dictionary[x[:n]], n) for n in range(depth + 1) if x[:n] in dictionary
                ]
                assert [fairdie.g2(x, model, size)] == (words or [None])
                outputs[words[0].value if words else None] += 1
            assert outputs.pop(None, 0) == len(members) % size
            assert all(outputs[value] == len(members) // size for value in range(size))


def test_probabilities_multiply_along_the_sequence_and_sum_to_one():
    rows = {s: [Fraction(1, 2 + i), 1 - Fraction(1, 2 + i)] for i, s in enumerate(sequences(2, 2))}
    source = MarkovSource(Model(2, 2, [1, 0]), rows)
    assert source.probability([1, 1, 0]) == rows[1, 0][1] * rows[0, 1][1] * rows[1, 1][0]
    assert sum(map(source.probability, sequences(2, 6))) == 1


def test_distance_is_the_double_sum_of_its_definition():
    source = MarkovSource(Model(), {(): [Fraction(1, 4), Fraction(3, 4)]})

    def generator(x):
        return Draw(sum(x) % 3, 5) if x[0] else Draw(x[1] ^ x[2], 2)

    joint = Counter()
    for x in sequences(2, 5):
        joint[generator(x)] += source.probability(x)
    pairs = [(Draw(r, m), Draw(s, m)) for m in (2, 5) for r in range(m) for s in range(m)]
    expected = sum(Fraction(abs(joint[a] - joint[b]), a.range) for a, b in pairs)
    assert fairdie.distance(generator, source, 5) == expected > 0
