"""No check of an audit refutes a sound source, in 1,000 seeded runs. Run with `tox -e seeds`."""

import numpy as np
import pytest

from tests.conformance.audit import sources
from tests.conformance.audit.sources import fitted, refuted


def random_chain(alphabet, order, length, seed):
    """Draw the transition probabilities too, some of them near 0."""
    weights = sources.coins(alphabet ** (order + 1), seed, "weights").reshape(-1, alphabet) ** 2
    return sources.markov(weights / weights.sum(axis=1, keepdims=True), length, seed)


# The samples for a seed, the claimed order and the alphabet.
SOUND = {
    "a million fair bits": (lambda seed: sources.bits(0.5, 10**6, seed), 0, 2),
    "rare ones": (lambda seed: sources.bits(0.005, 200_000, seed), 0, 2),
    "sticky bits": (lambda seed: sources.sticky(0.01, 200_000, seed), 1, 2),
    "alternating bits": (lambda seed: sources.sticky(0.97, 100_000, seed), 1, 2),
    "bits of order 4": (lambda seed: random_chain(2, 4, 100_000, seed), 4, 2),
    "bits of order 1, claimed as 3": (lambda seed: sources.sticky(0.3, 20_000, seed), 3, 2),
    "a die of order 1": (lambda seed: random_chain(6, 1, 30_000, seed), 1, 6),
    "a timer's jitter": (lambda seed: np.rint(5000 + 4 * sources.normal(50_000, seed)), 0, 65_536),
    "a converter": (lambda seed: np.rint(2048 + 200 * sources.normal(50_000, seed)), 0, 4096),
    "few bytes": (lambda seed: sources.uniform(256, 20_000, seed), 0, 256),
}


@pytest.mark.parametrize("seed", range(100))
@pytest.mark.parametrize("name", SOUND)
def test_a_sound_source_is_never_refuted(name, seed):
    source, order, alphabet = SOUND[name]
    assert not refuted(fitted(source(f"{name} {seed}"), order, alphabet))
