"""Cases small enough to work out by hand."""

from fractions import Fraction

import pytest

import fairdie
from fairdie import Draw, MarkovSource, Model, Target, TypeClass, Word
from fairdie.vfr import Step, g2_steps


@pytest.mark.parametrize(
    ("target", "text", "members"),
    [
        (Target(), "pow2", [1, 2, 4, 8]),
        (Target("pow3"), "pow3", [1, 3, 9]),
        (Target("all"), "all", list(range(1, 10))),
        (Target(" 4, 1 ,3 "), "1,3,4", [1, 3, 4]),
    ],
)
def test_targets_spell_themselves_and_know_their_members(target, text, members):
    assert str(target) == text
    assert [each for each in range(-1, 10) if each in target] == members


def test_defaults_are_binary_order_0_lex_and_powers_of_two():
    bits = [0, 0, 1, 0, 1]
    assert Model() == Model(2, 0, []) == Model(2, 0, "unknown")
    assert Model(3, 2).state == (0, 0)
    assert Target() == Target("pow2")
    assert fairdie.e1(bits, Model()) == Draw(1, 10)
    assert fairdie.e1(bits, Model(), "colex") == Draw(8, 10)
    assert fairdie.unrank(fairdie.type_of(bits, Model()), 1) == tuple(bits)
    assert list(fairdie.fvr_stream(bits, Model(), 5)) == [fairdie.e2(bits, Model())] == [Draw(1, 8)]
    assert fairdie.digits(Draw(1, 8)) == (0, 0, 1)
    assert fairdie.plug_in([1, 0, 0, 0]) == Draw(3, 4)


def test_the_specifications_trace_of_g2():
    steps = list(g2_steps([0, 1, 1, 0, 1, 0, 0], Model(2, 1), 3))
    assert steps[2:] == [Step(3, 1, 0, 0), Step(4, 2, 0, 1), Step(5, 4, 3, 1)]


def test_a_failure_at_the_very_end_of_a_stream_counts():
    assert list(fairdie.vfr_stream([0, 1, 0, 0], Model(), 2, 2)) == [Word(1, 2), Word(None, 2)]


def test_probabilities_are_fractions_even_of_nothing():
    certain = MarkovSource(Model(), {(): [1, 0]})
    assert [repr(certain.probability(x)) for x in ([], [1])] == ["Fraction(1, 1)", "Fraction(0, 1)"]
    assert fairdie.distance(lambda x: Draw(0, 2), certain, 0) == Fraction(1)


def test_the_estimate_reaches_a_high_order():
    cycle = [0, 0, 0, 0, 1, 1, 1, 1, 0, 1, 1, 0, 0, 1, 0, 1]
    assert fairdie.estimate_order((cycle[4:] + cycle[:4]) * 8) == 4


def test_a_listed_target_can_be_given_as_text():
    assert fairdie.e2([1, 0, 0, 1, 0, 0], Model(), "1,3,4") == Draw(0, 3)
    assert Target("4,1").listed == (1, 4)


def test_a_count_of_zero_changes_no_size():
    assert fairdie.class_size(TypeClass((), (((0,), 2), ((1,), 0), ((2,), 1)))) == 3


@pytest.mark.parametrize("generator", [fairdie.plug_in, fairdie.twice_universal])
def test_the_estimating_kinds_take_bits_by_default(generator):
    with pytest.raises(ValueError, match="from 0 to 1"):
        generator([0, 2])
