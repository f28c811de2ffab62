"""Invalid arguments raise an error that names the cause."""

from fractions import Fraction

import pytest

import fairdie
from fairdie import Draw, MarkovSource, Model, Target, TypeClass
from fairdie.fvr import narrow

HALF = Fraction(1, 2)
BITS, UNSYNCED = Model(), Model(2, 3, "unknown")
PAIR = fairdie.type_of([0, 1], BITS)
COIN = MarkovSource(BITS, {(): [HALF, HALF]})
ADRIFT = MarkovSource(Model(2, 1, "unknown"), {(0,): [1, 0], (1,): [0, 1]})
BAD_ROWS = "rows must have a key for each tuple of 1 symbols, and no more"
BAD_INDEX = "index must be less than the size of the class"
BAD_DRAW = "the value of a draw must be from 0 to its range less 1"


def message(call):
    with pytest.raises(ValueError, match=r"\w") as caught:
        call()
    return str(caught.value)


@pytest.mark.parametrize(
    ("name", "least", "call"),
    [
        ("alphabet", 2, Model),
        ("alphabet", 2, lambda value: fairdie.twice_universal([], value)),
        ("order", 0, lambda value: Model(2, value)),
        ("length", 0, lambda value: fairdie.type_classes(value, BITS)),
        ("length", 0, lambda value: fairdie.distance(lambda x: Draw(0, 1), COIN, value)),
        ("index", 0, lambda value: fairdie.unrank(PAIR, value)),
        ("a range", 1, lambda value: Target([1, value])),
        ("base", 2, lambda value: fairdie.digits(Draw(0, 1), value)),
        ("range", 2, lambda value: fairdie.g1(BITS, value, 3)),
        ("range", 2, lambda value: fairdie.g2([], BITS, value)),
        ("depth", 0, lambda value: fairdie.g1(BITS, 2, value)),
        ("depth", 0, lambda value: fairdie.g2([], BITS, 2, value)),
        ("block", 1, lambda value: list(fairdie.fvr_stream([], Model(2, 3), value))),
        ("block", 3, lambda value: list(fairdie.fvr_stream([], UNSYNCED, value))),
        ("depth", 1, lambda value: list(fairdie.vfr_stream([], BITS, 2, value))),
        ("depth", 3, lambda value: list(fairdie.vfr_stream([], UNSYNCED, 2, value))),
    ],
)
def test_integers_are_held_to_their_least_value(name, least, call):
    call(least)
    for wrong in (least - 1, float(least)):
        expected = f"{name} must be an integer of at least {least}, not {wrong}"
        assert message(lambda wrong=wrong: call(wrong)) == expected


@pytest.mark.parametrize("wrong", [2, -1, "1", 1.0])
@pytest.mark.parametrize(
    "call",
    [
        lambda x: Model(2, 4, x),
        lambda x: fairdie.e2(x, BITS),
        lambda x: fairdie.g2(x, BITS, 99),
        lambda x: list(fairdie.fvr_stream(x, BITS, 2)),
        lambda x: list(fairdie.vfr_stream(x, BITS, 2)),
        fairdie.estimate_order,
    ],
)
def test_a_wrong_symbol_is_named_with_its_position(call, wrong):
    expected = f"symbol {wrong!r} at position 3 is not an integer from 0 to 1"
    assert message(lambda: call([0, 1, 0, wrong])) == expected


@pytest.mark.parametrize(
    ("call", "expected"),
    [
        (lambda: Model(2, 2, [0]), "a state of order 2 has 2 symbols, not 1"),
        (lambda: Model(2, 1, "0"), "state must be a sequence of symbols or \"unknown\", not '0'"),
        (lambda: fairdie.rank([0], BITS, "up"), 'ordering must be "lex" or "colex", not \'up\''),
        (lambda: fairdie.unrank(PAIR, 0, "up"), 'ordering must be "lex" or "colex", not \'up\''),
        (lambda: fairdie.unrank(PAIR, 2), BAD_INDEX),
        (lambda: fairdie.unrank(TypeClass((0,), (((1, 0), 1),)), 0), BAD_INDEX),
        (
            lambda: Target("pow1"),
            "the base of a target set must be an integer of at least 2, not 1",
        ),
        (lambda: Target("even"), "target must be like pow2, all or 1,3,4, not 'even'"),
        (lambda: Target([2, 4]), "a listed target set must hold 1, which stands for no output"),
        (lambda: narrow(Draw(6, 6), "pow2"), "the value of a draw must be less than its range"),
        (lambda: fairdie.digits(Draw(0, 6)), "the range of the draw is not a power of 2"),
        (lambda: fairdie.digits(Draw(4, 4)), BAD_DRAW),
        (lambda: fairdie.digits(Draw(-1, 4)), BAD_DRAW),
        (
            lambda: fairdie.plug_in([], beta=0.5),
            "beta must be a positive integer or Fraction, not 0.5",
        ),
        (lambda: fairdie.plug_in([], beta=0), "beta must be a positive integer or Fraction, not 0"),
        (lambda: MarkovSource(Model(2, 1), {(0,): [1, 0], (2,): [1, 0]}), BAD_ROWS),
        (lambda: MarkovSource(Model(2, 1), {(each,): [1, 0] for each in range(3)}), BAD_ROWS),
        (lambda: MarkovSource(BITS, {(): [0.5, 0.5]}), "the row of state () must hold 2 Fractions"),
        (lambda: MarkovSource(BITS, {(): [1]}), "the row of state () must hold 2 Fractions"),
        (
            lambda: MarkovSource(BITS, {(): [HALF, 1]}),
            "the row of state () must be non-negative and sum to 1",
        ),
        (
            lambda: MarkovSource(BITS, {(): [-1, 2]}),
            "the row of state () must be non-negative and sum to 1",
        ),
        (
            lambda: fairdie.distance(None, ADRIFT, 1),
            "the distance needs a source with a known initial state",
        ),
    ],
)
def test_other_mistakes_are_explained(call, expected):
    assert message(call) == expected


@pytest.mark.parametrize(("alphabet", "limit"), [(2, 18), (3, 11), (256, 2), (2**18 + 1, 0)])
def test_the_twice_universal_generator_refuses_just_what_is_past_its_limit(alphabet, limit):
    assert fairdie.twice_universal([0] * limit, alphabet) == Draw(0, 1)
    assert message(lambda: fairdie.twice_universal([0] * (limit + 1), alphabet)) == (
        f"the twice-universal generator lists whole classes and takes at most {limit} symbols "
        f"of alphabet {alphabet}, not {limit + 1}; the plug-in generator takes any length"
    )
