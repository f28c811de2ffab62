"""Counting a class as its answers come, against brute force and against keeping the answers."""

import random
from collections import Counter
from itertools import chain, count

import numpy as np
import pytest

from fairdie import Draw, Model
from fairdie_conformance.claims.settings import Settings
from fairdie_conformance.gate.exhaustive import census, lengths
from fairdie_conformance.gate.exhaustive.tally import Tally
from fairdie_conformance.subjects.lines import spell_answer
from fairdie_conformance.subjects.tables import Answers, as_column
from tests import brute
from tests.harness import judge, refutation
from tests.subjects import faulty, sound
from tests.subjects.parts import elias, peres, ranked

SMALL_BATCHES = Settings(batch=37)


@pytest.fixture(autouse=True)
def small_shards(monkeypatch):
    monkeypatch.setattr(census, "SHARD_INPUTS", 128)
    census._tables.cache_clear()
    yield
    census._tables.cache_clear()


@pytest.fixture
def streaming(monkeypatch):
    monkeypatch.setattr(lengths, "HELD_INPUTS", 0)


def tallied(classes, step):
    tally, draws = Tally(np.array([len(each) for each in classes])), list(chain(*classes))
    for at in range(0, len(draws), step):
        tally.add(at, Answers(*map(as_column, zip(*draws[at : at + step], strict=True))))
    return tally


def uneven_ranges(draws):
    counts = Counter(draws)
    return {
        span
        for span in {span for _, span in draws}
        if span > len(draws) or len({counts[value, span] for value in range(span)}) > 1
    }


def random_class(chance):
    blocks = chance.choices([1, 2, 3, 5, 8, 40], k=chance.randint(1, 5))
    draws = [(value, span) for span in blocks for value in range(span)] * chance.choice([1, 2, 90])
    for _ in range(chance.choice([0, 0, 1, 1, 2, 20])):
        span = chance.choice([*blocks, 7, len(draws), len(draws) + 1, 2**32, 2**200])
        draws[chance.randrange(len(draws))] = chance.randrange(span), span
    chance.shuffle(draws)
    return draws


@pytest.mark.parametrize("seed", range(120))
def test_a_tally_names_the_smallest_uneven_class_and_has_exact_counts(seed):
    chance = random.Random(seed)
    classes = [random_class(chance) for _ in range(chance.choice([1, 1, 2, 4]))]
    tally = tallied(classes, chance.choice([37, 640, 10**6]))
    uneven = [index for index, draws in enumerate(classes) if uneven_ranges(draws)]
    assert tally.uneven_class() == min(uneven, key=lambda at: len(classes[at]), default=None)
    groups, are_even = tally.groups(), tally.are_even()
    for group, (index, span) in enumerate(zip(groups.classes, groups.ranges, strict=True)):
        counts = Counter(classes[index])
        assert tally.counts(group).tolist() == [counts[value, span] for value in range(span)]
        assert groups.totals[group] == tally.counts(group).sum()
        assert are_even[group] == (span not in uneven_ranges(classes[index]))
    for index, draws in enumerate(classes):
        assert groups.ranges[groups.classes == index].sum() <= len(draws)


@pytest.mark.parametrize("step", [100, 10**6])
def test_counts_that_agree_modulo_a_byte_are_not_taken_for_even(step):
    draws = [(0, 512)] * 257 + [(value, 512) for value in range(1, 512)]
    tally = tallied([draws], step)
    assert tally.uneven_class() == 0
    assert tally.counts(0).tolist() == [257] + [1] * 511


@pytest.mark.parametrize(
    ("function", "keys"),
    [
        (peres, {}),
        (sound.textbook_elias, {}),
        (sound.smallest_block_first, {}),
        (sound.hex_answers_counting_down, {"alphabet": 3, "target": "all", "lengths": 6}),
        (sound.scrambled_numbering, {"order": 1, "state": "unknown"}),
        (faulty.only_the_largest_block, {"require": "optimal"}),
        (faulty.gives_up_on_unvisited_states, {"order": 2, "require": "optimal"}),
    ],
)
def test_an_even_subject_gets_the_same_report_from_the_same_questions(function, keys, monkeypatch):
    kept = judge(function, SMALL_BATCHES, **{"lengths": 9} | keys)
    monkeypatch.setattr(lengths, "HELD_INPUTS", 0)
    assert judge(function, SMALL_BATCHES, **{"lengths": 9} | keys) == kept
    assert kept.level


def one_value_moved(bits):
    rank, size = ranked(bits)
    return elias(rank - (size > 100 and rank == 50), size)


def two_blocks_of_most_of_a_class(bits):
    rank, size = ranked(bits)
    return Draw(rank, size) if size < 100 or rank % 2 else Draw(rank, size - 1)


@pytest.mark.usefixtures("streaming")
@pytest.mark.parametrize(
    ("function", "keys"),
    [
        (one_value_moved, {}),
        (two_blocks_of_most_of_a_class, {"target": "all"}),
        (lambda bits: Draw(ranked(bits)[0] + 2**90, 2**100), {}),
        (lambda bits: elias(*ranked(bits)) if sum(bits) != 4 else Draw(sum(bits[:3]), 4), {}),
        (faulty.rank_modulo_a_power_of_two, {}),
        (faulty.order_too_low, {"order": 1}),
    ],
)
def test_a_witness_counts_what_brute_force_counts(function, keys):
    witness = refutation(judge(function, SMALL_BATCHES, lengths=9, **keys)).witness
    first, second = witness.evidence
    example = tuple(map(int, first.inputs[0]))
    classes = brute.classes(Model(2, keys.get("order", 0)), 9)
    (members,) = (each for each in classes if example in each)
    given = {x: spell_answer((each.value, each.range)) for x in members for each in [function(x)]}
    assert witness.reason == "unbalanced"
    assert first.count > second.count
    assert first.answer.split()[1] == second.answer.split()[1]
    assert int(second.answer.split()[0]) < int(second.answer.split()[1])
    for each in (first, second):
        assert each.count == list(given.values()).count(each.answer)
        assert len(each.inputs) == min(each.count, 4)
        assert all(given[tuple(map(int, line))] == each.answer for line in each.inputs)


@pytest.mark.usefixtures("streaming")
@pytest.mark.parametrize(
    ("function", "reason"),
    [
        (faulty.range_outside_the_target, "out-of-range"),
        (faulty.flips_on_every_third_line, "not-repeatable"),
    ],
)
def test_other_flaws_are_told_from_unevenness(function, reason):
    assert refutation(judge(function, SMALL_BATCHES, lengths=7)).witness.reason == reason


@pytest.mark.usefixtures("streaming")
def test_a_class_that_is_uneven_only_once_does_not_pass(monkeypatch):
    monkeypatch.setattr("fairdie_conformance.gate.examiner._REPEATED_SYMBOLS", 1)
    calls = count()

    def slips_once(bits):
        rank, size = ranked(bits)
        return elias(rank + (rank == 5 and size > 100 and not next(calls)), size)

    result = judge(slips_once, SMALL_BATCHES, lengths=9)
    assert result.verdict == "undecided"
    assert "gave other answers when asked again" in result.findings[0].detail
