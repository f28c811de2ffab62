"""Conditioners to bound, and their figures by a plain sum over all inputs."""

from collections import defaultdict
from fractions import Fraction
from itertools import product
from math import prod

import gmpy2
import numpy as np

from fairdie import Draw, Model
from fairdie_conformance.claims.source import parse_sources
from fairdie_conformance.gate.entropy.diagram import with_source
from fairdie_conformance.gate.entropy.program import from_table
from fairdie_conformance.gate.entropy.search import Search
from fairdie_conformance.subjects.tables import Answers


def parity(bits):
    return Draw(sum(bits) % 2, 2)


def not_all_equal(bits):
    return Draw(int(len(set(bits)) > 1), 2)


def von_neumann(bits):
    kept = [first for first, second in zip(bits[::2], bits[1::2], strict=False) if first != second]
    return word(kept)


def word(bits):
    return Draw(int("".join(map(str, bits)) or "0", 2), 2 ** len(bits))


def linear(rows):
    """Return the corrector whose output bits are the sums of the input's at each row's places."""
    return lambda bits: word([sum(bits[at] for at in row) % 2 for row in rows])


def xor_blocks(size, token=lambda bits, filled: filled):
    """Return a stream of parities that names its state, with `token` for its place in a block."""

    def answer(bits):
        *done, last = (sum(bits[at : at + size]) % 2 for at in range(0, len(bits) + 1, size))
        return {"output": word(done), "state": (token(bits, len(bits) % size), last)}

    return answer


def pair(draw):
    return (draw.value, draw.range) if isinstance(draw, Draw) else draw


def search_of(function, length, source, model=None):
    model = model or Model()
    draws = (pair(function(each)) for each in product(range(model.alphabet), repeat=length))
    table = Answers(*map(np.array, zip(*draws, strict=True)))
    program = from_table(table, model.alphabet, length)
    return Search(with_source(program, model), parse_sources(source, model))


def chances(function, length, source, state):
    """Return each draw's exact chance, by range. `state` is the source's, by its place in order."""
    alphabet, found = len(source[0]), defaultdict(lambda: defaultdict(Fraction))
    for symbols in product(range(alphabet), repeat=length):
        factors, current = [], state
        for symbol in symbols:
            factors.append(source[current][symbol])
            current = (current * alphabet + symbol) % len(source)
        value, size = pair(function(symbols))
        if size > 1 and (chance := prod(factors)):
            found[size][value] += chance
    return found


def flaws(by_range):
    """Return the three flaws from their definitions, to 200 bits."""
    with gmpy2.context(precision=200):
        least, entropy, size, distance = gmpy2.mpfr(1), 0, 0, Fraction(0)
        for span, values in by_range.items():
            mass = sum(values.values())
            shares = [gmpy2.mpq(each / mass) for each in values.values()]
            least = min(least, -gmpy2.log(max(shares)) / gmpy2.log(span))
            entropy -= gmpy2.mpq(mass) * sum(each * gmpy2.log(each) for each in shares)
            size += gmpy2.mpq(mass) * gmpy2.log(span)
            padded = [values.get(each, 0) for each in range(span)]
            distance += sum(abs(one - other) for one in padded for other in padded) / span
        shannon = 1 - entropy / size if size else 0
        return {"min-entropy": 1 - least, "shannon": shannon, "distance": gmpy2.mpq(distance)}
