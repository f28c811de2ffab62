"""Listing every input of a length class by class, one shard of the classes at a time.

An input is an outer part, its more significant symbols, and an inner part. A class's key is a sum
of one hash per transition, so it is the outer part's key plus a term that depends only on the
inner part and the k symbols where they join. Two tables of about the square root of the number of
inputs thus give all inputs whose key has a given residue. Keys only propose classes: members are
then compared by their exact transitions.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from fairdie import Model
from fairdie.ranking import Ordering
from fairdie_conformance.arithmetic.arrays import Array, row_keys, run_starts
from fairdie_conformance.arithmetic.digits import digit_rows
from fairdie_conformance.subjects.tables import Rows, random_rows, symbol_type
from fairdie_conformance.support.errors import UndecidedError
from fairdie_conformance.support.seeded import Seeded

SHARD_INPUTS = 2**18
"""On average. That is enough to pay for starting the subject, and leaves many shards to share."""
_FEW_TRANSITIONS = 32
"""Up to so many kinds, counting each kind is quicker than sorting a row's transitions."""


@dataclass(frozen=True)
class Listing:
    """Inputs numbered class after class, and by rank within each. `sizes` counts each class."""

    sizes: Array
    rows_at: Callable[[Array], Rows]

    @property
    def length(self) -> int:
        return int(self.rows_at(np.arange(1)).shape[1])

    @property
    def inputs(self) -> int:
        return int(self.sizes.sum())

    @property
    def starts(self) -> Array:
        """The position of each class's first member."""
        return np.asarray(np.cumsum(self.sizes) - self.sizes)


def _codes(rows: Rows, model: Model) -> Iterator[Array]:
    """Yield the initial state of each row, then each of its transitions, as numbers."""
    known = () if isinstance(model.state, str) else model.state
    columns = [*known, *rows.T]
    code = np.zeros(len(rows), np.int64)
    for column in columns[: model.order]:
        code = code * model.alphabet + column
    yield ~code
    for column in columns[model.order :]:
        code = code % model.alphabet**model.order * model.alphabet + column
        yield code


def _counts(rows: Rows, model: Model) -> Array:
    """Return, by row, the initial state and then how often each transition is made."""
    known = () if isinstance(model.state, str) else model.state
    past = np.hstack([np.tile(np.array(known, rows.dtype), (len(rows), 1)), rows])
    steps, kinds = past.shape[1] - model.order, model.alphabet ** (model.order + 1)
    codes = past[:, :steps].astype(np.uint8)
    for shift in range(1, model.order + 1):
        codes = codes * model.alphabet + past[:, shift : shift + steps]
    counts = [(codes == each).sum(axis=1, dtype=np.int32) for each in range(kinds)]
    return np.column_stack([codes[:, 0] // model.alphabet, *counts])


def _transitions(rows: Rows, model: Model, may_count: bool) -> Array:
    """Return a table whose rows are equal exactly for inputs of the same class."""
    if may_count and model.alphabet ** (model.order + 1) <= min(_FEW_TRANSITIONS, rows.shape[1]):
        return _counts(rows, model)
    return np.sort(np.column_stack(list(_codes(rows, model))), axis=1)


def signatures(rows: Rows, model: Model) -> Array:
    """Return one value per row, equal exactly for rows of the same class."""
    # A walk puts classes in the order of these values, so their form can decide which one is shown.
    return row_keys(_transitions(rows, model, may_count=rows.shape[1] > _FEW_TRANSITIONS))


def _keys(rows: Rows, model: Model) -> Array:
    keys = np.zeros(len(rows), np.uint64)
    for code in _codes(rows, model):
        mixed = code.view(np.uint64) + np.uint64(0x9E3779B97F4A7C15)
        for factor in (0xBF58476D1CE4E5B9, 0x94D049BB133111EB, 0xD6E8FEB86659FD93):
            mixed = (mixed ^ (mixed >> np.uint64(31))) * np.uint64(factor)
        # With the code's own parity, the large classes of bits at order 0 get a shard each.
        keys += (mixed ^ (mixed >> np.uint64(29))) << np.uint64(1) | code.view(
            np.uint64
        ) & np.uint64(1)
    return keys


def _confirm(rows: Rows, starts: Array, model: Model) -> None:
    table = _transitions(rows, model, may_count=True)
    strangers = table[1:] != table[:-1]
    strangers[starts[1:] - 1] = False
    if strangers.any():
        raise UndecidedError("two classes of this length share a 64-bit key; leave the length out")


def _inner_length(model: Model, length: int) -> int:
    return max(length - model.order, 0) // 2


def can_list(model: Model, length: int) -> bool:
    """Tell whether the two tables of a length are small enough."""
    return bool(model.alphabet ** (length - _inner_length(model, length)) <= SHARD_INPUTS)


def shard_count(model: Model, length: int) -> int:
    """Return into how many shards a length is cut: a power of two, as keys add modulo 2^64."""
    return 1 << int((model.alphabet**length - 1) // SHARD_INPUTS).bit_length()


def shard_shares(model: Model, length: int) -> list[float]:
    """Estimate each shard's share of the inputs. Large classes can make them very unequal."""
    shards = shard_count(model, length)
    if shards == 1:
        return [1.0]
    sample = random_rows(Seeded("shares"), model.alphabet, max(8 * shards, 512), length)
    places = (_keys(sample, model) % np.uint64(shards)).astype(np.intp)
    return [count / len(sample) for count in np.bincount(places, minlength=shards).tolist()]


@dataclass(frozen=True)
class _Tables:
    outer: Rows
    outer_keys: Array
    outer_joins: Array
    inner: Rows
    group_starts: Array
    group_keys: Array
    group_slots: Array


@lru_cache(maxsize=1)
def _tables(model: Model, length: int, ordering: Ordering) -> _Tables:
    alphabet, shards = model.alphabet, shard_count(model, length)
    inner_length = _inner_length(model, length)
    join_length = min(model.order, length - inner_length)

    def spelled(count: int, shift: int) -> Rows:
        """Spell the numbers below alphabet^count, with `shift` zeros in the lowest places."""
        rows = np.zeros((alphabet**count, length), symbol_type(alphabet))
        rows[:, shift : shift + count] = digit_rows(np.arange(len(rows)), alphabet, count)[:, ::-1]
        return rows if ordering == "colex" else np.ascontiguousarray(rows[:, ::-1])

    outer, joined = (
        spelled(length - inner_length, inner_length),
        spelled(join_length + inner_length, 0),
    )
    joins = np.arange(len(joined)) // alphabet**inner_length
    bare = joins * alphabet**inner_length
    keys = _keys(joined, model)
    keys -= keys[bare]
    slots = joins * shards + (keys % np.uint64(shards)).astype(np.int64)
    order = np.lexsort((keys, slots))
    starts = run_starts(np.column_stack([keys, slots.view(np.uint64)]).view("V16")[order, 0])
    _confirm(joined[order], starts, model)
    return _Tables(
        outer=outer,
        outer_keys=_keys(outer, model),
        outer_joins=np.arange(len(outer)) % alphabet**join_length,
        inner=(joined - joined[bare])[order],
        group_starts=np.append(starts, len(joined)),
        group_keys=keys[order][starts],
        group_slots=slots[order][starts],
    )


def list_shard(model: Model, length: int, ordering: Ordering, shard: int) -> Listing:
    """List the classes of one shard. A segment is an outer part with a group of inner parts."""
    tables, shards = _tables(model, length, ordering), shard_count(model, length)
    residues = (np.uint64(shard) - tables.outer_keys) % np.uint64(shards)
    slots = tables.outer_joins * shards + residues.astype(np.int64)
    first = np.searchsorted(tables.group_slots, slots)
    counts = np.searchsorted(tables.group_slots, slots, "right") - first
    outers = np.repeat(np.arange(len(slots)), counts)
    groups = np.arange(len(outers)) + np.repeat(first - (np.cumsum(counts) - counts), counts)
    keys = tables.outer_keys[outers] + tables.group_keys[groups]
    order = np.argsort(keys, kind="stable")
    outers, groups, class_starts = outers[order], groups[order], run_starts(keys[order])
    inners = tables.group_starts[groups]
    offsets = np.concatenate([[0], np.cumsum(tables.group_starts[groups + 1] - inners)])
    _confirm(tables.outer[outers] + tables.inner[inners], class_starts, model)

    shifts = inners - offsets[:-1]

    def rows_at(positions: Array) -> Rows:
        segments = np.searchsorted(offsets, positions, "right") - 1
        rows: Rows = tables.inner.take(shifts[segments] + positions, axis=0)
        rows += tables.outer.take(outers[segments], axis=0)
        return rows

    return Listing(np.diff(offsets[class_starts], append=offsets[-1]), rows_at)
