"""Testing whether a capture could come from a fixed Markov source of the claimed order.

Each rival is a code that predicts a sample from a richer context, with a Dirichlet prior. For any
source P, a code Q beats P by b bits with probability at most 2^-b, since Q/P has mean at most 1.
The best-fitting source of the claimed order beats the true one, so the bound holds against it too:
at every length, and however sparse the counts.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from math import lgamma, log, log2

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.arithmetic.fast.order import Counts, best_order, code_length
from fairdie_conformance.audit.spool import Spool
from fairdie_conformance.reports.report import Finding, undecided
from fairdie_conformance.support.text import counted

FALSE_ALARM = 1e-6
MOST_CELLS = 2**24
_HIGHER_ORDERS = 12
_FARTHER_LAGS = range(2, 65)
_SEGMENTS = (2, 4, 16, 64, 256)
# Data suffices when a rival's gain would show at these shares of the entropy and of log2(alphabet).
_OF_ENTROPY = 0.1
_OF_SIZE = 0.025


@dataclass(frozen=True)
class Context:
    """The samples at some lags, and which of several equal segments of the capture one is in."""

    name: str
    lags: tuple[int, ...]
    segments: int = 1

    def cells(self, alphabet: int) -> int:
        return int(self.segments * alphabet ** (len(self.lags) + 1))


def _order(order: int) -> Context:
    return Context(f"order {order}", tuple(range(1, order + 1)))


def _table(samples: Spool, alphabet: int, context: Context, skipped: int = 0) -> Array:
    """Count symbols by context, with an all-zero past; return the rows of contexts that occur."""
    table = np.zeros(context.cells(alphabet), np.int64)
    reach, start = max(context.lags, default=0), 0
    past = np.zeros(reach, np.int64)
    for chunk in samples:
        window = np.concatenate([past, chunk])
        codes = np.arange(start, start + len(chunk)) * context.segments // samples.length
        for lag in (*context.lags, 0):
            codes = codes * alphabet + window[reach - lag : len(window) - lag]
        np.add.at(table, codes[max(skipped - start, 0) :], 1)
        past, start = window[len(window) - reach :], start + len(chunk)
    rows = table.reshape(-1, alphabet)
    visited: Array = rows[rows.any(axis=1)]
    return visited


def _counts(table: Array) -> Counts:
    return table.sum(axis=1).tolist(), table[table > 0].tolist()


def _mixture_length(table: Array) -> float:
    """Return the bits that a mixture of two priors spends: Jeffreys's, and one for skewed rows."""

    def log_rising(counts: Array, base: float) -> float:
        values, times = np.unique(counts, return_counts=True)
        pairs = zip(values.tolist(), times.tolist(), strict=True)
        return float(sum(each * (lgamma(value + base) - lgamma(base)) for value, each in pairs))

    alphabet, totals, cells = table.shape[1], table.sum(axis=1), table[table > 0]
    priors = {1 / 2, 1 / alphabet}
    best = min(log_rising(totals, prior * alphabet) - log_rising(cells, prior) for prior in priors)
    return best / log(2) + log2(len(priors))


def entropies(
    samples: Spool, alphabet: int, claimed: int, beta: Fraction
) -> tuple[list[float], int]:
    """Return the empirical conditional entropy of the first few orders, and the estimated order."""
    highest = 0
    while _order(highest + 1).cells(alphabet) <= MOST_CELLS:
        highest += 1

    def counts_at(order: int) -> Counts:
        return _counts(_table(samples, alphabet, _order(min(order, highest))))

    estimate = best_order(counts_at, alphabet, beta)
    shown = range(min(max(claimed, estimate) + 2, highest) + 1)
    return [code_length(counts_at(order)) / samples.length for order in shown], estimate


def _test(
    check: str, rivals: list[Context], samples: Spool, alphabet: int, order: int, false_alarm: float
) -> Finding:
    """Test the claimed order against rivals. The first one also tells whether data suffices."""
    if rivals[0].cells(alphabet) > MOST_CELLS:
        return undecided(
            check, f"{rivals[0].name} needs more counts than the limit of {MOST_CELLS:,}"
        )
    rivals = rivals[:1] + [
        each for each in rivals[1:] if each.cells(alphabet) <= min(samples.length, MOST_CELLS)
    ]
    # The first samples only set the state, so the test holds for any initial state.
    claimed = code_length(_counts(_table(samples, alphabet, _order(order), order)))
    needed = log2(len(rivals) / false_alarm)
    tables = (_table(samples, alphabet, each, order) for each in rivals)
    lengths = [(_mixture_length(table), code_length(_counts(table))) for table in tables]
    saved, best = max((claimed - mixed, at) for at, (mixed, _) in enumerate(lengths))
    detectable = lengths[0][0] - lengths[0][1] + needed
    seen, first = counted(samples.length, "sample"), rivals[0].name
    gain = f"a gain of {detectable / samples.length:.2g} bits per sample"
    if saved >= needed:
        detail = (
            f"no fixed source of order {order} fits: a code with {rivals[best].name} is "
            f"{saved:,.0f} bits shorter than the best of them, where chance allows {needed:.0f}"
        )
    elif not claimed:
        return undecided(
            check, f"the {seen} have no entropy at order {order}, so none can be tested"
        )
    elif detectable > min(_OF_ENTROPY * claimed, _OF_SIZE * samples.length * log2(alphabet)):
        entropy = f"{claimed / samples.length:.2g} bits of entropy each"
        detail = f"too little data: in {seen} with {entropy}, {first} could hide {gain}"
        return undecided(check, detail)
    else:
        detail = (
            f"on {seen}, order {order} stands against {counted(len(rivals), 'richer code')}; "
            f"with {first}, {gain} would have shown"
        )
    return Finding(
        check=check,
        status="refuted" if saved >= needed else "holds",
        basis="sampled",
        required=True,
        detail=detail,
        inputs=samples.length,
        false_alarm=false_alarm,
    )


def fit_findings(
    samples: Spool, alphabet: int, order: int, false_alarm: float = FALSE_ALARM
) -> Iterator[Finding]:
    """Test the claimed order against higher ones, and the source against drift."""
    state = _order(order).lags
    memory = [_order(order + more) for more in range(1, _HIGHER_ORDERS + 1)]
    memory += [
        Context(f"the sample {order + lag} back", (*state, order + lag)) for lag in _FARTHER_LAGS
    ]
    drift = [Context(f"a source for each of {parts} segments", state, parts) for parts in _SEGMENTS]
    yield _test("order", memory, samples, alphabet, order, false_alarm)
    yield _test("no drift", drift, samples, alphabet, order, false_alarm)
