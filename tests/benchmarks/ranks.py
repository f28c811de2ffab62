"""The fast arithmetic."""

from functools import partial
from math import comb

import fairdie
from fairdie import Model, Target
from fairdie_conformance.arithmetic import fast
from fairdie_conformance.support.seeded import Seeded
from tests.benchmarks.timing import ratio


def usual_rank(bits):
    left, ones, rank = len(bits), sum(bits), 0
    size = comb(left, ones)
    for bit in bits:
        with_zero = size * (left - ones) // left
        rank, size = (rank + with_zero, size - with_zero) if bit else (rank, with_zero)
        left, ones = left - 1, ones - bit
    return rank


def rows(folder):
    million = Seeded("benchmark").symbols(2, 10**6)
    bits, block = million[:131_072], million[:4096]
    assert usual_rank(bits) == fast.rank(bits, Model())
    memoryless = partial(fast.rank, bits, Model())
    yield (
        "rank, n = 131,072: against the usual loop",
        ratio(partial(usual_rank, bits), memoryless),
        ">=",
        10,
    )
    sizes = (partial(fast.rank, million[:n], Model()) for n in (10**6, 10**5))
    yield "rank: n = 10^6 against 10^5", ratio(*sizes), "<=", 25
    with_memory = partial(fast.rank, bits, Model(2, 1))
    yield "rank, n = 131,072: order 1 against order 0", ratio(with_memory, memoryless), "<=", 3
    engines = (partial(each.e2, block, Model(2, 4), Target()) for each in (fairdie, fast))
    yield "E2, order 4, n = 4096: against the slim reference", ratio(*engines), ">=", 30
    engines = (partial(each.g2, block, Model(2, 1), 2**256) for each in (fairdie, fast))
    yield "G2, order 1, M = 2^256: against the slim reference", ratio(*engines), ">=", 5
