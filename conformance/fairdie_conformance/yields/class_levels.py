"""Every type class of one length after another, as arrays.

A class of length n + 1 is the union of shorter classes with a symbol appended, so its size is a
sum of their sizes. Reducing that sum modulo M gives what G1 leaves undecided (Lemmas 6 and 8).
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fairdie import MarkovSource, Model
from fairdie_conformance.yields.source import Floats, emissions, initial, setup_length

Integers = NDArray[np.object_]


@dataclass(frozen=True)
class Level:
    """For each class of one length: a count of members, and log2 of one member's probability."""

    length: int
    counts: Integers
    log_probabilities: Floats


def logarithms(counts: Integers) -> Floats:
    """Return log2 of integers that may be too large for a float."""
    return np.fromiter(map(math.log2, counts), float, len(counts))


def _key_span(model: Model, longest: int) -> int:
    span: int = (longest + 1) ** (model.alphabet ** (model.order + 1) - 1)
    return span * int(model.alphabet ** (2 * model.order))


def has_long_keys(model: Model, longest: int) -> bool:
    """Tell whether the keys that name classes outgrow a machine integer."""
    return _key_span(model, longest) >= 2**63


def levels(source: MarkovSource, longest: int, modulus: int | None = None) -> Iterator[Level]:
    """Yield the classes of each length up to `longest`, from the first at which the state is known.

    With a `modulus`, counts are reduced by it, and a class whose count is 0 is left out.
    """
    model, log_emissions, shares = source.model, np.log2(emissions(source)), initial(source)
    key_type: Any = object if has_long_keys(model, longest) else np.int64
    # A key's digits are the final state, the transition counts and the initial state. The length
    # implies the count of the first transition. With the final state on top, appending a symbol
    # keeps long runs of keys in order, and a stable sort only has to merge them.
    state_count = len(shares)
    sources = np.arange(state_count).reshape(-1, 1)
    destinations = np.arange(log_emissions.size).reshape(log_emissions.shape) % state_count
    places = [0, *(state_count * (longest + 1) ** at for at in range(log_emissions.size - 1))]
    top = _key_span(model, longest) // state_count
    steps = np.array(places, key_type).reshape(log_emissions.shape)
    steps += (destinations - sources).astype(key_type) * top

    (ends,) = np.nonzero(shares)
    keys = ends.astype(key_type) * (top + 1)
    level = Level(setup_length(model), np.ones(len(ends), object), np.log2(shares[ends]))
    while level.length < longest:
        yield level
        extended = (keys + steps.T[:, ends]).ravel()
        order = np.argsort(extended, kind="stable")
        extended = extended[order]
        (firsts,) = np.nonzero(np.append(True, extended[1:] != extended[:-1]))
        counts = np.add.reduceat(level.counts[order % len(keys)], firsts)
        if modulus:
            counts %= modulus
            kept = counts.astype(bool)
            counts, firsts = counts[kept], firsts[kept]
        appended, parents = np.divmod(order[firsts], len(keys))
        made = ends[parents], appended
        keys, ends = extended[firsts], destinations[made]
        level = Level(
            level.length + 1, counts, level.log_probabilities[parents] + log_emissions[made]
        )
    if level.length == longest:
        yield level
