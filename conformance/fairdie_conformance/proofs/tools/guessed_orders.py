"""The order estimate on long sampled inputs, and what it does to the size of their classes."""

from dataclasses import dataclass
from fractions import Fraction
from math import log2

import numpy as np

from fairdie.model import Symbols
from fairdie_conformance.proofs.tools.many_types import at_order, fitted_lengths, log_sizes
from fairdie_conformance.proofs.tools.ranges import Sample
from fairdie_conformance.proofs.tools.walks import of_length

_SPARE_ORDERS = 2
"""How many orders above the true one compete."""


@dataclass(frozen=True)
class Guesses:
    """The estimated order of each input."""

    orders: list[int]
    gap: float
    """The mean distance between log |T| at the estimated order and at the true one."""
    first: Symbols
    first_output: float
    """log |T| of the `first` input, at its estimated order."""


def guessed(sample: Sample, length: int, number: int, beta: Fraction) -> Guesses:
    """Estimate the order of `number` inputs of one length."""
    model = sample.source.model
    walks = of_length(sample, model.order + _SPARE_ORDERS, number, length)
    by_order = [at_order(walks.types, order) for order in range(model.order + _SPARE_ORDERS + 1)]
    scores = [
        fitted_lengths(types) + float(beta) * model.alphabet**order * log2(length)
        for order, types in enumerate(by_order)
    ]
    orders = np.argmin(scores, axis=0)
    sizes = np.array([log_sizes(types) for types in by_order])  # Axes: order, input.
    outputs = sizes[orders, np.arange(number)]
    gap = float(abs(outputs - sizes[model.order]).mean())
    return Guesses(orders.tolist(), gap, walks.kept()[0], float(outputs[0]))
