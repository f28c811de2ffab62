"""Digit expansion, against plain division."""

import random

import numpy as np
import pytest

from fairdie_conformance.arithmetic.digits import digit_rows, expanded
from fairdie_conformance.arithmetic.integers import number_of


@pytest.mark.parametrize("base", [2, 3, 10, 11, 36, 37, 256, 257, 65536])
@pytest.mark.parametrize("count", [0, 1, 3, 300])
def test_digits_are_those_of_division_and_give_their_number_back(base, count):
    numbers = [0, base**count - 1, random.Random(base).randrange(base**count)]
    expected = [[each // base**at % base for at in reversed(range(count))] for each in numbers]
    assert [list(expanded(each, base, count)) for each in numbers] == expected
    assert [number_of(each, base) for each in expected] == numbers
    column = np.array(numbers, np.int64 if count < 4 else object)
    assert digit_rows(column, base, count).tolist() == expected
