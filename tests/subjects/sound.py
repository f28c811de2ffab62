"""Small correct implementations with unusual conventions, and the level that each reaches."""

from fractions import Fraction
from math import gcd

import fairdie
from fairdie import Draw, Model, Target, Word
from fairdie_conformance.arithmetic import fast, targets
from tests.subjects import parts
from tests.subjects.parts import POW2, Subject, binary_rank, bits_of, elias, pairs, ranked

SOUND = []


def sound(level, **keys):
    def register(function):
        SOUND.append(Subject(function, level, keys))
        return function

    return register


sound("uniform")(parts.peres)


@sound("uniform")
def opposite_bit(bits):
    return [1 - bit for bit in parts.von_neumann(bits)]


@sound("uniform")
def last_bits_thrown_away(bits):
    output = parts.peres(bits)
    return output[: len(output) // 3 * 3]


@sound("uniform")
def last_pair_held_back(bits):
    return parts.von_neumann(bits[:-2])


@sound("uniform", alphabet=6)
def compares_pairs_of_dice(faces):
    return [int(first < second) for first, second in pairs(faces) if first != second]


@sound("uniform", order=1)
def von_neumann_on_each_states_exits(bits):
    exits = [
        [bit for before, bit in zip([0, *bits], bits, strict=False) if before == s] for s in (0, 1)
    ]
    # The last exit from every state but the final one is tied to the others, so it is left out.
    kept = [each if state == bits[-1] else each[:-1] for state, each in enumerate(exits)]
    return parts.von_neumann(kept[0]) + parts.von_neumann(kept[1])


@sound("uniform")
def order_higher_than_needed(bits):
    return elias(*ranked(bits, 2, 1))


@sound("exact")
def textbook_elias(bits):
    return bits_of(elias(*binary_rank(bits)))


@sound("optimal")
def least_significant_digit_first(bits):
    return bits_of(elias(*ranked(bits)))[::-1]


@sound("optimal", order=1, state="unknown")
def scrambled_numbering(bits):
    rank, size = ranked(bits, 2, 1, "unknown")
    step = next(each for each in range(size * 5 // 8 + 1, 2 * size + 2) if gcd(each, size) == 1)
    return elias((rank * step + 7) % size, size)


@sound("optimal")
def smallest_block_first(bits):
    rank, size = ranked(bits)
    while rank >= (block := size & -size):
        rank, size = rank - block, size - block
    return Draw(rank, block)


@sound("optimal", alphabet=3, target="all")
def hex_answers_counting_down(symbols):
    rank, size = ranked(symbols, 3)
    return f" {size - 1 - rank:#x}\t{size:#X} \r"


@sound("optimal", target="1,3,4")
def beats_greedy_on_a_listed_target(bits):
    rank, size = ranked(bits)
    if size % 4 == 2 and size - rank <= 6 <= size:
        return Draw(rank % 3, 3)
    return targets.narrow(Draw(rank, size), Target("1,3,4"))


@sound("uniform", kind="vfr", range=2)
def von_neumann_stops_at_its_first_bit(bits):
    return next(((a, 2 * at + 2) for at, (a, b) in enumerate(pairs(bits)) if a != b), None)


@sound("uniform", kind="vfr", range="2^1")
def waits_for_a_block_of_256(bits):
    output = parts.von_neumann(bits[:256])
    return (output[0], 256) if output and len(bits) >= 256 else None


@sound("optimal", kind="vfr", range=6, order=1)
def die_on_complemented_input(bits):
    return fast.g2([1 - bit for bit in bits], Model(2, 1, [1]), 6)


@sound("optimal", kind="vfr", range="2^64+13")
def wide_value_counting_down(bits):
    word = fast.g2(bits, Model(), 2**64 + 13)
    return word and Word(2**64 + 12 - word.value, word.consumed)


@sound("near-uniform", kind="twice-universal")
def twice_universal_in_colex(bits):
    return fairdie.twice_universal(bits, ordering="colex")


@sound("near-uniform", kind="plug-in")
def plug_in_in_colex(bits):
    return fast.plug_in(bits, 2, POW2, "colex", Fraction(1, 2))
