"""Counting a view's classes by state and by one more feature, for many features in few passes.

A table's axes are the feature's value, the state, and the class of the sample.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from math import prod

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.audit.fit.chain import MOST_CELLS, Chain
from fairdie_conformance.audit.fit.views import View
from fairdie_conformance.audit.samples import CHUNK, type_below

_NEAR = 128
_TILE = 2**12
_JOINT_CELLS = 2**16


@dataclass(frozen=True)
class Window:
    """The positions being counted. `recent` holds their classes, after those of a near past."""

    view: View
    start: int
    stop: int
    recent: Array

    def back(self, lag: int) -> Array:
        """Return the class of the sample `lag` before each position."""
        if lag > _NEAR:
            return self.view.classes(self.start - lag, self.stop - lag)
        return self.recent[_NEAR - lag : len(self.recent) - lag]


@dataclass(frozen=True)
class Feature:
    """Something that is known before a sample is drawn, with values below `size`."""

    size: int
    values: Callable[[Window], Array]


def lagged(view: View, lags: Sequence[int]) -> Feature:
    """Return the classes at some lags as one number, the first lag most significant."""
    size = view.size ** len(lags)

    def values(window: Window) -> Array:
        word = window.back(lags[0])
        for lag in lags[1:]:
            word = word.astype(type_below(size), copy=False) * view.size + window.back(lag)
        return word

    return Feature(size, values)


def cycling(pattern: Array) -> Feature:
    """Return the value that a pattern has at each position, if it is repeated from the start."""
    size = int(pattern.max()) + 1
    # Tiling a short pattern is slow, so a longer one is made once.
    long = np.tile(pattern.astype(type_below(size)), max(_TILE // len(pattern), 1))

    def values(at: Window) -> Array:
        offset, length = at.start % len(long), at.stop - at.start
        return np.tile(long, length // len(long) + 2)[offset : offset + length]

    return Feature(size, values)


def paired(first: Feature, second: Feature) -> Feature:
    """Return two features as one number, the first most significant."""

    def values(at: Window) -> Array:
        return first.values(at).astype(np.int64) * second.size + second.values(at)

    return Feature(first.size * second.size, values)


def segments(length: int, count: int) -> Feature:
    """Return which of `count` equal parts of the capture a position is in."""
    edges, numbers = np.arange(count + 1) * length // count, np.arange(count, dtype=np.uint16)
    return Feature(count, lambda at: np.repeat(numbers, np.diff(edges.clip(at.start, at.stop))))


def cells(chain: Chain, view: View, size: int = 1) -> int:
    return size * len(chain.states) * view.size


def affordable(chain: Chain, view: View, features: dict[int, Feature]) -> dict[int, Feature]:
    """Keep the first features whose tables the samples could fill, and memory can hold."""
    kept, room = {}, MOST_CELLS // 2
    for key, feature in features.items():
        needed = cells(chain, view, feature.size)
        if needed <= min(chain.samples.length, room):
            kept[key], room = feature, room - needed
    return kept


def _groups(features: Sequence[Feature], room: int) -> Iterator[list[Feature]]:
    group: list[Feature] = []
    for feature in features:
        if group and prod(each.size for each in group) * feature.size > room:
            yield group
            group = []
        group.append(feature)
    if group:
        yield group


def count(chain: Chain, view: View, features: Sequence[Feature]) -> Iterator[Array]:
    """Yield each feature's table. Small features share a joint table, which is then summed."""
    plain = cells(chain, view)
    groups = list(_groups(features, min(_JOINT_CELLS, chain.samples.length // 8) // plain))
    joints = [np.zeros(plain * prod(each.size for each in group), np.int64) for group in groups]
    for start, stop in chain.spans() if groups else ():
        window = Window(view, start, stop, view.classes(start - _NEAR, stop))
        cell = chain.states_at(start, stop).astype(type_below(plain + 1)) * view.size
        cell += window.back(0)
        for group, joint in zip(groups, joints, strict=True):
            kind = type_below(len(joint))
            codes, stride = cell.astype(kind), plain
            for feature in group:
                codes += feature.values(window).astype(kind, copy=False) * stride
                stride *= feature.size
            if len(joint) <= CHUNK:
                joint += np.bincount(codes, minlength=len(joint))
            else:
                np.add.at(joint, codes, 1)
    for group, joint in zip(groups, joints, strict=True):
        # The group's first feature varies fastest. Each is summed away once its table is taken.
        for feature in group:
            parts = joint.reshape(-1, feature.size, len(chain.states), view.size)
            yield parts.sum(axis=0)
            joint = parts.sum(axis=1)
