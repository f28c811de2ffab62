"""Rivals that let the source change with time: once, for a while, or from segment to segment."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from math import log2

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.audit.fit.chain import MOST_CELLS, Chain
from fairdie_conformance.audit.fit.evidence import (
    Evidence,
    best_fit_lengths,
    contrast,
    strongest,
)
from fairdie_conformance.audit.fit.tables import cells, count, segments
from fairdie_conformance.audit.fit.views import View
from fairdie_conformance.audit.fit.weighing import at_each_order, weighed

_LEVELS = 10
MOST_SEGMENTS = 2**_LEVELS
_USUAL_CELLS = 2**17
_CHOICE = log2(_LEVELS + 2)


def _near(chain: Chain, share: float) -> str:
    """Write a position, given as a share of the capture, no finer than it is known."""
    length = chain.samples.length
    return f"{round(int(share * length), 1 - len(str(length // MOST_SEGMENTS))):,}"


def _best_window(sums: Array, starts: Array, stops: Array) -> tuple[int, int]:
    """Return the run of segments that differs most from the rest. `sums` are running tables."""
    inside = sums[stops] - sums[starts]
    lengths = best_fit_lengths(inside) + best_fit_lengths(sums[-1] - inside)
    best = int(lengths.sum(axis=1).round(3).argmin())
    return int(starts[best]), int(stops[best])


def _windows(sums: Array) -> Iterator[tuple[int, int, float]]:
    """Yield the best first part and a good middle part, each with the bits that naming it takes."""
    parts = len(sums) - 1
    edges = np.arange(1, parts)
    yield *_best_window(sums, np.zeros_like(edges), edges), log2(MOST_SEGMENTS)
    widths = [2**level for level in range(parts.bit_length() - 1)]
    rough = [
        (at, at + each) for each in widths for at in range(0, parts - each + 1, each // 2 or 1)
    ]
    start, stop = _best_window(sums, *np.array(rough).T)
    start, stop = _best_window(sums, np.arange(stop), np.full(stop, stop))
    stops = np.arange(start + 1, parts + 1)
    yield *_best_window(sums, np.full(len(stops), start), stops), 2 * log2(MOST_SEGMENTS)


def _window_text(chain: Chain, view: View, table: Array, start: float, stop: float) -> str:
    found = contrast(table, chain, view)
    inside, outside = found.share(0), found.share(1)
    if not start:
        return f"{found.event} moves from {inside} to {outside} near sample {_near(chain, stop)}"
    if stop == 1:
        return f"{found.event} moves from {outside} to {inside} near sample {_near(chain, start)}"
    return (
        f"{found.event} is {inside} from about sample {_near(chain, start)} to "
        f"{_near(chain, stop)}, and {outside} elsewhere"
    )


def _segments_text(chain: Chain, view: View, table: Array) -> str:
    found = contrast(table, chain, view)
    ends = (
        f"{found.share(at)} around sample {_near(chain, (at + 0.5) / len(table))}"
        for at in sorted((found.lowest, found.highest))
    )
    return f"{found.event} wanders from {' to '.join(ends)}"


def _rivals(chain: Chain, view: View) -> Iterator[Evidence]:
    if cells(chain, view, 2) > MOST_CELLS // 4:
        return
    room = min(MOST_SEGMENTS, _USUAL_CELLS // cells(chain, view), chain.samples.length // 16)
    parts = 2 ** max(room.bit_length() - 1, 1)
    (table,) = count(chain, view, [segments(chain.samples.length, parts)])
    sums = np.concatenate([np.zeros_like(table[:1]), table.cumsum(axis=0)])
    # Many states blur a window that shows without them, so it is looked for in both ways.
    *_, pooled = at_each_order(sums, chain)
    searched = (sums, pooled) if chain.order else (sums,)
    for start, stop, cost in dict.fromkeys(each for one in searched for each in _windows(one)):
        inside = sums[stop] - sums[start]
        split = np.stack([inside, sums[-1] - inside])
        describe = partial(_window_text, chain, view, split, start / parts, stop / parts)
        edges = (start, stop) if start else (stop, parts)
        first, last = (edge * chain.samples.length // parts for edge in edges)
        about = Evidence(describe=describe, place=(first, last))
        yield weighed(split, chain, view, cost + _CHOICE, about)
    while len(table) > 2:
        about = Evidence(describe=partial(_segments_text, chain, view, table))
        yield weighed(table, chain, view, _CHOICE, about)
        table = table[0::2] + table[1::2]
    about = Evidence(describe=partial(_window_text, chain, view, table, 0, 0.5))
    yield weighed(table, chain, view, _CHOICE, about)


def drift_evidence(chain: Chain, views: list[View]) -> Evidence:
    found = [each for view in views for each in _rivals(chain, view)]
    best, placed = strongest(found), strongest(each for each in found if each.place)
    # Equal segments are cheaper to name than a step, so they win where a step lies on their edge.
    return replace(best, place=placed.place) if 2 * placed.bits > best.bits else best
