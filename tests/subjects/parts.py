"""What the subjects are built from, and the record that describes one."""

from dataclasses import dataclass
from math import comb

from fairdie import Draw, Model, Target
from fairdie_conformance.arithmetic import fast

POW2 = Target("pow2")


@dataclass(frozen=True)
class Subject:
    """A faulty subject fails `level` for `reason`, first at `length`; a sound one reaches it.

    `flag` marks published cases that must catch a faulty subject, if its claim is `published`.
    """

    function: object
    level: str
    keys: dict
    reason: str | None = None
    length: int | None = None
    flag: str | None = None
    published: bool = True

    def __str__(self):
        return self.function.__name__


def pairs(bits):
    return list(zip(bits[::2], bits[1::2], strict=False))


def von_neumann(bits):
    return [first for first, second in pairs(bits) if first != second]


def peres(bits):
    if len(bits) < 2:
        return []
    xors = [first ^ second for first, second in pairs(bits)]
    return von_neumann(bits) + peres(xors) + peres([a for a, b in pairs(bits) if a == b])


def binary_rank(bits, binomial=comb):
    """Return the lex rank and the class size by the textbook sum of binomials."""
    ones, rank = sum(bits), 0
    size = binomial(len(bits), ones)
    for left, bit in zip(range(len(bits) - 1, -1, -1), bits, strict=True):
        if bit:
            rank += binomial(left, ones)
            ones -= 1
    return rank, size


def ranked(symbols, *model):
    draw = fast.e1(symbols, Model(*model))
    return draw.value, draw.range


def elias(rank, size):
    """Split by the bits of the size, largest first. A rank past the end gives no output."""
    while size:
        block = 1 << size.bit_length() - 1
        if rank < block:
            return Draw(rank, block)
        rank, size = rank - block, size - block
    return Draw(0, 1)


def bits_of(draw):
    return format(draw.value + draw.range, "b")[1:]
