"""The fitted model covers the true source, and reads back as --source."""

from fractions import Fraction

import numpy as np
import pytest

from fairdie import Model
from fairdie_conformance.audit.fit.chain import chain_of
from fairdie_conformance.audit.model import fitted_model
from fairdie_conformance.audit.samples import stored
from fairdie_conformance.audit.stated import stated_finding
from fairdie_conformance.claims.source import parse_sources
from tests.conformance.audit.sources import SECOND_ORDER, bits, markov, uniform

THREE = [[0.2, 0.3, 0.5], [0.9, 0.1, 0], [0.4, 0.4, 0.2]]
NEVER_TWO_ONES = [[0.5, 0.5], [1, 0], [0.999, 0.001], [0.3, 0.7]]


@pytest.mark.parametrize(("rows", "order"), [(SECOND_ORDER, 2), (THREE, 1), (NEVER_TWO_ONES, 2)])
def test_both_spellings_read_back_and_the_intervals_hold_the_truth(rows, order):
    model = Model(len(rows[0]), order)
    with stored([markov(rows, 20_000)], model.alphabet) as samples:
        fitted = fitted_model(chain_of(samples, order))
    for true, row in zip(rows, parse_sources(fitted.intervals, model).rows, strict=True):
        assert all(low <= p <= high for low, p, high in zip(row.low, true, row.high, strict=True))
    estimate = parse_sources(fitted.estimate, model).rows[0].low
    assert list(map(float, estimate)) == pytest.approx(rows[0], abs=0.02)


def test_a_large_model_is_listed_but_not_spelled():
    with stored([uniform(10, 5000) * 100], 1000) as samples:
        fitted = fitted_model(chain_of(samples, 0))
    assert (fitted.estimate, fitted.intervals) == (None, None)
    assert [each.frequency.event for each in fitted.transitions] == list(
        map(str, np.arange(10) * 100)
    )


@pytest.mark.parametrize(
    ("stated", "status"),
    [
        ("0.4..0.6", "holds"),
        (str(Fraction(13, 25)), "holds"),
        ("0.45..0.52", "undecided"),
        ("fair", "refuted"),
        ("0.54..0.6", "refuted"),
    ],
)
def test_a_stated_source_is_set_against_the_capture(stated, status):
    with stored([bits(0.52, 100_000)], 2) as samples:
        assert stated_finding(chain_of(samples, 0), parse_sources(stated, Model())).status == status
