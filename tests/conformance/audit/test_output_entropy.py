"""Output that contradicts a threshold is refuted, and output that only just meets it never is."""

from itertools import product
from math import comb, log2

import numpy as np
import pytest

from fairdie_conformance.audit import guessing
from fairdie_conformance.audit.fit.evidence import strongest
from fairdie_conformance.audit.guessing import Game
from fairdie_conformance.audit.output_entropy import (
    Words,
    digit_evidence,
    entropy_finding,
    range_evidence,
)
from fairdie_conformance.audit.spool import spooled
from fairdie_conformance.claims.thresholds import parse_thresholds
from tests.conformance.audit.sources import bits, coins, sticky, uniform

N = 40_000
MEASURES = ("min-entropy", "shannon", "distance")


def figure(measure, chances):
    """Work out a measure of one word from its definition."""
    chances = np.array(chances)
    if measure == "distance":
        return np.abs(chances[:, None] - chances).sum() / len(chances)
    some = chances[chances > 0]
    entropy = -log2(some.max()) if measure == "min-entropy" else -(some @ np.log2(some))
    return entropy / log2(len(chances))


def claim(measure, value):
    return parse_thresholds({measure: f"{value:.12f}"})


def status(digits, thresholds, words=None, base=2):
    with spooled(np.array_split(digits, 3)) as kept:
        found = digit_evidence(kept, base, words or Words(1), thresholds)
        return entropy_finding(found, thresholds, len(digits), "digit").status


def spelled(values, size):
    return (np.array(values)[:, None] >> np.arange(size)[::-1] & 1).ravel()


def drawn(chances, length):
    return np.searchsorted(np.cumsum(chances)[:-1], coins(length))


@pytest.mark.parametrize("measure", MEASURES)
@pytest.mark.parametrize(
    "digits",
    [
        bits(0.56, N),
        sticky(0.44, N),
        sticky(0.56, N),
        bits(0.44, N).reshape(-1, 40).cumsum(axis=0).ravel() % 2,
        bits(np.tile([0.56, 0.44], N // 2)),
    ],
    ids=["biased", "sticky", "alternating", "forty back", "by position"],
)
def test_bits_pass_at_their_true_figure_and_fail_at_a_better_one(measure, digits):
    assert status(digits, claim(measure, figure(measure, [0.44, 0.56]))) == "holds"
    assert status(digits, claim(measure, figure(measure, [0.475, 0.525]))) == "refuted"


@pytest.mark.parametrize("measure", MEASURES)
@pytest.mark.parametrize(
    "chances",
    [[0.09] * 8 + [0.035] * 8, [0.16] + [0.056] * 15, [0.125, 0] * 8],
    ids=["top bit", "one value", "a stuck bit"],
)
def test_a_word_may_spend_all_its_slack_in_one_place(measure, chances):
    # Each word is offset by the last, so that only a guess from the past can see the fault.
    plain = drawn(chances, N // 4)
    better = (np.array(chances) + 3 / 16) / 4
    for values in (plain, np.bitwise_xor.accumulate(plain)):
        digits = spelled(values, 4)
        assert status(digits, claim(measure, figure(measure, chances)), Words(4)) == "holds"
        assert status(digits, claim(measure, figure(measure, better)), Words(4)) == "refuted"


def test_wide_words_are_refuted_by_a_stuck_bit_or_by_coming_again():
    fair = bits(0.5, 64 * 600).reshape(-1, 64)
    stuck, again = fair.copy(), fair.copy()
    stuck[:, 29], again[300::10] = 1, fair[:30]
    assert status(stuck.ravel(), claim("min-entropy", 63 / 64), Words(64)) == "holds"
    assert status(stuck.ravel(), claim("min-entropy", 0.995), Words(64)) == "refuted"
    assert status(fair.ravel(), claim("min-entropy", 1), Words(64)) == "holds"
    assert status(again.ravel(), claim("min-entropy", 0.9), Words(64)) == "refuted"


def test_a_fault_after_one_rare_history_is_found():
    digits = bits(0.5, N)
    digits[20_000:20_300] = 0
    assert status(digits, claim("min-entropy", 0.9)) == "refuted"


def test_the_values_of_a_large_range_are_tested():
    thresholds, span = claim("min-entropy", 0.995), 10**30
    values = uniform(10**9, 3000).astype(object) * 10**21 + uniform(10**9, 3000, seed=1)
    assert status(values, thresholds, base=span) == "holds"
    assert status(values // 2, thresholds, base=span) == "refuted"


def test_blocks_without_output_dilute_a_distance():
    digits, thresholds = bits(0.6, 10_000), claim("distance", 0.05)
    assert status(digits, thresholds, Words(1, answers=40_000)) == "holds"
    assert status(digits, thresholds, Words(1, answers=10_000)) == "refuted"


def test_each_range_is_held_to_a_min_entropy():
    draws = [(each, 2) for each in bits(0.5, 9000).tolist()]
    draws += [(each, 3) for each in drawn([0.5, 0.25, 0.25], 1000).tolist()]
    assert strongest(range_evidence(draws, claim("min-entropy", 0.63))).bits < 0
    assert strongest(range_evidence(draws, claim("min-entropy", 0.98))).bits > 30


@pytest.mark.parametrize("measure", MEASURES)
@pytest.mark.parametrize("seed", range(20))
def test_no_guess_beats_its_limit_and_no_bet_gains_on_average(measure, seed):
    chances = coins(8, seed) ** (seed % 4 + 0.3)
    chances /= chances.sum()
    (threshold,) = claim(measure, figure(measure, chances))
    for size in range(1, 8):
        limit = guessing.allowed(Game(threshold, 3), size / 8)
        assert np.sort(chances)[-size:].sum() <= limit + 1e-9
    # The best guess of each bit, given the bits before it in the word.
    tree = chances.reshape(2, 2, 2)
    tables = tree.sum(axis=(1, 2)), tree.sum(axis=2), tree
    hits = [
        sum(word[at] == tables[at][word[:at]].argmax() for at in range(3))
        for word in product((0, 1), repeat=3)
    ]
    chance = guessing.allowed(Game(threshold, 3, per_word=3), 1 / 2)
    for stake in (0.01, 0.3, 2, 9):
        gains = np.exp(stake * np.array(hits) / 3) / (1 - chance + chance * np.exp(stake))
        assert chances @ gains <= 1 + 1e-9


def test_evidence_is_as_rare_as_its_bits_say():
    (threshold,) = claim("min-entropy", -log2(0.6))
    found = guessing.winnings(Game(threshold, 1), 1 / 2, np.arange(301), np.full(301, 300))
    chances = np.array([comb(300, hits) * 0.6**hits * 0.4 ** (300 - hits) for hits in range(301)])
    for least in (1, 5, 20):
        assert 0 < chances[found >= least].sum() <= 2.0**-least
