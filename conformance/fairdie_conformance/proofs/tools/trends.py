"""Judging an asymptotic claim from a few sizes. This gives evidence and never proof."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from math import log2
from statistics import linear_regression
from typing import Literal

from fairdie_conformance.proofs.statement import Tally

DRIFT = 0.25
"""Bits per doubling that a bounded residual may move. Miscounting K by one moves it by 0.5."""

_SLOWING = 0.75
"""A tail's rate of decay must keep this share over a doubling. A power law's rate halves."""

Side = Literal["above", "below", "on both sides"]


def doublings(last: int) -> list[int]:
    """Return the three sizes on which a trend is judged."""
    return [last // 4, last // 2, last]


def require_bounded(tally: Tally, residuals: Mapping[int, float], side: Side, what: str) -> str:
    """Require that residuals, by size, do not drift away on that side. Return them as text."""
    slope = linear_regression([log2(size) for size in residuals], list(residuals.values())).slope
    drift = {"above": slope, "below": -slope, "on both sides": abs(slope)}[side]
    shown = " ".join(f"{value:.2f}" for value in residuals.values())
    tally.require(
        drift < DRIFT,
        f"the residual is bounded {side}",
        case=what,
        sizes=list(residuals),
        residuals=shown,
    )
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
