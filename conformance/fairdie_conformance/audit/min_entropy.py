"""The least min-entropy of the raw samples, over all the sources within the fitted intervals.

No such source gives a path more than the product of the upper ends along it. So the likeliest path
under the upper ends, from any state, bounds every source from every state.
"""

from math import floor

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.audit.fit.chain import Chain
from fairdie_conformance.audit.model import full_intervals
from fairdie_conformance.claims.spelling import spell_symbols
from fairdie_conformance.reports.capture import RawMinEntropy
from fairdie_conformance.reports.capture_tables import rounded_outward

# No capture of a usual size visits every state of a larger table, so its figure would be 0.
_MOST_TRANSITIONS = 2**20
# A path is followed for this many steps, or this many transitions in all: about half a second.
_MOST_STEPS = 2**13
_MOST_WORK = 2**27
# Each logarithm and each sum is off by at most a few parts in 2^53, and a path has 2^13 of them.
_ROUNDING = 1e-10
_PLACES = 6


def _upper_ends(chain: Chain) -> Array:
    """Return the greatest chance of each symbol in each state, as the intervals are shown."""
    lows, highs = full_intervals(chain)
    pairs, places = np.unique(lows + 1j * highs, return_inverse=True)
    shown = np.array([list(map(float, rounded_outward(each.real, each.imag))) for each in pairs])
    ends: Array = shown[places.ravel(), 1].reshape(highs.shape)
    return ends


def least_surprises(costs: Array, steps: int) -> list[float]:
    """Return the least cost of a path of each length up to `steps`. Axes: state, symbol."""
    states, alphabet = costs.shape
    ending, least = np.zeros(states), [0.0]
    for _ in range(steps):
        # A transition leads to the state that is its own number, less its oldest symbol.
        ending = (ending[:, None] + costs).reshape(alphabet, states).min(axis=0)
        least.append(float(ending.min()))
    return least


def _rounded_down(bits: float) -> float:
    return float(floor(bits * (1 - _ROUNDING) * 10**_PLACES) / 10**_PLACES)


def raw_min_entropy(chain: Chain, block: int | None) -> RawMinEntropy | None:
    """Bound one sample and, if `block` is given, that many in a row."""
    alphabet = chain.samples.alphabet
    if alphabet ** (chain.order + 1) > _MOST_TRANSITIONS:
        return None
    costs = np.abs(np.log2(_upper_ends(chain)))
    state, symbol = divmod(int(costs.argmin()), alphabet)
    per_block = None
    if block:
        steps = min(block, _MOST_STEPS, _MOST_WORK // costs.size)
        least = least_surprises(costs, steps)
        # A longer block is cut into stretches, and each may begin in its own worst state.
        per_block = _rounded_down(block // steps * least[steps] + least[block % steps])
    return RawMinEntropy(
        per_sample=_rounded_down(float(costs.min())),
        state=spell_symbols(chain.symbols_of(state), alphabet) if chain.order else "",
        symbol=symbol,
        visits=int(chain.visits[chain.states == state].sum()),
        block=block,
        per_block=per_block,
    )
