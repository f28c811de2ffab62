"""Coarse views of a sample, in which a dependence shows long before it does in whole symbols.

A rival that predicts only a sample's class may leave the rest of the sample to the true source,
where it cancels. So a view is tested against the best fit to its classes, given the whole state.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from math import lgamma, log, log2

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.audit.samples import Samples, type_below

FARTHEST = 64
_TOP_CLASSES = (2, 4, 16)
_LOW_BITS = (2, 4)


@dataclass(frozen=True)
class View:
    """Sorts samples into `size` classes. `cost` is the bits that it takes to name this view.

    A class depends on `looks_back` earlier samples too. Single lags are tried up to `farthest`.
    """

    name: str
    size: int
    cost: float
    classes: Callable[[int, int], Array]
    event: Callable[[int], str]
    looks_back: int = 0
    farthest: int = 8


def _looked_up(samples: Samples, table: Array, start: int, stop: int) -> Array:
    return table.take(samples.read(start, stop))


def _tabled(
    samples: Samples, name: str, table: Array, cost: float, event: Callable[[int], str]
) -> View:
    size = int(table.max()) + 1
    classes = partial(_looked_up, samples, table.astype(type_below(size)))
    return View(name, size, cost, classes, event)


def _whole(samples: Samples) -> View:
    """Number the symbols that occur, and pay for saying how many and which."""
    alphabet, symbols = samples.alphabet, np.flatnonzero(samples.counts)
    subsets = lgamma(alphabet + 1) - lgamma(len(symbols) + 1) - lgamma(alphabet - len(symbols) + 1)
    cost = log2(alphabet - 1) + subsets / log(2)
    if len(symbols) == alphabet:
        return View("", alphabet, cost, samples.read, str)
    table = np.zeros(alphabet, np.int64)
    table[symbols] = np.arange(len(symbols))
    return _tabled(samples, "", table, cost, lambda at: str(symbols[at]))


def _top(samples: Samples, size: int) -> View:
    """Cut the range into parts of about equal weight: the top bits, wherever the samples lie."""
    middles = (np.cumsum(samples.counts) - samples.counts / 2) / samples.length
    symbols = np.flatnonzero(samples.counts)
    parts = (middles[symbols] * size).astype(int)
    cuts = symbols[1:][parts[1:] != parts[:-1]]
    lows, highs = [symbols[0], *cuts], [*(cuts - 1), symbols[-1]]
    table = np.searchsorted(cuts, np.arange(samples.alphabet), side="right")
    cost = (size - 1) * log2(samples.alphabet)
    name = "the top bit" if size == 2 else f"the top {size.bit_length() - 1} bits"
    return _tabled(samples, name, table, cost, lambda at: f"{lows[at]} to {highs[at]}")


def _bits(samples: Samples, lowest: int, width: int) -> View:
    name = f"bit {lowest}" if width == 1 else f"the low {width} bits"
    table = np.arange(samples.alphabet) >> lowest & 2**width - 1
    return _tabled(samples, name, table, 0, lambda at: f"{name} = {at:0{width}b}")


def _steps(samples: Samples) -> View:
    def classes(start: int, stop: int) -> Array:
        window = samples.read(start - 1, stop)
        found: Array = (window[1:] >= window[:-1]).astype(np.uint8) + (window[1:] > window[:-1])
        return found

    events = ("a fall", "no change", "a rise")
    return View("the differences", 3, 0, classes, events.__getitem__, looks_back=1)


def _coarse(samples: Samples, order: int) -> Iterator[View | None]:
    """Yield as many as the alphabet and the order allow, with None for each that shows nothing."""
    symbols, width = np.flatnonzero(samples.counts), (samples.alphabet - 1).bit_length()
    for size in _TOP_CLASSES:
        yield _top(samples, size) if size < len(symbols) else None
    for lowest, count in [*((0, each) for each in _LOW_BITS), *((at, 1) for at in range(width))]:
        occurring = len(np.unique(symbols >> lowest & 2**count - 1))
        yield _bits(samples, lowest, count) if 1 < occurring < len(symbols) else None
    # A difference is a matter of the state and the sample only if the state holds the last sample.
    if order:
        yield _steps(samples)


def views_of(samples: Samples, order: int) -> list[View]:
    """Return the views of samples that are not all equal, whole symbols first."""
    offered = [_whole(samples), *(_coarse(samples, order) if samples.alphabet > 2 else ())]
    # Time goes with the number of rivals, so only whole symbols and the two ends look far back.
    ends = ("", "the top bit", "bit 0")
    offered = [
        replace(each, farthest=FARTHEST) if each and each.name in ends else each for each in offered
    ]
    choice = log2(len(offered))
    return [replace(each, cost=each.cost + choice) for each in offered if each and each.size > 1]
