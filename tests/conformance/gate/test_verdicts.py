"""What the gate says of the reference, and of runs that prove nothing."""

from fractions import Fraction
from itertools import product
from math import prod

import pytest

import fairdie
from fairdie import Model
from fairdie_conformance.claims.parsing import parse_claim
from fairdie_conformance.claims.settings import Settings
from fairdie_conformance.gate.exhaustive.whole_classes import yields_less
from fairdie_conformance.gate.plan import plan, stages_for
from fairdie_conformance.gate.record import Record
from fairdie_conformance.subjects.command import ImplementationError
from fairdie_conformance.subjects.lines import spell_answer
from fairdie_conformance.subjects.reference import reference_answer
from fairdie_conformance.support.errors import InputError
from tests import brute
from tests.harness import judge, refutation
from tests.subjects.parts import peres, von_neumann

FEW = Settings(samples=48, max_inputs=2**17)


def reference(keys, slim=False):
    claim = parse_claim(keys)
    return lambda symbols: spell_answer(reference_answer(claim, symbols, slim))


@pytest.mark.parametrize(
    "keys",
    [
        {"lengths": "1-8,40"},
        {"order": 2, "state": "01", "ordering": "colex", "target": "pow3", "lengths": "1-8,40"},
        {"order": 3, "state": "unknown", "target": "1,3,4", "lengths": "1-10,40"},
        {"order": 9, "lengths": "4,200"},
        {"alphabet": 6, "order": 1, "target": "pow10", "lengths": "1-3,30"},
        {"alphabet": 256, "order": 2, "state": "7 255", "target": "pow256", "lengths": "1,60"},
        {"alphabet": 65536, "target": "all", "lengths": "9"},
        {"kind": "vfr", "range": 10, "order": 2, "state": "unknown", "depth": 14},
        {"kind": "vfr", "range": 6, "alphabet": 3, "order": 1, "state": "2", "depth": 30},
        {"kind": "vfr", "range": "2^64", "order": 1, "depth": 90},
        {"kind": "plug-in", "alphabet": 3, "beta": "1/5", "lengths": "1-5,50"},
        {"kind": "twice-universal", "ordering": "colex", "target": "all", "lengths": "1-8"},
    ],
    ids=lambda keys: "-".join(map(str, keys.values())),
)
def test_the_reference_is_exact(keys):
    result = judge(reference(keys), FEW, **keys, require="exact")
    assert (result.verdict, result.level) == ("pass", "exact")


def test_the_slim_reference_agrees_with_the_gates_own_numbering():
    for keys in (
        {"order": 1, "lengths": "1-8"},
        {"kind": "vfr", "range": 3, "order": 1, "depth": 8},
    ):
        assert judge(reference(keys, slim=True), **keys).level == "exact"


def test_the_walk_reaches_depth_128_with_example_1s_expected_length():
    keys = {"kind": "vfr", "range": 3, "depth": 128}
    result = judge(reference(keys), FEW, **keys)
    assert result.findings[0].lengths == list(range(1, 129))
    assert round(result.yields[0].achieved, 9) == 3.941172182
    left = sum(fairdie.class_size(each) % 3 for each in fairdie.type_classes(128, Model()))
    assert Fraction(result.failure.probability) == Fraction(left, 2**128)


def test_a_wasteful_vfr_is_proved_only_as_deep_as_the_walk_went():
    def first_bit(bits):
        return next(
            ((bits[n - 2], n) for n in range(2, len(bits) + 1, 2) if bits[n - 2] != bits[n - 1]),
            None,
        )

    result = judge(first_bit, FEW, kind="vfr", range=2, depth=200)
    depth = result.failure.depth
    assert 10 < depth < 200
    assert Fraction(result.failure.probability) == Fraction(1, 2 ** (depth // 2))
    assert [(each.basis, each.lengths[-1]) for each in result.findings[:3:2]] == [
        ("proved", depth),
        ("sampled", 200),
    ]


@pytest.mark.parametrize(
    ("kind", "independent", "sticky"),
    [("twice-universal", 0, 0.361147121664), ("plug-in", 0.197952594926, 0.364148801536)],
)
def test_order_estimating_kinds_report_their_distance(kind, independent, sticky):
    result = judge(reference({"kind": kind}), kind=kind, lengths=12)
    assert [round(float(Fraction(each.distance)), 12) for each in result.distances] == [
        independent,
        sticky,
    ]
    assert all(Fraction(each.distance) <= Fraction(each.bound) for each in result.distances)
    assert {each.check for each in result.findings} & {"uniform", "optimal"} == set()


def test_lengths_too_short_for_any_output_do_not_pass():
    assert judge(von_neumann, lengths=1).verdict == "undecided"
    assert judge(lambda bits: None, FEW, kind="vfr", range=1000, depth=5).verdict == "undecided"


def test_silence_on_long_inputs_does_not_pass():
    assert judge(lambda bits: None, FEW, lengths=40).verdict == "undecided"


def test_a_vfr_that_reads_nothing_is_refuted():
    assert refutation(judge(lambda bits: (0, 0), kind="vfr", range=2)).witness.length == 1


def test_an_error_after_good_lengths_is_undecided_and_proves_only_those():
    def breaks_at_six(bits):
        if len(bits) == 6:
            raise ImplementationError("it broke")
        return peres(bits)

    result = judge(breaks_at_six, lengths="1-8")
    assert (result.verdict, result.level) == ("undecided", None)
    assert (
        max(length for each in result.findings if each.status == "holds" for length in each.lengths)
        == 5
    )
    assert judge(breaks_at_six, lengths="1-8", require="optimal").verdict == "refuted"


def test_runs_repeat_under_one_seed_and_differ_under_another():
    first, again, other = (judge(von_neumann, Settings(seed, 48), lengths=40) for seed in (1, 1, 2))
    assert first == again
    assert first.sha256["inputs"] != other.sha256["inputs"]


def test_yields_are_compared_exactly():
    splits = [
        dict(zip((2, 3, 4, 9), totals, strict=True))
        for totals in product((0, 2, 19), (0, 6, 12), (0, 1), (0, 3))
    ]
    for first, second in product(splits, splits):
        less = prod(m**t for m, t in first.items()) < prod(m**t for m, t in second.items())
        assert yields_less(first, second) == less


def test_peres_and_von_neumann_yield_what_brute_force_says():
    for function in (peres, von_neumann):
        mean = sum(len(function(list(x))) for x in brute.sequences(2, 10)) / 2**10
        assert judge(function, lengths=10).yields[0].achieved == pytest.approx(mean)


@pytest.mark.parametrize("max_inputs", [2**8, 2**24, 2**32])
@pytest.mark.parametrize("depth", [9, 18, 21, 600])
def test_a_depth_is_either_sure_to_be_walked_or_sampled(depth, max_inputs):
    claim = parse_claim({"kind": "vfr", "range": 2, "depth": depth})
    settings = Settings(max_inputs=max_inputs, adaptive=False)
    planners = [planner for stage in stages_for(claim, settings) for planner in stage]
    lengths = {unit.length for unit in plan(planners, Record(claim, None, settings))}
    assert depth in lengths or 2**depth * depth <= 2**24


def test_too_many_long_samples_are_refused():
    with pytest.raises(InputError, match="samples times length"):
        judge(peres, Settings(samples=2**16), lengths=2**17)
