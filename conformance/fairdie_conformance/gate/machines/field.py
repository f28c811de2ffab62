"""The random point at which rational functions are compared, and a bound on the work done there."""

from dataclasses import dataclass, field

from gmpy2 import is_prime, mpz

from fairdie_conformance.support.seeded import Seeded

PRIME_BITS = 192
"""Three machine words, which keep the chance of error below 2^-100 at the largest sizes."""
_PRIMALITY_ROUNDS = 100
"""A composite passes them all with a chance below 2^-200."""


class TooMuchWorkError(Exception):
    """A computation has used up its allowance."""


@dataclass
class Allowance:
    """Work is counted in multiplications, not seconds, so that a verdict never depends on time."""

    left: int

    def spend(self, work: int) -> None:
        self.left -= work
        if self.left < 0:
            raise TooMuchWorkError


@dataclass
class Point:
    """A random prime, and an independent random residue for any name that is asked for.

    The prime is random too, because a fixed one could divide every difference of counts.
    """

    seed: str
    prime: int = field(init=False)
    _values: dict[tuple[int | str, ...], int] = field(default_factory=dict)

    def __post_init__(self) -> None:
        random, least = Seeded(self.seed, "prime"), 2 ** (PRIME_BITS - 1)
        candidate = 0
        while not is_prime(candidate, _PRIMALITY_ROUNDS):
            candidate = least + random.below(least)
        self.prime = mpz(candidate)

    def value(self, *name: int | str) -> int:
        """Return the residue that goes by a name."""
        if name not in self._values:
            self._values[name] = mpz(Seeded(self.seed, *name).below(int(self.prime)))
        return self._values[name]

    def values(self, name: str, count: int) -> list[int]:
        """Return many residues under one name."""
        random = Seeded(self.seed, name)
        return [mpz(random.below(int(self.prime))) for _ in range(count)]


def error_bits(nodes: int, letters: int, marks: int) -> int:
    """Return b such that an automaton with a bias shows none with a chance below 2^-b.

    Two automata of n nodes that differ do so on a word of fewer than 2n marks. There, the
    difference is a fraction whose numerator is a polynomial with integer coefficients, of degree
    at most n for each mark and n for the end. It vanishes in only two ways:

    - The prime divides all its coefficients. The lowest is a difference of counts, at most
      letters^degree, so at most degree * log2(letters) / (PRIME_BITS - 1) primes of our size do,
      out of more than 2^(PRIME_BITS - 1) / PRIME_BITS.
    - The point is a root, with a chance of at most degree / prime (Schwartz and Zippel).

    A proof first tries a shortcut, whose polynomials are no larger, so both count twice. Beside
    that, each vector that is tested against a span has a checksum, which may fail to show it
    to be new, with a chance of 1 / prime. That holds for a lumped automaton's vectors too, and
    for the test of the lumping.
    """
    degree = 2 * nodes * nodes + 1  # The 1 is for the weight of the start.
    ways = 2 * (degree * 2 * letters.bit_length() + degree) + 2 * (2 * nodes * marks + 1)
    return PRIME_BITS - 1 - ways.bit_length()
