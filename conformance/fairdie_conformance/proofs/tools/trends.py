"""Judging an asymptotic claim from a few sizes. This gives evidence and never proof."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from math import log2
from statistics import linear_regression

from fairdie_conformance.proofs.statement import Tally

_DRIFT = 0.25  # Half of what one free parameter costs for each doubling.
BOUNDED = f"grows by under {_DRIFT} a doubling"
"""All that `require_bounded` can tell. A slower growth passes for O(1)."""

_SLOWING = 0.75
"""A tail's rate of decay must keep this share over a doubling. A power law's rate halves."""


def doublings(last: int) -> list[int]:
    """Return the three sizes on which a trend is judged."""
    return [last // 4, last // 2, last]


def require_bounded(tally: Tally, amounts: Mapping[int, float], what: str) -> str:
    """Require that amounts, by size, do not drift upwards. Return them as text."""
    slope = linear_regression([log2(size) for size in amounts], list(amounts.values())).slope
    shown = " ".join(f"{value:.2f}" for value in amounts.values())
    tally.require(slope < _DRIFT, "the amount is bounded above", case=what, amounts=shown)
    return f"{what}: {shown}"


def require_exponential(tally: Tally, log_tail: Sequence[tuple[int, float]], what: str) -> float:
    """Require exponential decay of a probability, given its log2 at three doubling lengths.

    Return the last rate of decay, in bits per symbol.
    """
    early, late = ((high - low) / (far - near) for (near, high), (far, low) in pairwise(log_tail))
    tally.require(
        late > 0 and late > _SLOWING * early,
        "the probability decays exponentially",
        case=what,
        rates=(early, late),
    )
    return late
