"""The tests of conditioned output."""

import numpy as np
import pytest

from fairdie_conformance.audit.output import output_tests
from tests.conformance.audit.sources import bits, sticky, uniform


def wide(top, bottom):
    return top.astype(object) << 100 | bottom.astype(object)


@pytest.mark.parametrize(
    ("digits", "base", "statuses"),
    [
        (bits(0.5, 20_000), 2, ["holds", "holds"]),
        (bits(0.54, 20_000), 2, ["refuted", "holds"]),
        (sticky(0.55, 20_000), 2, ["holds", "refuted"]),
        (np.zeros(100, int), 2, ["refuted", "holds"]),
        (uniform(6, 5000), 6, ["holds", "holds"]),
        (uniform(8, 5000) % 6, 6, ["refuted", "holds"]),
        (uniform(1000, 3000), 1000, ["holds", "holds"]),
        (uniform(900, 3000), 1000, ["refuted", "holds"]),
        (uniform(70_001, 3000), 70_001, ["holds", "holds"]),
        (wide(uniform(2**28, 2000), uniform(2**30, 2000, 1)), 2**128, ["holds", "holds"]),
        (wide(uniform(2**28, 2000), uniform(2**30, 2000, 1) | 1), 2**128, ["refuted", "holds"]),
        (wide(uniform(2**27, 2000), uniform(2**30, 2000, 1)), 2**128, ["refuted", "holds"]),
        (np.zeros(1, int), 2, ["not checked"]),
    ],
    ids=range(13),
)
def test_bias_and_dependence_are_told_apart(digits, base, statuses):
    assert [each.status for each in output_tests([digits], base).findings] == statuses


def test_the_frequencies_are_the_plain_counts():
    digits = sticky(0.57, 10_000)
    ones, changes = output_tests(np.array_split(digits, 7), 2).frequencies
    assert (ones.count, ones.trials) == (digits.sum(), 10_000)
    assert (changes.count, changes.trials) == (np.count_nonzero(np.diff(digits)), 9999)
    assert 0.5 < changes.low < 0.57 < changes.high
