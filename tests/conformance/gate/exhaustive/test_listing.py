"""The gate's own enumerations against brute force."""

import numpy as np
import pytest

import fairdie
from fairdie import Model
from fairdie_conformance.arithmetic import fast
from fairdie_conformance.gate.exhaustive import census
from fairdie_conformance.gate.exhaustive.small_classes import small_classes
from fairdie_conformance.support.errors import UndecidedError
from fairdie_conformance.support.seeded import Seeded
from tests import brute
from tests.harness import judge, refutation
from tests.subjects.parts import peres

MODELS = [
    Model(),
    Model(2, 1, [1]),
    Model(2, 3, [0, 1, 1]),
    Model(2, 2, "unknown"),
    Model(3, 1),
    Model(3, 2, "unknown"),
]


def classes_of(listing):
    rows = listing.rows_at(np.arange(listing.sizes.sum())).tolist()
    ends = np.cumsum(listing.sizes).tolist()
    return [
        list(map(tuple, rows[end - size : end]))
        for end, size in zip(ends, listing.sizes, strict=True)
    ]


@pytest.fixture
def small_shards(monkeypatch):
    monkeypatch.setattr(census, "SHARD_INPUTS", 128)
    census._tables.cache_clear()
    yield
    census._tables.cache_clear()


@pytest.mark.usefixtures("small_shards")
@pytest.mark.parametrize("ordering", ["lex", "colex"])
@pytest.mark.parametrize("model", [*MODELS, Model(300)], ids=str)
def test_shards_hold_each_class_once_in_rank_order(model, ordering):
    way = 1 if ordering == "lex" else -1
    for length in {2: (1, 2, 3, 4, 7, 10), 3: (1, 2, 6), 300: (1,)}[model.alphabet]:
        shards = range(census.shard_count(model, length))
        listed = [
            each
            for at in shards
            for each in classes_of(census.list_shard(model, length, ordering, at))
        ]
        expected = [sorted(each, key=lambda x: x[::way]) for each in brute.classes(model, length)]
        assert sorted(listed) == sorted(expected)


@pytest.mark.parametrize("positions", [[], [7], [7, 8, 9], [5, 7, 6, 8], [5, 5, 7], [9, 8, 7]])
def test_any_positions_give_their_own_rows(positions):
    listing = census.list_shard(Model(2, 1), 6, "lex", 0)
    whole = [row for members in classes_of(listing) for row in members]
    found = listing.rows_at(np.array(positions, np.intp)).tolist()
    assert list(map(tuple, found)) == [whole[at] for at in positions]


def test_large_classes_are_spread_over_the_shards():
    sizes = [census.list_shard(Model(), 22, "lex", at).sizes.sum() for at in range(16)]
    assert sum(sizes) == 2**22
    assert max(sizes) < 2**20


@pytest.mark.parametrize(("model", "length"), [(Model(), 22), (Model(2, 1), 21), (Model(3), 13)])
def test_the_estimated_shares_of_shards_are_near_their_sizes(model, length):
    shards = range(census.shard_count(model, length))
    sizes = np.array([census.list_shard(model, length, "colex", at).sizes.sum() for at in shards])
    assert census.shard_shares(model, length) == pytest.approx(sizes / sizes.sum(), abs=0.05)


@pytest.mark.usefixtures("small_shards")
@pytest.mark.parametrize("order", [0, 1, 2])
def test_colliding_keys_never_merge_classes(monkeypatch, order):
    monkeypatch.setattr(census, "_keys", lambda rows, model: np.zeros(len(rows), np.uint64))
    with pytest.raises(UndecidedError):
        census.list_shard(Model(2, order), 4, "lex", 0)
    assert judge(peres, order=order, lengths=4).verdict == "undecided"


@pytest.mark.usefixtures("small_shards")
def test_a_length_in_many_shards_gives_the_same_findings():
    result = judge(peres, lengths=12)
    assert "all 4,096 inputs of length 12, in 13 classes" in result.findings[0].detail
    assert (round(result.yields[0].achieved, 2), round(result.yields[0].optimum, 2)) == (6.09, 7.76)
    assert not refutation(judge(peres, order=1, lengths=12)).witness.bias.whole_length


@pytest.mark.parametrize("ordering", ["lex", "colex"])
@pytest.mark.parametrize("model", [*MODELS, Model(256), Model(256, 1, "unknown")], ids=str)
def test_small_classes_are_whole_and_in_rank_order(model, ordering):
    found = classes_of(small_classes(model, 15, ordering, Seeded(1)))
    assert max(map(len, found)) > 5
    assert len({members[0] for members in found}) == len(found)
    for members in found:
        assert len({brute.type_key(x, model) for x in members}) == 1
        assert len(set(members)) == fairdie.class_size(fairdie.type_of(members[0], model))
        assert [fast.rank(x, model, ordering) for x in members[:50]] == list(range(len(members)))[
            :50
        ]
