"""The one source of a yield, and the figures that depend on it alone."""

import numpy as np
from numpy.typing import NDArray

from fairdie import MarkovSource, Model
from fairdie_conformance.claims.source import parse_sources, states
from fairdie_conformance.support.errors import InputError

Floats = NDArray[np.float64]

TRANSITIONS = 256  # Each is a digit of every class's key.


def parse_source(text: str, model: Model) -> MarkovSource:
    """Read a source as `parse_sources` does, and refuse one that stands for many."""
    if model.alphabet ** (model.order + 1) > TRANSITIONS:
        raise InputError(f"alphabet^(order + 1) is past the limit of {TRANSITIONS} for a yield")
    sources = parse_sources(text, model)
    if sources.parameters:
        raise InputError("a yield is that of one source, so give numbers in place of intervals")
    rows = (list(row.low) for row in sources.rows)
    return MarkovSource(model, dict(zip(states(model), rows, strict=True)))


def emissions(source: MarkovSource) -> Floats:
    """Return the probability of each symbol (column) in each state (row)."""
    return np.array([source.rows[state] for state in states(source.model)], dtype=float)


def _moves(source: MarkovSource) -> Floats:
    rows = emissions(source)
    moves = np.zeros((len(rows), len(rows)))
    for (state, symbol), probability in np.ndenumerate(rows):
        moves[state, (state * source.model.alphabet + symbol) % len(rows)] += probability
    return moves


def stationary(source: MarkovSource) -> Floats:
    """Return the long-run share of each state.

    States are eliminated one by one without subtracting, because a general solver loses every
    digit on a source that is nearly stuck.
    """
    moves = _moves(source)
    for last in range(len(moves) - 1, 0, -1):
        moves[:last, last] /= moves[last, :last].sum()
        moves[:last, :last] += np.outer(moves[:last, last], moves[last, :last])
    shares = np.ones(len(moves))
    for state in range(1, len(moves)):
        shares[state] = shares[:state] @ moves[:state, state]
    return shares / float(shares.sum())


def initial(source: MarkovSource) -> Floats:
    """Return the distribution of the initial state: the stationary one, if it is unknown."""
    if source.model.state == "unknown":
        return stationary(source)
    return np.array([state == source.model.state for state in states(source.model)], dtype=float)


def setup_length(model: Model) -> int:
    """Return how many symbols only set the state."""
    return model.order if model.state == "unknown" else 0


def _entropies(distributions: Floats) -> Floats:
    bits = np.log2(distributions, where=distributions > 0, out=np.zeros_like(distributions))
    return np.asarray(-(distributions * bits).sum(axis=-1))


def entropy_rate(source: MarkovSource) -> float:
    """Return the long-run entropy in bits per symbol."""
    return float(stationary(source) @ _entropies(emissions(source)))


def block_entropy(source: MarkovSource, length: int) -> float:
    """Return H(X^n) in bits, which no generator's expected output exceeds."""
    shares, spent = initial(source), min(length, setup_length(source.model))
    total = float(_entropies(shares.reshape(source.model.alphabet**spent, -1).sum(axis=1)))
    moves, per_state = _moves(source), _entropies(emissions(source))
    for _ in range(length - spent):
        total += float(shares @ per_state)
        shares = shares @ moves
    return total
