"""Each way of bounding, against sums over all inputs, and bounds that are wrong on purpose."""

import random
from fractions import Fraction
from itertools import product
from math import comb, log2

import numpy as np
import pytest

from fairdie import Model
from fairdie_conformance.claims.regions import corner, mixture, simplices
from fairdie_conformance.claims.source import initial_states, parse_sources
from fairdie_conformance.claims.thresholds import THRESHOLD_KEYS
from fairdie_conformance.gate.entropy import (
    bernstein,
    enclosures,
    local_search,
    measures,
    taylor,
)
from fairdie_conformance.gate.entropy.bernstein import Bernstein
from fairdie_conformance.gate.entropy.boxes import Boxes
from fairdie_conformance.gate.entropy.search import PATIENT
from tests.conformance.gate.entropy.conditioners import (
    chances,
    flaws,
    linear,
    not_all_equal,
    parity,
    search_of,
)

NEAR = Fraction(1, 10**6)
SHAPES = [(2, 0, 5), (2, 1, 5), (2, 2, 4), (2, 3, 4), (3, 0, 3), (3, 1, 3), (4, 0, 3)]


def random_row(rng, alphabet):
    weights = [rng.randint(1, 9) for _ in range(alphabet)]
    reach = Fraction(rng.choice([0, 1, 3, 10, 30]), 100)
    middles = (Fraction(each, sum(weights)) for each in weights)
    ends = ((each - reach * rng.randint(0, 2), each + reach) for each in middles)
    return ":".join(f"{max(low, 0)}..{min(high, 1)}" for low, high in ends)


def random_case(seed):
    """Return a conditioner with several ranges, some of whose values never occur, and a box."""
    rng = random.Random(seed)
    alphabet, order, length = SHAPES[seed % len(SHAPES)]
    model = Model(alphabet, order, rng.choice([None, "unknown"]) if order < 3 else None)
    sizes = rng.choice([[2], [4], [1, 2], [1, 2, 3, 8]])
    table = {}
    for symbols in product(range(alphabet), repeat=length):
        size = rng.choice(sizes)
        table[symbols] = rng.randrange(size), size
    text = ",".join(random_row(rng, alphabet) for _ in range(alphabet**order))
    return rng, table.__getitem__, model, search_of(table.__getitem__, length, text, model)


def random_source(rng, sources):
    """Return a corner, or a mixture of three."""
    count, found = rng.choice([1, 3]), []
    for row in sources.rows:
        symbols = range(len(row.low))
        corners = tuple(corner(row, rng.sample(symbols, len(symbols))) for _ in range(count))
        found.append(mixture(corners, [rng.randint(1, 9) for _ in corners]))
    return tuple(found)


def cut_up(bounder, aim, rounds):
    """Return the bound after cutting every cell some times."""
    assessed = [bounder.assess(cell, aim) for cell in bounder.roots()]
    for _ in range(rounds if len(assessed) < 8 else 0):
        halves = (
            [bounder.assess(half, aim) for half in each.halves] or [each] for each in assessed
        )
        assessed = [each for found in halves for each in found]
    return max(each.bound for each in assessed)


def hold_to_samples(seed):
    rng, function, model, search = random_case(seed)
    diagram, sources, length = search.diagram, search.sources, search.diagram.program.length
    sampled = [
        [flaws(chances(function, length, source, state)) for state in initial_states(model)]
        for source in (random_source(rng, sources) for _ in range(8))
    ]
    bounders = [Boxes(diagram, sources, False, degree) for degree in (None, 0, 1, 3)]
    if (sharp := Bernstein(diagram, sources)).fits() and sharp.first_work < 2**23:
        bounders.append(sharp)
    for aim in THRESHOLD_KEYS:
        by_source = [max(each[aim] for each in by_start) for by_start in sampled]
        for bounder in bounders:
            assert cut_up(bounder, aim, seed % 3) >= max(by_source), (aim, bounder)
        for degree in (None, 2):
            assert -cut_up(Boxes(diagram, sources, True, degree), aim, 1) <= min(by_source)
    aim = THRESHOLD_KEYS[seed % 3]
    bracket = search.worst(aim)
    state = initial_states(model)[bracket.found.start]
    attained = flaws(chances(function, length, bracket.found.source, state))[aim]
    assert bracket.found.value <= attained <= bracket.bound
    assert bracket.bound >= max(each[aim] for by_start in sampled for each in by_start)
    for row, found in zip(sources.rows, bracket.found.source, strict=True):
        assert sum(found) == 1
        assert all(map(lambda low, each, high: low <= each <= high, row.low, found, row.high))


@pytest.mark.parametrize("seed", range(21))
def test_no_sampled_source_beats_a_bound(seed):
    hold_to_samples(seed)


def hold_to_an_inner_worst():
    search = search_of(not_all_equal, 3, "0.25..0.7")
    for bounder in (
        Bernstein(search.diagram, search.sources),
        Boxes(search.diagram, search.sources, False, 1),
    ):
        assert cut_up(bounder, "distance", 2) >= Fraction(1, 2)


def hold_to_the_last_bit():
    """With one source, a bound is the figure itself, and only its margin keeps it safe."""
    for chance in (Fraction(each, 41) for each in range(1, 20)):
        search = search_of(parity, 3, str(chance))
        truth = flaws(chances(parity, 3, ((1 - chance, chance),), 0))
        for aim in THRESHOLD_KEYS:
            bracket = search.worst(aim)
            assert bracket.found.value <= truth[aim] <= bracket.bound
            for degree in (None, 0):
                assert (
                    cut_up(Boxes(search.diagram, search.sources, False, degree), aim, 0)
                    >= truth[aim]
                )


def test_bounds_cover_the_inside_of_a_box_and_their_own_rounding():
    hold_to_an_inner_worst()
    hold_to_the_last_bit()


def test_a_bound_from_corners_alone_is_caught(monkeypatch):
    def at_corners(aim, found, groups, doubt):
        return np.resize(measures.flaws(aim, found[:, [0, -1]], groups, doubt), found.shape[1])

    monkeypatch.setattr(bernstein, "flaws", at_corners)
    with pytest.raises(AssertionError):
        hold_to_an_inner_worst()


def test_a_bound_without_its_remainder_is_caught(monkeypatch):
    monkeypatch.setattr(taylor, "greatest_mean", lambda values, low, high: 0 * values[:, 0])
    with pytest.raises(AssertionError):
        hold_to_samples(1)


@pytest.mark.parametrize(
    "blinded",
    [[bernstein], [local_search], [enclosures, taylor]],
    ids=lambda each: each[-1].__name__,
)
def test_a_bound_that_is_blind_to_rounding_is_caught(monkeypatch, blinded):
    for module in blinded:
        monkeypatch.setattr(module, "ROUNDING", 0.0, raising=False)
        monkeypatch.setattr(module, "margin", lambda error, outcomes: 0.0, raising=False)
    with pytest.raises(AssertionError):
        hold_to_the_last_bit()


@pytest.mark.parametrize("length", [1, 2, 5, 12])
@pytest.mark.parametrize("reach", [0.01, 0.2])
def test_xor_has_the_bias_of_the_piling_up_lemma(length, reach):
    bracket = search_of(parity, length, f"{0.5 - reach:.2f}..{0.5 + reach / 2:.3f}").worst(
        "distance"
    )
    assert [bracket.found.value, bracket.bound] == pytest.approx(
        [(2 * reach) ** length] * 2, abs=1e-11
    )


@pytest.mark.parametrize(
    ("length", "rows", "weights"),
    [
        (7, [(at, at + 1, at + 3) for at in range(4)], {0: 1, 3: 7, 4: 7, 7: 1}),
        (7, [(at, at + 2, at + 3, at + 4) for at in range(3)], {0: 1, 4: 7}),
        (8, [range(8), range(4), (0, 1, 4, 5), (0, 2, 4, 6)], {0: 1, 4: 14, 8: 1}),
        (6, [(at, at + 1) for at in range(5)], {each: comb(6, each) for each in (0, 2, 4, 6)}),
    ],
    ids=["Hamming", "simplex", "Reed-Muller", "even weight"],
)
def test_a_linear_code_has_the_min_entropy_of_its_weights(length, rows, weights):
    likeliest = sum(count * 0.3**weight for weight, count in weights.items()) / 2 ** len(rows)
    bracket = search_of(linear(rows), length, "0.35..0.6").worst("min-entropy")
    assert 1 - bracket.bound == pytest.approx(-log2(likeliest) / len(rows), abs=1e-9)


def mixed_exits(bits):
    """Say 0 if two states' first two exits differ, which is likeliest well inside the box."""
    exits, past = {}, (0, 0, *bits)
    for at, bit in enumerate(bits):
        exits.setdefault(past[at : at + 2], []).append(bit)
    return int(sum(len(set(each[:2])) == 2 for each in exits.values()) < 2), 2


@pytest.mark.parametrize("aim", THRESHOLD_KEYS)
def test_thresholds_close_to_an_inner_worst_of_four_parameters_are_decided(aim):
    search = search_of(mixed_exits, 14, "0.35..0.7", Model(2, 2))
    found = search.worst(aim).found
    assert sum(0.36 < row[1] < 0.69 for row in found.source) >= 3
    truth = Fraction(found.value)
    assert search.worst(aim, truth + NEAR, PATIENT).bound <= truth + NEAR
    assert search.worst(aim, truth - NEAR, PATIENT).found.value > truth - NEAR


def test_simplices_fill_a_row_of_intervals_without_overlap():
    (row,) = parse_sources("0.1..0.3:0.2..0.3:0..0.4:0.2..0.35", Model(4)).rows
    edges = (
        np.array(each, float)[1:, 1:] - np.array(each[0], float)[1:] for each in simplices(row)
    )
    # Six times the volume, by inclusion and exclusion over the upper limits that are passed.
    widths, spare = np.array([0.2, 0.1, 0.4, 0.15]), 0.5
    passed = product((0, 1), repeat=4)
    volume = sum((-1) ** sum(each) * max(spare - widths @ each, 0) ** 3 for each in passed)
    assert sum(abs(np.linalg.det(each)) for each in edges) == pytest.approx(volume)
