"""Bulk draws are exactly uniform, and the same for a seed wherever they run."""

from collections import Counter
from hashlib import sha256
from math import sqrt

import numpy as np
import pytest

from fairdie import Model, type_of
from fairdie_conformance.arithmetic.class_draws import draw_members, uniform_below
from fairdie_conformance.support.seeded import Seeded
from tests import brute

MODELS = [
    (Model(), 9),
    (Model(3), 6),
    (Model(2, 1, [1]), 10),
    (Model(2, 2, "unknown"), 12),
    (Model(2, 3), 13),
    (Model(3, 1), 8),
]


class EveryWord:
    """Gives each 16-bit word once, and all ones when asked again."""

    def __init__(self):
        self.redrawn = None

    def take(self, count):
        if self.redrawn is None:
            self.redrawn = 0
            return np.arange(2**16, dtype="<u2").tobytes()
        self.redrawn += count // 2
        return b"\xff" * count


@pytest.mark.parametrize("bound", [1, 2, 3, 7, 1000, 2047, 2048])
def test_the_words_that_are_kept_give_each_pick_equally_often(bound):
    words = EveryWord()
    counts = np.bincount(uniform_below(np.array([bound]), (2**16,), words))
    counts[-1] -= words.redrawn
    assert counts.tolist() == [2**16 // bound] * bound


@pytest.mark.parametrize(("model", "length"), MODELS, ids=str)
def test_draws_meet_the_members_that_enumeration_lists_equally_often(model, length):
    classes = sorted(brute.classes(model, length), key=len)
    for members in (classes[0], classes[len(classes) // 2], *classes[-3:]):
        type_class, count = type_of(members[0], model), 400 * len(members)
        seen = Counter(map(tuple, draw_members(type_class, count, Seeded(1), np.uint8).tolist()))
        assert set(seen) == set(members)
        chi_square, freedom = sum((each - 400) ** 2 / 400 for each in seen.values()), len(seen) - 1
        assert chi_square <= freedom + 5 * sqrt(2 * freedom) + 10


@pytest.mark.parametrize("model", [Model(300), Model(2, 7), Model(256, 1, "unknown")], ids=str)
def test_long_draws_stay_in_their_class(model):
    type_class = type_of(Seeded(2).symbols(model.alphabet, 5000), model)
    rows = draw_members(type_class, 3, Seeded(3), np.uint16).tolist()
    assert {type_of(each, model) for each in rows} == {type_class}
    assert len(set(map(tuple, rows))) == 3


def test_an_input_of_only_its_first_state_is_drawn():
    model = Model(2, 3, "unknown")
    assert draw_members(type_of([1, 0], model), 2, Seeded(0), np.uint8).tolist() == [[1, 0]] * 2


def test_a_seed_gives_the_same_draws_under_any_numpy():
    type_class = type_of(Seeded(4).symbols(2, 3000), Model(2, 2))
    drawn = draw_members(type_class, 50, Seeded(5), np.uint8)
    assert sha256(drawn.tobytes()).hexdigest()[:16] == "7f42261b8a75a2e7"
