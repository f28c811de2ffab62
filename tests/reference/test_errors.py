"""Invalid arguments raise an error that names the cause."""

from fractions import Fraction

import pytest

import fairdie
from fairdie import Draw, MarkovSource, Model, Target

HALF = Fraction(1, 2)
UNSYNCED = Model(2, 1, "unknown")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Model(1), "alphabet must be an integer of at least 2, not 1"),
        (lambda: Model(2.0), "alphabet must be an integer"),
        (lambda: Model(2, -1), "order must be an integer of at least 0"),
        (lambda: Model(2, 2, [0]), "has 2 symbols, not 1"),
        (lambda: Model(2, 1, [2]), "symbol 2 at position 0"),
        (lambda: Model(2, 1, "0"), 'sequence of symbols or "unknown"'),
        (lambda: fairdie.e2([0, 1, 2], Model()), "symbol 2 at position 2 .* from 0 to 1$"),
        (lambda: fairdie.e2("01", Model()), "symbol '0' at position 0"),
        (lambda: fairdie.g2([0, 0, -1], Model(), 2), "symbol -1 at position 2"),
        (lambda: list(fairdie.fvr_stream([0, 1, 0, 5], Model(), 2)), "symbol 5 at position 3"),
        (lambda: list(fairdie.vfr_stream([0, 1, 0, 5], Model(), 2)), "symbol 5 at position 3"),
        (lambda: list(fairdie.fvr_stream([], Model(), 0)), "block must be .* at least 1"),
        (lambda: list(fairdie.vfr_stream([], Model(2, 3, "unknown"), 2, 2)), "depth .* least 3"),
        (lambda: fairdie.rank([0], Model(), "revlex"), "ordering must be"),
        (lambda: fairdie.unrank(fairdie.type_of([0, 1], Model()), 2), "less than the size"),
        (lambda: fairdie.unrank(fairdie.type_of([0, 1], Model()), -1), "index .* at least 0"),
        (lambda: fairdie.type_classes(-1, Model()), "length .* at least 0"),
        (lambda: Target("pow1"), "base .* at least 2"),
        (lambda: Target("even"), "target must be like"),
        (lambda: Target([2, 4]), "must hold 1"),
        (lambda: Target([0, 1]), "a range .* at least 1"),
        (lambda: fairdie.digits(Draw(0, 6)), "not a power of 2"),
        (lambda: fairdie.digits(Draw(4, 4)), "from 0 to its range less 1"),
        (lambda: fairdie.digits(Draw(0, 1), 1), "base .* at least 2"),
        (lambda: fairdie.g1(Model(), 1, 3), "range .* at least 2"),
        (lambda: fairdie.g1(Model(), 2, -1), "depth .* at least 0"),
        (lambda: fairdie.g2([], Model(), 1), "range .* at least 2"),
        (lambda: fairdie.g2([], Model(), 2, -1), "depth .* at least 0"),
        (lambda: fairdie.estimate_order([0], beta=0.5), "beta must be a positive"),
        (lambda: fairdie.estimate_order([0], beta=0), "beta must be a positive"),
        (lambda: fairdie.twice_universal([0] * 19), "at most 18 symbols of alphabet 2, not 19"),
        (lambda: MarkovSource(Model(2, 1), {(0,): [HALF, HALF]}), "a key for each tuple"),
        (lambda: MarkovSource(Model(), {(): [0.5, 0.5]}), "must hold 2 Fractions"),
        (lambda: MarkovSource(Model(), {(): [HALF, 1]}), "sum to 1"),
        (lambda: MarkovSource(Model(), {(): [-HALF, 3 * HALF]}), "non-negative"),
        (
            lambda: fairdie.distance(None, MarkovSource(UNSYNCED, {(0,): [1, 0], (1,): [1, 0]}), 1),
            "known initial state",
        ),
    ],
)
def test_invalid_arguments_are_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
