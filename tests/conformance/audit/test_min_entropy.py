"""The min-entropy of raw samples, against every path and many sources."""

from itertools import product
from math import log2, prod

import pytest

from fairdie import Model
from fairdie_conformance.audit import min_entropy
from fairdie_conformance.audit.fit.chain import chain_of
from fairdie_conformance.audit.model import fitted_model
from fairdie_conformance.audit.samples import stored
from fairdie_conformance.claims.source import parse_sources
from tests.conformance.audit.sources import SECOND_ORDER, bits, markov, sticky

DIE = [[0.2, 0.7, 0.1], [0.3, 0.1, 0.6], [0.4, 0.3, 0.3]]


def bounded(symbols, alphabet, order, block):
    with stored([symbols], alphabet) as samples:
        chain = chain_of(samples, order)
        sources = parse_sources(fitted_model(chain).intervals, Model(alphabet, order))
        return min_entropy.raw_min_entropy(chain, block), sources.rows


def corners(row):
    """Yield the distributions that have one chance at its highest and another at its lowest."""
    size = len(row.low)
    for top, bottom in product(range(size), repeat=2):
        if top != bottom:
            chances = [1 - row.high[top] - row.low[bottom]] * size
            chances[top], chances[bottom] = row.high[top], row.low[bottom]
            yield list(map(float, chances))


def by_brute_force(rows, length):
    alphabet, best = len(rows[0].low), 0
    for first, path in product(range(len(rows)), product(range(alphabet), repeat=length)):
        exits, state = [[] for _ in rows], first
        for symbol in path:
            exits[state].append(symbol)
            state = (state * alphabet + symbol) % len(rows)
        chances = (
            max(prod(corner[each] for each in taken) for corner in corners(row))
            for row, taken in zip(rows, exits, strict=True)
        )
        best = max(best, prod(chances))
    return -log2(best)


@pytest.mark.parametrize(
    ("symbols", "alphabet", "order", "block"),
    [
        (bits(0.3, 9000), 2, 0, 7),
        (sticky(0.8, 9000), 2, 1, 7),
        (markov(SECOND_ORDER, 9000), 2, 2, 7),
        (markov([[0.4, 0.6], [0.1, 0.9], [0.5, 0.5], [0.8, 0.2]], 9000), 2, 2, 8),
        (markov(DIE, 9000), 3, 1, 5),
    ],
    ids=["biased", "alternating", "order 2", "a cycle", "a die"],
)
def test_the_figures_are_those_of_the_worst_source_and_path(symbols, alphabet, order, block):
    found, rows = bounded(symbols, alphabet, order, block)
    for figure, length in ((found.per_sample, 1), (found.per_block, block)):
        assert 0 <= by_brute_force(rows, length) - figure < 2e-6


def test_a_long_block_is_bounded_from_shorter_ones(monkeypatch):
    symbols = markov(DIE, 9000)
    exact = bounded(symbols, 3, 1, 103)[0]
    monkeypatch.setattr(min_entropy, "_MOST_STEPS", 20)
    assert 103 * exact.per_sample < bounded(symbols, 3, 1, 103)[0].per_block < exact.per_block


def test_a_state_that_was_never_seen_has_no_entropy():
    found, _ = bounded(bits(0.5, 5000), 3, 1, 9)
    assert (found.per_sample, found.per_block, found.state, found.visits) == (0, 0, "2", 0)
