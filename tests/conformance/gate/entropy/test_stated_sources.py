"""Exact uniformity on stated sources, through the gate."""

import random
from collections import Counter
from fractions import Fraction
from itertools import product

import pytest

from fairdie import Draw, Model
from fairdie_conformance.claims.settings import Settings
from fairdie_conformance.claims.source import parse_sources
from fairdie_conformance.gate.entropy.drawing import drawn
from fairdie_conformance.support.seeded import Seeded
from tests.conformance.gate.entropy.conditioners import (
    chances,
    parity,
    von_neumann,
    word,
    xor_blocks,
)
from tests.harness import judge, refutation

FACES = [(0, 0), (0, 1), (1, 0), (1, 1), (0,), (1,)]
DIE = {"alphabet": 6, "source": "fair"}
FEW = Settings(samples=256, max_inputs=256)


def by_faces(rolls):
    return word([bit for roll in rolls for bit in FACES[roll]])


def as_number(rolls):
    return int("".join(map(str, rolls)), 6)


def test_a_dice_tool_is_fair_on_a_fair_die_and_on_no_other():
    result = judge(by_faces, FEW, **DIE)
    assert (result.verdict, result.strength) == ("pass", "proved")
    assert judge(by_faces, alphabet=6, source="1:1:1:1:2:2", lengths=1).verdict == "pass"
    assert judge(by_faces, alphabet=6, source="1:1:1:1:1:2", lengths=1).verdict == "refuted"


def test_a_remainder_is_biased_by_exactly_one_input():
    witness = refutation(
        judge(lambda rolls: Draw(as_number(rolls) % 16, 16), lengths=3, **DIE)
    ).witness
    assert Fraction(witness.bias.value) == Fraction(1, 216)
    assert "the first bit is 0 with chance 0.518519" in witness.notes[0]


def test_a_first_bit_that_is_nearly_always_1_is_the_witness_at_a_long_length():
    def leading(rolls):
        return f"{as_number(rolls):0256b}"[:256]

    finding = refutation(judge(leading, FEW, lengths=101, **DIE))
    assert finding.basis == "sampled"
    assert "the first bit is 1" in finding.detail


def test_the_witness_has_the_largest_bias_of_the_stated_sources():
    bias = refutation(judge(parity, lengths=3, source="0.2..0.6")).witness.bias
    assert (bias.event, bias.source) == ("P(1, 2) - P(0, 2)", {"p1": "1/5"})
    assert Fraction(bias.value) == -(Fraction(3, 5) ** 3)


def test_a_bias_too_small_for_floating_point_refutes():
    bias = refutation(judge(xor_blocks(40), lengths=40, source="0.45..0.52")).witness.bias
    assert Fraction(bias.value) == Fraction(1, 10**40)


def test_a_bias_that_vanishes_at_the_centre_and_both_ends_refutes():
    def cubic(bits):
        # The difference is 3p(1 - p)(1 - 2p).
        return [int(sum(bits) == 1)] if 0 < sum(bits) < 3 else None

    assert refutation(judge(cubic, lengths=3, source="0..1")).witness.bias.value != "0/1"


@pytest.mark.parametrize("seed", range(12))
def test_verdicts_on_partly_free_sources_agree_with_a_grid(seed):
    rng = random.Random(seed)
    # With fair bits after a 0, whatever reads just those is uniform.
    reads_fair_bits = rng.random() < 0.6
    table = {}
    for bits in product((0, 1), repeat=4):
        read = [bit for last, bit in zip((0, *bits), bits, strict=False) if not last]
        table[bits] = word(read[:1]) if reads_fair_bits else Draw(rng.randrange(2), 2)
    if rng.random() < 0.3:
        table[0, 1, 1, 0], table[1, 0, 0, 1] = table[1, 0, 0, 1], table[0, 1, 1, 0]
    half = (Fraction(1, 2),) * 2
    grid = ((half, (1 - Fraction(at, 10), Fraction(at, 10))) for at in range(2, 8))
    even = all(len(set(chances(table.get, 4, each, 0)[2].values())) == 1 for each in grid)
    result = judge(lambda bits: table[tuple(bits)], order=1, source="1/2,0.2..0.7", lengths=4)
    assert result.verdict == ("pass" if even else "refuted")


def test_an_unknown_state_is_the_worst_one():
    keys = {"order": 1, "source": "1/2,1/3", "lengths": 1}
    assert judge(word, **keys).verdict == "pass"
    assert "from state 1" in refutation(judge(word, state="unknown", **keys)).detail


def test_a_dice_machine_is_proved_at_every_length():
    def machine(rolls):
        return {"output": by_faces(rolls), "state": 0}

    assert judge(machine, FEW, **DIE).strength == "all lengths"
    assert judge(by_faces, FEW, lengths="all", **DIE).verdict == "undecided"


def test_a_machine_that_gives_up_late_is_refuted_only_where_a_raw_bit_is_biased():
    def giving_up(bits):
        given, run = [], 0
        for first, second in zip(bits[::2], bits[1::2], strict=False):
            run = run + 1 if first == second else 0
            if run in (0, 12):
                given, run = [*given, first], 0
        return {"output": word(given), "state": (run, bits[len(bits) // 2 * 2 :])}

    assert judge(giving_up, FEW, source="fair").strength == "all lengths"
    assert refutation(judge(giving_up, FEW, source="0.4..0.5")).witness.length == 24


def test_rejection_sampling_is_fair_to_any_depth_and_reading_ahead_is_not():
    def rejecting(rolls):
        return next(((roll, at) for at, roll in enumerate(rolls, 1) if roll < 5), None)

    keys = {"kind": "vfr", "range": 5, **DIE}
    assert "to depth 9" in judge(rejecting, depth=9, **keys).summary
    peeking = judge(lambda rolls: (rolls[-1], 1) if rolls[-1] < 5 else None, **keys)
    assert refutation(peeking).witness.reason == "reads-ahead"


def test_a_bias_that_draws_from_the_intervals_cannot_see_is_found_beyond_them():
    keys = {"lengths": 64, "settings": Settings(samples=4096)}
    found = judge(parity, alphabet=3, source="0.4..0.5:0.4..0.5:0.1", **keys)
    assert "beyond the intervals" in refutation(found).detail
    # The first bit follows a 0, so it is fair whatever follows a 1.
    assert judge(lambda bits: bits[:1], order=1, source="1/2,0.4..0.6", **keys).verdict == "pass"


@pytest.mark.parametrize("seed", range(2))
def test_draws_from_the_source_do_not_refute_a_sound_extractor(seed):
    result = judge(von_neumann, Settings(seed, samples=512), source="0.1..0.8", lengths=64)
    assert (result.verdict, result.strength) == ("pass", "sampled")


@pytest.mark.parametrize("text", ["1/5,9/10", f"0.2{'0' * 20}1,0.9"])
def test_draws_have_the_sources_probabilities(text):
    source = tuple(row.low for row in parse_sources(text, Model(2, 1)).rows)
    counts = Counter(map(tuple, drawn(source, 1, 8000, 2, Seeded(0)).tolist()))
    expected = {(0, 0): 0.08, (0, 1): 0.02, (1, 0): 0.09, (1, 1): 0.81}
    assert {pair: count / 8000 for pair, count in counts.items()} == pytest.approx(
        expected, abs=0.012
    )


def test_a_refutation_on_every_source_names_the_flag():
    assert any("--source" in note for note in refutation(judge(parity, lengths=2)).witness.notes)
    assert not refutation(judge(parity, lengths=2, source="0.4")).witness.notes
