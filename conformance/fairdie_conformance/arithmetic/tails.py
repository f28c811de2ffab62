"""A tail bound that holds at any sample size."""

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array


def surprises(trials: Array, hits: Array, expected_hits: Array, expected_misses: Array) -> Array:
    """Return for each count an s such that one this far to one side has chance at most exp(-s).

    This is Hoeffding's bound in its relative-entropy form. It holds for independent trials whose
    chances differ, also if each scores anywhere from 0 to 1. The expected misses are passed apart
    from the hits so that neither is lost to rounding when the other is nearly everything.
    """
    total = np.zeros(len(trials))
    for seen, expected in ((hits, expected_hits), (trials - hits, expected_misses)):
        some = seen > 0
        with np.errstate(divide="ignore"):
            total[some] += seen[some] * (np.log(seen[some]) - np.log(expected[some]))
    return total


def surprise(trials: int, hits: float, expected_hits: float, expected_misses: float) -> float:
    """Return the surprise of one count."""
    return float(
        surprises(*np.array([[trials], [hits], [expected_hits], [expected_misses]], float))[0]
    )
