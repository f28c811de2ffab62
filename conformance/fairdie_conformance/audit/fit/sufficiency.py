"""Whether a capture is long enough for its order to be tested, and what would help if not."""

from collections.abc import Callable
from dataclasses import dataclass
from math import ceil, e, log2

import numpy as np

from fairdie_conformance.audit.fit.chain import MOST_CELLS, Chain, chain_of
from fairdie_conformance.audit.fit.evidence import best_fit_lengths, mixture_length
from fairdie_conformance.audit.fit.tables import cells, count, lagged
from fairdie_conformance.audit.fit.views import View
from fairdie_conformance.support.text import counted

# Data suffices when the next order's gain would show at these shares of the entropy and of
# log2(alphabet).
_OF_ENTROPY = 0.1
_OF_SIZE = 0.025


@dataclass(frozen=True)
class _Need:
    """A rough account of what the next order costs to learn, against what it may cost."""

    rows: int
    symbols: int
    overhead: float
    allowed: float

    def is_met(self, length: float) -> bool:
        learning = (self.symbols - 1) / 2 * log2(1 + e * length / (self.rows * self.symbols))
        return self.rows * (learning + 1) + self.overhead <= self.allowed * length

    def samples(self, at_least: int) -> int:
        length = float(at_least)
        while not self.is_met(length := length * 1.1):
            pass
        unit = 10 ** max(len(str(int(length))) - 2, 0)
        return int(ceil(length / unit) * unit)


def _allowed(entropy: float, alphabet: int) -> float:
    """Return the gain, in bits per sample, that must not stay hidden."""
    return min(_OF_ENTROPY * entropy, _OF_SIZE * log2(alphabet))


def hidden_gain(chain: Chain, whole: View, threshold: float) -> float | None:
    """Return the bits per sample that the next order could gain unseen; None if not counted."""
    if cells(chain, whole, whole.size) > MOST_CELLS:
        return None
    (table,) = count(chain, whole, [lagged(whole, [chain.order + 1])])
    rows = table[table.any(axis=-1)]
    learning = mixture_length(rows) - float(best_fit_lengths(rows).sum())
    return (learning + whole.cost + threshold) / chain.samples.length


def suffices(chain: Chain, hidden: float | None) -> bool:
    entropy = chain.bits / chain.samples.length
    return hidden is not None and hidden <= _allowed(entropy, chain.samples.alphabet)


def _flag(
    chain: Chain, symbols: int, entropy: float, overhead: float, fits: Callable[[int], bool]
) -> str | None:
    """Return a flag with which this capture would do. `fits` tells whether a lower order does."""
    length, alphabet = chain.samples.length, chain.samples.alphabet
    for bits in reversed(range(1, (symbols - 1).bit_length())):
        need = _Need(2 ** (bits * (chain.order + 1)), 2**bits, overhead, _allowed(bits, 2**bits))
        if need.is_met(length) and need.rows * need.symbols <= MOST_CELLS:
            return "--bits 0" if bits == 1 else f"--bits 0-{bits - 1}"
    for order in reversed(range(chain.order)):
        need = _Need(symbols ** (order + 1), symbols, overhead, _allowed(entropy, alphabet))
        if need.is_met(length) and need.rows * need.symbols <= MOST_CELLS:
            return f"--order {order}" if fits(order) else None
    return None


def shortage_text(chain: Chain, whole: View, threshold: float, fits: Callable[[int], bool]) -> str:
    """Say that the order cannot be tested, and about how many samples or which flag would do."""
    samples, symbols = chain.samples, whole.size
    seen = counted(samples.length, "sample")
    # Transitions seen only once stand for many more that have not been seen yet.
    sparse = np.count_nonzero(chain.counts == 1) * 20 > samples.length or not len(chain.counts)
    if not chain.bits and not sparse:
        return f"the {seen} have no entropy at order {chain.order}, so none can be tested"
    entropy = (chain_of(samples, 0) if sparse or not chain.bits else chain).bits / samples.length
    rows = symbols ** (chain.order + 1) if sparse else len(chain.counts)
    need = _Need(rows, symbols, whole.cost + threshold, _allowed(entropy, samples.alphabet))
    remedies = []
    if rows * symbols <= MOST_CELLS:
        remedies.append(f"about {need.samples(samples.length):,} samples would do")
    if flag := _flag(chain, symbols, entropy, threshold, fits):
        remedies.append(f"{flag} would do on this capture")
    advice = ", or ".join(remedies) or "try a longer capture with a lower --order, or fewer --bits"
    return (
        f"too little data: {seen} of {symbols:,} different symbols cannot tell order {chain.order} "
        f"from order {chain.order + 1}; {advice}"
    )
