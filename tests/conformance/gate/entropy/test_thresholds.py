"""Claims of level `bounded`, through the gate."""

from dataclasses import replace
from fractions import Fraction
from math import log2, sqrt

import pytest

from fairdie_conformance.claims.parsing import parse_claim
from fairdie_conformance.claims.settings import Settings
from fairdie_conformance.jobs.checking import check_claim
from fairdie_conformance.reports.bounds import worst_at
from fairdie_conformance.support.workers import Workers
from tests.conformance.gate.entropy.conditioners import (
    linear,
    not_all_equal,
    parity,
    von_neumann,
    word,
    xor_blocks,
)
from tests.harness import InProcess, judge, refutation

HAMMING = linear([(at, at + 1, at + 3) for at in range(4)])
UNKNOWN = {"order": 1, "state": "unknown"}
# How often 0 and 1 follow each four bits in NIST's example file ringOsc-nist.bin.
RING_COUNTS = [
    (277205, 39790), (13808, 32719), (12212, 4728), (7505, 32662),
    (13870, 3066), (1740, 4708), (7479, 3042), (6713, 39716),
    (39790, 6737), (3132, 7448), (4724, 1720), (3016, 13767),
    (32657, 7514), (4705, 12075), (32692, 13738), (39717, 275601),
]  # fmt: skip


def ring(deviations):
    rows = []
    for zeros, ones in RING_COUNTS:
        share = ones / (zeros + ones)
        reach = deviations * sqrt(share * (1 - share) / (zeros + ones))
        rows.append(f"{share - reach:.8f}..{share + reach:.8f}")
    return {"order": 4, "state": "unknown", "source": ",".join(rows)}


def bounded(function, least=0, measure="min-entropy", **keys):
    return judge(function, **keys, **{measure: least})


def figure(result, measure="min-entropy"):
    return worst_at(result.bounds, measure)[1]


@pytest.mark.parametrize(
    ("function", "keys", "min_entropy", "shannon"),
    [
        (parity, {"lengths": 2, "source": "0.4..0.6"}, 0.943416, 0.998846),
        (parity, {"lengths": 4, "source": "0.4..0.6"}, 0.997694, 0.999998),
        (HAMMING, {"lengths": 7, "source": "0.4..0.6"}, 0.976538, 0.999917),
        (not_all_equal, {"lengths": 3, "source": "0.25..0.7"}, 0.415037, 0.811278),
        (von_neumann, {"lengths": 2, "order": 1, "source": "1/5,4/5"}, 0.321928, 0.721928),
        (parity, {"lengths": 8, "source": "0.1..0.3,0.7..0.9", **UNKNOWN}, 0.504714, 0.875344),
    ],
)
def test_known_answers_are_decided_from_either_side(function, keys, min_entropy, shannon):
    for measure, truth in (("min-entropy", min_entropy), ("shannon", shannon)):
        below = bounded(function, f"{truth - 1e-6:.6f}", measure, **keys)
        assert (below.verdict, below.level, below.strength) == ("pass", "bounded", "proved")
        assert figure(below, measure).certified == pytest.approx(truth, abs=5e-7)
        assert bounded(function, f"{truth + 1e-6:.6f}", measure, **keys).verdict == "refuted"


@pytest.mark.parametrize(
    "function",
    [
        xor_blocks(64),
        xor_blocks(64, token=lambda bits, filled: len(bits)),
        lambda bits: {"output": parity(bits), "state": "the answer"},
    ],
    ids=["finite", "counts without end", "takes its answer back"],
)
def test_xor_of_64_is_certified_from_tokens(function, monkeypatch):
    monkeypatch.setattr("fairdie_conformance.gate.machines.exploring.SYMBOL_LIMIT", 2**18)
    result = bounded(function, 0.95, lengths=64, source="0.05,0.95", **UNKNOWN)
    assert result.verdict == "pass"
    assert figure(result).certified == pytest.approx(0.951294, abs=5e-7)


def test_a_token_that_hides_state_certifies_nothing():
    def stuck_on_long_runs(bits):
        return {"output": [0] if sum(bits) > 36 else parity(bits), "state": 0}

    def hiding(bits):
        return xor_blocks(40)(bits) | {"state": len(bits) % 40}

    for function in (stuck_on_long_runs, hiding):
        result = bounded(function, 0.9, lengths=40, source="0.45..0.55")
        assert result.verdict == "undecided"
        assert "token hides" in result.summary


def test_a_crc_of_many_bits_has_the_min_entropy_of_its_code():
    def crc(bits):
        register, done = 0, []
        for at, bit in enumerate(bits, 1):
            register = (register << 1 & 15) ^ (3 if register >> 3 ^ bit else 0)
            if at % 45 == 0:
                done, register = done + [register >> each & 1 for each in range(4)], 0
        return {"output": word(done), "state": (len(bits) % 45, register)}

    # The polynomial is primitive, so each of the 15 sums of output bits adds 8 of every 15 inputs.
    result = bounded(crc, 0.7, source="0.05..0.6")
    assert (result.verdict, [each.length for each in result.bounds]) == ("pass", [45])
    assert figure(result).certified == pytest.approx(1 - log2(1 + 15 * 0.9**24) / 4, abs=1e-9)


@pytest.mark.parametrize(
    ("size", "truth"), [(None, 0.4206), (8, 0.6538), (16, 0.8946), (32, 0.9915), (48, 0.9993)]
)
def test_the_ring_oscillators_model_has_its_known_figures(size, truth):
    function = xor_blocks(size) if size else von_neumann
    quick = Settings(max_inputs=256)
    result = bounded(function, settings=quick, lengths=size or 2, **ring(0))
    assert figure(result).certified == pytest.approx(truth, abs=5e-5)


def test_xor_of_32_passes_over_sixteen_intervals():
    result = bounded(xor_blocks(32), 0.98, lengths=32, **ring(7))
    assert result.verdict == "pass"
    assert 0.98 < figure(result).certified <= figure(result).attained < 0.9915


@pytest.mark.parametrize(
    ("least", "verdict"), [(0.94, "pass"), (0.96, "undecided"), (0.9857, "refuted")]
)
def test_fitted_intervals_refute_only_if_all_their_sources_miss(least, verdict):
    claim = parse_claim({"lengths": 2, "source": "0.55..0.6", "min-entropy": least})
    result = check_claim(replace(claim, fitted=True), InProcess(parity), Settings(), Workers())
    assert result.verdict == verdict
    assert result.bounds[0].outputs[0].by_state == pytest.approx([0.575**2 + 0.425**2])
    if verdict != "pass":
        assert figure(result).best >= -log2(0.505)


def test_a_threshold_at_the_truth_is_undecided():
    result = bounded(parity, "1/25", "distance", lengths=2, source="0.4..0.6")
    assert result.verdict == "undecided"
    assert "lies between" in result.summary


def test_uniform_output_meets_every_threshold_and_nothing_else_is_perfect():
    perfect = {"min-entropy": 1, "shannon": 1, "distance": 0}
    result = judge(von_neumann, lengths="1-6", **perfect)
    assert (result.verdict, result.level) == ("pass", "uniform")
    assert judge(xor_blocks(40), lengths=40, source="0.49..0.5", **perfect).verdict == "refuted"


def test_a_uniform_machine_is_bounded_at_lengths_with_too_many_outputs():
    def passing(bits):
        return {"output": word(bits), "state": 0}

    assert bounded(passing, 0.999, lengths=100, source="fair").strength == "all lengths"


def test_without_a_source_a_threshold_covers_every_source():
    result = bounded(parity, 0.01, lengths=4)
    assert any("--source" in note for note in refutation(result).witness.notes)


def test_draws_refute_a_threshold_and_never_pass_one():
    def blind(bits):
        return parity(bits) if len(bits) == 48 else None

    few = Settings(samples=1024)
    result = bounded(blind, 0.98, settings=few, source="0.45..0.55")
    assert result.verdict == "undecided"
    assert "length 48" in result.summary
    assert "@TOKEN" in result.summary
    for measure, least in (("min-entropy", 0.9), ("shannon", 0.99), ("distance", 0.1)):
        result = bounded(blind, least, measure, settings=few, source="0.005..0.5", lengths=48)
        assert refutation(result).basis == "sampled"


@pytest.mark.parametrize("measure", ["min-entropy", "shannon", "distance"])
def test_draws_do_not_refute_a_threshold_that_is_just_met(measure):
    met = {"min-entropy": 0.3219, "shannon": 0.7219, "distance": 0.6001}[measure]
    keys = {"settings": Settings(samples=2048), "source": "0.8", "lengths": 30}
    assert bounded(lambda bits: bits[:1], met, measure, **keys).verdict == "undecided"


def test_default_lengths_go_on_to_the_first_output():
    def block(bits):
        return parity(bits) if len(bits) == 15 else None

    result = bounded(block, 0.98, source="0.3..0.7")
    assert (result.verdict, [each.length for each in result.bounds]) == ("pass", [15])


def test_a_vfr_is_bounded_at_every_truncation():
    def first_change(bits):
        pairs = range(2, len(bits) + 1, 2)
        return next(((bits[at - 1], at) for at in pairs if bits[at - 2] != bits[at - 1]), None)

    keys = {"kind": "vfr", "range": 2, "order": 1, "source": "1/5,4/5", "depth": 6}
    result = bounded(first_change, 0.32, **keys)
    assert [each.length for each in result.bounds] == [2, 3, 4, 5, 6]
    assert figure(result).certified == pytest.approx(0.321928, abs=5e-7)
    assert refutation(bounded(first_change, 0.33, **keys)).witness.length == 2


def test_the_witness_is_the_worst_source_with_exact_chances():
    result = bounded(not_all_equal, 0.5, lengths=3, source="0.25..0.7")
    bias = refutation(result).witness.bias
    assert (bias.source, Fraction(bias.value)) == ({"p1": "1/2"}, Fraction(1, 2))
    assert (result.bounds[0].likeliest.value, result.bounds[0].likeliest.chance) == ("1", 0.75)
    assert result.bounds[0].rate == pytest.approx(1 / 3)
