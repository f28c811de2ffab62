"""The walk of a VFR's tree: several levels in a batch, and how far it goes."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cache
from math import comb

import numpy as np
import pytest

import fairdie
from fairdie import Model
from fairdie_conformance.arithmetic import fast
from fairdie_conformance.claims.parsing import parse_claim
from fairdie_conformance.claims.settings import Settings
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.exhaustive import strides, tree, walk_limits
from fairdie_conformance.gate.exhaustive.census import signatures
from fairdie_conformance.subjects.adapter import answer_line
from fairdie_conformance.support.seeded import Seeded
from fairdie_conformance.wording.facts import sentence
from tests import brute
from tests.harness import InProcess
from tests.subjects import faulty, sound


@dataclass(frozen=True)
class Recorded(InProcess):
    shapes: list = field(default_factory=list)

    def ask(self, claim, name, rows, text):
        self.shapes.append(rows.shape)
        return super().ask(claim, name, rows, text)


def walk(function, settings=None, **keys):
    """Walk a tree, with none of the sampling that goes with it in a check."""
    claim, settings = parse_claim({"kind": "vfr", "range": 3} | keys), settings or Settings()
    examiner = Examiner(claim, Recorded(function), "tree", Seeded(settings.seed), 0, settings)
    return tree.walk_tree(examiner), examiner


def die(span=3, bits=None):
    """Return G2 for memoryless bits, with class sizes kept in an integer of so many bits."""

    @cache
    def undecided(length, ones):
        size = comb(length, ones) if ones >= 0 else 0
        return (size % 2**bits if bits else size) % span

    def roll(symbols):
        ones = index = 0
        for length, bit in enumerate(symbols):
            ones += bit
            with_zero = undecided(length, ones)
            index += with_zero * bit
            accepted = (with_zero + undecided(length, ones - 1)) // span * span
            if index < accepted:
                return index % span, length + 1
            index -= accepted
        return None

    return roll


THREE = die()


def markov_die(span, bits):
    """Return the same at order 1. A class is its last bit and its counts of 00, 01, 10 and 11."""

    @cache
    def parents(last, counts):
        steps = (2 * before + last for before in (0, 1))
        return [
            (step // 2, tuple(count - (at == step) for at, count in enumerate(counts)))
            for step in steps
            if counts[step]
        ]

    @cache
    def size(last, counts):
        return (
            sum(size(*each) for each in parents(last, counts)) % 2**bits
            if any(counts)
            else 1 - last
        )

    @cache
    def advance(last, counts, bit):
        longer = tuple(count + (at == 2 * last + bit) for at, count in enumerate(counts))
        left = {each[0]: size(*each) % span for each in parents(bit, longer)}
        return longer, left.get(0, 0) * last, sum(left.values()) // span * span

    def roll(symbols):
        last, counts, index = 0, (0, 0, 0, 0), 0
        for length, bit in enumerate(symbols, 1):
            counts, skipped, accepted = advance(last, counts, bit)
            last, index = bit, index + skipped
            if index < accepted:
                return index % span, length
            index -= accepted
        return None

    return roll


def assert_evidence_is_real(function, flaw):
    for each in flaw.evidence:
        for line in each.inputs:
            assert answer_line(function(list(map(int, line))), True, 0) == each.answer


@pytest.mark.parametrize("model", [Model(), Model(2, 2, [0, 1]), Model(3, 1, "unknown")], ids=str)
def test_long_rows_share_a_signature_just_if_they_share_a_class(model):
    random = Seeded(1)
    middles = [random.symbols(model.alphabet, 6) for _ in range(300)]
    rows = [(*each[:3], *[0] * 34, *each[3:]) for each in middles]
    kinds = [each.tobytes() for each in signatures(np.array(rows, np.uint8), model)]
    classes = [brute.type_key(each, model) for each in rows]
    assert len(set(kinds)) == len(set(classes)) == len(set(zip(kinds, classes, strict=True))) < 300


@pytest.mark.parametrize(
    ("function", "keys"),
    [
        (THREE, {}),
        (lambda bits: THREE([1 - bit for bit in bits]), {}),
        (lambda bits: fast.g2(bits, Model(3), 2), {"alphabet": 3, "range": 2, "depth": 20}),
        (lambda bits: fast.g2(bits, Model(), 3, 30), {"depth": 35}),
        (sound.die_on_complemented_input, {"range": 6, "order": 1, "depth": 20}),
        (sound.von_neumann_stops_at_its_first_bit, {"range": 2, "depth": 19}),
        (faulty.restarts_after_three_symbols, {"depth": 16}),
    ],
)
def test_strides_find_what_a_batch_for_each_level_finds(function, keys, monkeypatch):
    found = []
    monkeypatch.setattr("fairdie_conformance.gate.exhaustive.walk._CONTINUED_SYMBOLS", 2**10)
    for one_by_one in (1, 1000):
        monkeypatch.setattr(walk_limits.WalkLimits, "one_by_one", one_by_one)
        walked, examiner = walk(function, **{"depth": 50} | keys)
        assert bool(walked.implied) == (one_by_one == 1)
        found.append((replace(walked, inputs=0, continued_to=0, implied=()), examiner.flaws))
    assert found[0] == found[1]
    assert found[0][0].length == keys.get("depth", 50)


def test_a_deep_walk_takes_few_batches_and_leaves_what_lemma_6_says():
    walked, examiner = walk(THREE, depth=128)
    undecided = sum(comb(128, ones) % 3 for ones in range(129))
    assert not examiner.flaws
    assert Fraction(walked.failure.probability) == Fraction(undecided, 2**128)
    assert len(examiner.implementation.shapes) <= 26
    asked = {length for _, length in examiner.implementation.shapes}
    assert set(walked.implied) == set(range(1, 129)) - asked


def test_a_wrong_prediction_costs_batches_and_changes_no_finding(monkeypatch):
    expected, _ = walk(THREE, depth=20)
    monkeypatch.setattr(walk_limits.WalkLimits, "one_by_one", 1)
    monkeypatch.setattr(strides, "g1_decides", lambda claim, rows: rows.sum(axis=1) % 3 == 0)
    walked, examiner = walk(THREE, depth=20)
    assert (walked.classes, walked.outputs) == (expected.classes, expected.outputs)
    assert (walked.failure, examiner.flaws) == (expected.failure, {})


def deep(change):
    """Apply a change to the words that come after 40 symbols."""

    def roll(bits):
        word = THREE(bits)
        return change(bits, *word) if word and word[1] > 40 else word

    return roll


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(
    "function",
    [
        deep(lambda bits, value, used: ((value + sum(bits[used:][:1])) % 3, used)),
        deep(lambda bits, value, used: ((value + len(bits)) % 3, used)),
        deep(lambda bits, value, used: ((value + len(bits) % 2) % 3, used)),
        deep(lambda bits, value, used: (value, len(bits))),
        deep(lambda bits, value, used: (value, used - 1)),
        deep(lambda bits, value, used: (value, used) if used < len(bits) else None),
        lambda bits: (0, 0),
    ],
)
def test_reading_ahead_is_refuted_with_lines_that_show_it(function, seed):
    flaw = walk(function, Settings(seed=seed), depth=128)[1].flaws["uniform"]
    assert flaw.reason == "reads-ahead"
    assert_evidence_is_real(function, flaw)


def test_giving_up_at_the_end_of_a_long_line_is_refuted():
    def gives_up(bits):
        return THREE(bits) or ((0, len(bits)) if len(bits) > 40 else None)

    assert walk(gives_up, depth=128)[1].refuted


def test_every_short_length_is_asked_by_default():
    flaws = walk(lambda bits: None if len(bits) == 27 else THREE(bits))[1].flaws
    assert (flaws["uniform"].reason, flaws["uniform"].length) == ("reads-ahead", 27)


def test_a_deep_answer_that_varies_is_not_blamed_on_the_tree():
    calls = Counter()

    def varies(bits, value, used):
        calls[0] += 1
        return (value + calls[0] // 7) % 3, used

    assert walk(deep(varies), depth=128)[1].flaws["uniform"].reason == "not-repeatable"


def first_uneven_level(function, model, span):
    undecided = [()]
    while True:
        children, undecided = [(*each, bit) for each in undecided for bit in (0, 1)], []
        values = defaultdict(Counter)
        for each in children:
            if word := function(each):
                values[brute.type_key(each, model)][word[0]] += 1
            else:
                undecided.append(each)
        if any(len({each[at] for at in range(span)}) > 1 for each in values.values()):
            return len(children[0])


@pytest.mark.parametrize(
    ("span", "bits", "order"), [(6, 32, 0), (10, 31, 0), (6, 64, 0), (5, 128, 0), (3, 32, 1)]
)
def test_an_overflow_of_class_sizes_is_refuted_by_default(span, bits, order):
    function = (markov_die if order else die)(span, bits)
    examiner = walk(function, range=span, order=order)[1]
    flaw = examiner.flaws["uniform"]
    assert flaw.reason == "unbalanced"
    assert bits < flaw.length == first_uneven_level(function, Model(2, order), span)
    assert sentence(flaw.fact, examiner.claim).endswith(f"cut off at depth {flaw.length}")


def test_the_dice_of_these_tests_are_g2_until_they_overflow():
    for bits in brute.sequences(2, 9):
        for order, function in enumerate([die(6, 32), markov_die(6, 32)]):
            word = fairdie.g2(bits, Model(2, order), 6)
            assert function(bits) == (word and (word.value, word.consumed))


def test_a_default_walk_ends_where_its_budget_does(monkeypatch):
    monkeypatch.setattr(walk_limits, "_OVERFLOWS", [(32, 44, 2**24), (128, 140, 2**16)])
    walked, examiner = walk(THREE)
    assert (walked.length, examiner.flaws) == (47, {})


@pytest.mark.parametrize(("block", "depth"), [(9, 10), (10, 10), (11, 7)])
def test_the_walk_goes_a_little_further_for_a_first_output(block, depth, monkeypatch):
    monkeypatch.setattr(walk_limits, "USUAL_INPUTS", 2**7)
    monkeypatch.setattr(walk_limits, "_WIDEST_UNASKED", 2**10)
    monkeypatch.setattr(walk_limits, "_OVERFLOWS", [])

    def waits(bits):
        return (bits[0], block) if len(bits) >= block and bits[0] != bits[1] else None

    walked, examiner = walk(waits, range=2)
    assert (walked.length, bool(walked.outputs)) == (depth, block <= depth)
    assert not examiner.refuted


def test_a_challenge_asks_every_input_of_each_level_and_no_more():
    walked, examiner = walk(THREE, Settings(adaptive=False, max_inputs=2**17))
    shapes = examiner.implementation.shapes
    assert (walked.length, walked.continued_to, walked.implied) == (10, 10, ())
    assert {(2**length, length) for length in range(1, 11)} <= set(shapes)
    assert len(shapes) == 10 + 2 * len({1, 2, 3, 4, 8})
