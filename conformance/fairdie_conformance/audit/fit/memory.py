"""Rivals with more memory than the order: higher orders, single older samples, and differences."""

from collections.abc import Iterator
from functools import partial
from math import log2

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.audit.fit import differences
from fairdie_conformance.audit.fit.chain import MOST_CELLS, Chain
from fairdie_conformance.audit.fit.evidence import Evidence, strongest
from fairdie_conformance.audit.fit.tables import affordable, cells, count, lagged
from fairdie_conformance.audit.fit.views import FARTHEST, View
from fairdie_conformance.audit.fit.weighing import weighed
from fairdie_conformance.audit.samples import Samples

HIGHER_ORDERS = 12
_CHOICE = log2(HIGHER_ORDERS + FARTHEST - 1 + differences.RIVALS)


def correlation(samples: Samples, lag: int) -> float:
    """Return the correlation of samples that are `lag` apart; 0 if they are all equal."""
    values = np.arange(samples.alphabet)
    mean = values @ samples.counts / samples.length
    spread = (values - mean) ** 2 @ samples.counts
    shared = sum(
        (samples.read(start, stop) - mean) @ (samples.read(start - lag, stop - lag) - mean)
        for start, stop in samples.spans(lag)
    )
    return float(shared / spread) if spread else 0.0


def dependence_text(
    chain: Chain, view: View, nearest: int, farthest: int, noun: str = "sample"
) -> str:
    """Say on which older samples a sample depends."""
    if nearest < farthest:
        older = f"those {nearest:,} to {farthest:,} back"
    else:
        older = "the one before" if nearest == 1 else f"the one {nearest:,} back"
    text = f"a {noun} depends on {older}" + (f", as seen in {view.name}" if view.name else "")
    # At a higher order, the state may account for the correlation.
    found = 0 if chain.order else correlation(chain.samples, nearest)
    if found**2 * chain.samples.length > 25:
        pairs = "neighbours" if nearest == 1 else f"{noun}s {nearest:,} apart"
        text += f"; {pairs} have correlation {found:.{2 if abs(found) >= 0.1 else 3}f}"
    return text


def _depth(chain: Chain, view: View) -> int:
    """Return how many more orders to try. One is tried even if the table stays sparse."""
    if cells(chain, view, view.size) > MOST_CELLS:
        return 0
    room = min(chain.samples.length, MOST_CELLS)
    deeper = range(2, HIGHER_ORDERS + 1)
    return max((more for more in deeper if cells(chain, view, view.size**more) <= room), default=1)


def _rivals(chain: Chain, view: View, noun: str) -> Iterator[Evidence]:
    # The first lag at which the view tells something that the state does not.
    first, depth = chain.order + 1 - view.looks_back, _depth(chain, view)

    def rival(table: Array, nearest: int, farthest: int) -> Evidence:
        lags = nearest + view.looks_back, farthest + view.looks_back
        about = Evidence(describe=partial(dependence_text, chain, view, *lags, noun), lag=lags[1])
        return weighed(table, chain, view, _CHOICE, about)

    if depth:
        (table,) = count(chain, view, [lagged(view, range(first, first + depth))])
        for last in reversed(range(first, first + depth)):
            yield rival(table, first, last)
            table = table.reshape(-1, view.size, *table.shape[1:]).sum(axis=1)
    singles = {lag: lagged(view, [lag]) for lag in range(first + 1, first + view.farthest)}
    singles = affordable(chain, view, singles)
    for lag, table in zip(singles, count(chain, view, list(singles.values())), strict=True):
        yield rival(table, lag, lag)


def memory_evidence(
    chain: Chain, views: list[View], false_alarm: float, noun: str = "sample"
) -> Evidence:
    """Return the best evidence of more memory. Part of `false_alarm` goes to intervals."""
    found = [each for view in views for each in _rivals(chain, view, noun)]
    if chain.samples.alphabet == 2 or not views:
        return strongest(found)
    # The intervals take half of the risk, which costs every rival a bit.
    others = differences.rivals(chain, _CHOICE, false_alarm / 2, noun)
    best = strongest([*found, *others])
    return best.less(1)
