"""A source as a user writes it, and the figures that depend on the source alone."""

from fractions import Fraction
from itertools import product

import numpy as np
from numpy.typing import NDArray

from fairdie import MarkovSource, Model
from fairdie.model import Symbols
from fairdie_conformance.claims.spelling import parse_fraction
from fairdie_conformance.support.errors import InputError
from fairdie_conformance.support.text import counted, shortened

Floats = NDArray[np.float64]

TRANSITIONS = 256


def states(model: Model) -> list[Symbols]:
    """List the states in counting order, which is also the order of every array here."""
    return list(product(range(model.alphabet), repeat=model.order))


def _row(text: str, alphabet: int) -> list[Fraction]:
    weights = [parse_fraction("each part of a source", each) for each in text.split(":")]
    if alphabet == 2 and len(weights) == 1:
        weights.insert(0, 1 - weights[0])
    if len(weights) != alphabet:
        raise InputError(
            f"a row of the source needs {alphabet} weights with colons between, "
            f"not {shortened(text)!r}"
        )
    if min(weights) <= 0:
        raise InputError(
            f"every symbol must have a probability above 0 and below 1, unlike {shortened(text)!r}"
        )
    return [weight / sum(weights) for weight in weights]


def parse_source(text: str, model: Model) -> MarkovSource:
    """Read `fair`, one row for all states, or a row per state with commas between.

    A row is a weight per symbol, such as 1:2:3. For bits it may be the probability of a 1.
    """
    if model.alphabet ** (model.order + 1) > TRANSITIONS:
        raise InputError(f"alphabet^(order + 1) is past the limit of {TRANSITIONS} for a yield")
    spelled = ":".join("1" * model.alphabet) if text == "fair" else text
    rows, names = [_row(each, model.alphabet) for each in spelled.split(",")], states(model)
    if len(rows) not in (1, len(names)):
        raise InputError(
            f"the source has {len(rows)} rows, but order {model.order} has "
            f"{counted(len(names), 'state')}; commas part states, and colons part symbols"
        )
    return MarkovSource(model, {name: rows[at % len(rows)] for at, name in enumerate(names)})


def free_parameters(model: Model) -> int:
    """Return the paper's K."""
    return (model.alphabet - 1) * len(states(model))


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
