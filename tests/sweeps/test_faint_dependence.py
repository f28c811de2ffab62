"""A dependence that one order finds is kept by every higher one. Run with `tox -e seeds`."""

import pytest

from tests.conformance.audit.sources import fitted, refuted
from tests.conformance.audit.test_fit import assert_remembered, faint_echo


@pytest.mark.parametrize("lag", [9, 12, 30])
@pytest.mark.parametrize(("changes", "order"), [(0.5, 0), (0.3, 1)])
def test_a_dependence_at_the_edge_of_showing_is_not_forgotten(lag, changes, order):
    captures = (faint_echo(lag, 0.033, changes, seed) for seed in range(8))
    found = [each for each in captures if "order" in refuted(fitted(each, order))]
    assert found
    for samples in found:
        assert_remembered(samples, lag, order, [2, 4, 7])
