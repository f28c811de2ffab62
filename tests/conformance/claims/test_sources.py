"""How sources and thresholds are spelled, and what is refused."""

from fractions import Fraction

import pytest

from fairdie import Model
from fairdie_conformance.claims.parsing import parse_claim
from fairdie_conformance.claims.source import parse_sources, spell_source
from fairdie_conformance.support.errors import InputError


def test_limits_are_drawn_in_to_those_that_a_distribution_meets():
    (row,) = parse_sources("0..1:1/4:0.5..0.6", Model(3)).rows
    assert (row.low[0], row.high[0], row.parameters) == (Fraction(3, 20), Fraction(1, 4), 1)


def test_one_row_of_intervals_frees_every_state():
    assert parse_sources("0.4..0.6", Model(2, 2)).parameters == 4


@pytest.mark.parametrize(
    ("text", "model"),
    [("fair", Model(6)), ("0.25,1/3", Model(2, 1)), ("0.5:1/3:1/6", Model(3, 1))],
)
def test_a_source_is_spelled_as_it_is_read(text, model):
    assert spell_source(tuple(row.low for row in parse_sources(text, model).rows)) == text


def test_a_claim_gives_its_keys_back():
    claim = parse_claim({"order": 1, "source": ["0.1 .. 0.3", 0.8], "distance": "2^-20"})
    assert (claim.require, claim.thresholds[0].value) == ("bounded", Fraction(1, 2**20))
    assert parse_claim(claim.keys()) == claim


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"source": "0.6..0.4"}, "runs backwards"),
        ({"source": ".."}, "both ends"),
        ({"source": "0.4.."}, "both ends"),
        ({"source": "0.1...3"}, "both ends"),
        ({"source": ""}, "a number like"),
        ({"source": "0.4..1.5"}, "at most 1"),
        ({"source": "0..0"}, "above 0"),
        ({"source": "0.4..0.6:0.4..0.6:0.4..0.6", "alphabet": 3}, "add up to more than 1"),
        ({"source": "0..0.3:0..0.3:0..0.3", "alphabet": 3}, "add up to less than 1"),
        ({"source": "0.1..0.2", "alphabet": 6}, "needs 6 intervals"),
        ({"source": "0.1,0.2,0.3", "order": 1}, "3 rows, but order 1 has 2 states"),
        ({"source": "0.4..0.6", "order": 7}, "128 free parameters"),
        ({"source": "fair", "order": 32}, "past the limit"),
        ({"shannon": 0.9, "alphabet": 256}, "without --source"),
        ({"min-entropy": 7.9}, "per output bit"),
        ({"distance": "-1"}, "a number like"),
        ({"require": "bounded", "source": "fair"}, "needs a threshold"),
        ({"require": "exact", "source": "fair"}, "every source"),
        ({"kind": "plug-in", "source": "fair"}, "does not apply"),
    ],
)
def test_bad_sources_and_thresholds_are_refused(keys, message):
    with pytest.raises(InputError, match=message):
        parse_claim(keys)
