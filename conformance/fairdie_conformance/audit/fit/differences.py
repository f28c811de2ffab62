"""Rivals that look at the differences between wide samples, as of a timer or a slow converter."""

from collections.abc import Iterator
from functools import partial
from math import expm1, log, log2

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.audit.fit.chain import Chain
from fairdie_conformance.audit.fit.evidence import Evidence, mixture_length
from fairdie_conformance.audit.fit.intervals import transition_intervals

_DEGREES = {1: "differences", 2: "second differences"}
_STAKES = [2.0**power for power in range(-6, 4)]
RIVALS = len(_DEGREES) + 1


def _difference_code(chain: Chain, degree: int) -> float:
    """Return the saving of a code for differences, from which the samples can be recovered."""
    samples = chain.samples
    counts = np.zeros(samples.alphabet, np.int64)
    for start, stop in chain.spans():
        steps: Array = np.diff(samples.read(start - degree, stop).astype(np.int32), degree)
        counts += np.bincount(steps % samples.alphabet, minlength=samples.alphabet)
    return chain.bits - mixture_length(counts)


def _doubles(chain: Chain, choice: float, risk: float, noun: str) -> Evidence:
    """Weigh how often independent samples equal the one before, as when one is read twice.

    If h such events have chances that sum to c, then exp(s h - (e^s - 1) c) has mean at most 1 for
    any stake s. The sum is only known to lie between two ends, so the less favourable one is taken.
    """
    samples = chain.samples
    hits = samples.length - 1 - samples.changes()
    lows, highs = transition_intervals(chain, risk)
    # The last sample is followed by none, which takes at most 1 from the sum.
    least, most = max(float(lows @ chain.counts) - 1, 0), float(highs @ chain.counts)
    bets = [stake * hits - expm1(stake) * most for stake in _STAKES]
    bets += [-stake * hits - expm1(-stake) * least for stake in _STAKES]
    usual = float((chain.counts / samples.length) @ chain.counts)
    text = f"{hits:,} {noun}s equal the one before, where about {usual:,.0f} should"
    return Evidence(max(bets) / log(2) - log2(len(bets)) - choice, lambda: text, 1)


def rivals(chain: Chain, choice: float, risk: float, noun: str) -> Iterator[Evidence]:
    """Yield evidence, less `choice` bits. It may rest on intervals that miss with chance `risk`."""
    for degree, name in _DEGREES.items():
        if degree > chain.order:
            describe = partial("the {} of the {}s follow a pattern".format, name, noun)
            yield Evidence(_difference_code(chain, degree) - choice, describe, degree)
    if not chain.order:
        yield _doubles(chain, choice, risk, noun)
