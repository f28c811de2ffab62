"""Small wrong implementations. Each names the level that it fails, why, and where first."""

from fractions import Fraction
from hashlib import sha256
from itertools import count, pairwise
from math import comb, factorial, prod

import fairdie
from fairdie import Draw, Model, Target, Word
from fairdie_conformance.arithmetic import fast
from tests.subjects.parts import (
    POW2,
    Subject,
    binary_rank,
    bits_of,
    elias,
    pairs,
    peres,
    ranked,
    von_neumann,
)

FAULTY = []
DIE = {"kind": "vfr", "range": 3}
WIDE = {"kind": "vfr", "range": "2^128"}


def faulty(level, reason, length, flag=None, published=True, **keys):
    def register(function):
        FAULTY.append(Subject(function, level, keys, reason, length, flag, published))
        return function

    return register


@faulty("uniform", "unbalanced", 3)
def overlapping_pairs(bits):
    return [first for first, second in pairwise(bits) if first != second]


@faulty("uniform", "unbalanced", 2, "table")
def xor_of_pairs(bits):
    return [first ^ second for first, second in pairs(bits)]


@faulty("uniform", "unbalanced", 2, "leading-zeros")
def leading_zeros_lost(bits):
    return bits_of(elias(*ranked(bits))).lstrip("0")


@faulty("uniform", "unbalanced", 2)
def last_byte_padded(bits):
    output = von_neumann(bits)
    return output + [0] * (-len(output) % 8)


@faulty("uniform", "unbalanced", 3, "last-rank")
def rank_modulo_a_power_of_two(bits):
    rank, size = ranked(bits)
    block = 1 << size.bit_length() - 1
    return Draw(rank % block, block)


@faulty("uniform", "unbalanced", 1, "class-of-one", alphabet=6)
def die_faces_cut_into_bits(faces):
    return "".join(format(face, "02b") if face < 4 else str(face - 4) for face in faces)


@faulty("uniform", "unbalanced", 1, alphabet=6)
def die_modulo_two(faces):
    return [face % 2 for face in faces]


@faulty("uniform", "unbalanced", 2, "first-rank")
def rank_counts_from_one(bits):
    rank, size = ranked(bits)
    return elias(rank + 1, size)


@faulty("uniform", "unbalanced", 3)
def binomial_off_by_one(bits):
    rank, _ = binary_rank(bits, lambda n, k: comb(max(n - 1, min(n, 1)), k))
    return elias(rank, comb(len(bits), sum(bits)))


@faulty("uniform", "unbalanced", 3, "block-boundary")
def block_boundary_inclusive(bits):
    rank, size = ranked(bits)
    block = 1 << size.bit_length() - 1
    return Draw(rank % block, block) if rank <= block else elias(rank, size)


@faulty("uniform", "unbalanced", 8)
def eager_peres(bits):
    """Peres's extractor as a stream: each level hands on its bits the moment that it has them.

    Peres's own emits all of one level before the next. This interleaving looks harmless, and keeps
    zeros and ones balanced, but the position of a bit then depends on the bits around it.
    """
    output = []
    waiting = {}

    def feed(level, bit):
        if level not in waiting:
            waiting[level] = bit
            return
        first = waiting.pop(level)
        if first != bit:
            output.append(first)
        feed(level + "x", first ^ bit)
        if first == bit:
            feed(level + "e", bit)

    for bit in bits:
        feed("", bit)
    return output


@faulty("uniform", "unbalanced", 3)
def odd_bit_passed_through(bits):
    return von_neumann(bits) + bits[len(bits) // 2 * 2 :] * (len(bits) > 1)


@faulty("uniform", "unbalanced", 1)
def hash_of_the_input(bits):
    return format(sha256(bytes(bits)).digest()[0], "08b")


@faulty("optimal", "low-yield", 2)
def silent(bits):
    return []


@faulty("uniform", "out-of-range", 3)
def range_outside_the_target(bits):
    return Draw(*ranked(bits))


_calls = count()


@faulty("uniform", "not-repeatable", 2)
def flips_on_every_third_line(bits):
    flip = next(_calls) % 3 == 0
    return [bit ^ flip for bit in von_neumann(bits)]


@faulty("uniform", "unbalanced", 2, order=1)
def order_too_low(bits):
    return elias(*ranked(bits))


@faulty("uniform", "unbalanced", 2, "cofactor", order=1)
def cofactor_left_out(bits):
    counts = dict(fairdie.type_of(bits, Model(2, 1)).counts)
    exits = (counts.get((state, 0), 0) + counts.get((state, 1), 0) for state in (0, 1))
    size = prod(map(factorial, exits)) // prod(map(factorial, counts.values()))
    return elias(ranked(bits, 2, 1)[0], size)


@faulty("uniform", "unbalanced", 3, "initial-state", order=1, state="1")
def wrong_initial_state(bits):
    return elias(*ranked(bits, 2, 1, [0]))


@faulty("uniform", "unbalanced", 4, order=2, state="01")
def initial_state_reversed(bits):
    return elias(*ranked(bits, 2, 2, [1, 0]))


@faulty("uniform", "unbalanced", 3, "unknown-state", order=1, state="unknown")
def unknown_state_taken_as_zero(bits):
    return elias(*ranked(bits, 2, 1))


@faulty("uniform", "unbalanced", 8, order=1)
def state_reset_between_blocks(bits):
    blocks = (bits[at : at + 4] for at in range(0, len(bits) - 3, 4))
    return "".join(bits_of(elias(*ranked(block, 2, 1))) for block in blocks)


@faulty("optimal", "low-yield", 4, "unvisited-states", order=2)
def gives_up_on_unvisited_states(bits):
    visited = {step[:-1] for step, _ in fairdie.type_of(bits, Model(2, 2)).counts}
    return elias(*ranked(bits, 2, 2)) if len(visited) == 4 else None


@faulty("optimal", "low-yield", 4)
def only_the_largest_block(bits):
    rank, size = ranked(bits)
    return elias(rank, 1 << size.bit_length() - 1)


@faulty("optimal", "low-yield", 5)
def peres_claimed_optimal(bits):
    return peres(bits)


@faulty("exact", "differs", 2)
def colex_claimed_as_lex(bits):
    return elias(*ranked(bits[::-1]))


@faulty("uniform", "overfull", 128, "near-2^64", lengths=128)
def rank_in_doubles(bits):
    rank, size = ranked(bits)
    return elias(int(float(rank)), size)


@faulty("uniform", "overfull", 128, "near-2^53", lengths=128)
def sums_of_doubles(bits):
    rank, size = binary_rank(bits, lambda n, k: float(comb(n, k)))
    return elias(int(rank), int(size))


@faulty("optimal", "wrong-block", 128, "near-2^64", lengths=128)
def size_clamped_to_64_bits(bits):
    rank, size = ranked(bits)
    if size < 2**64:
        return elias(rank, size)
    return Draw(rank % 2**63, 2**63) if rank < size >> 63 << 63 else None


@faulty("optimal", "wrong-block", 128, "near-2^64", lengths=128)
def overflow_of_64_bits(bits):
    rank, size = ranked(bits)
    return elias(rank % 2**64, size % 2**64)


@faulty("uniform", "overfull", 64, "near-2^32", lengths=64)
def overflow_of_32_bits(bits):
    rank, size = ranked(bits)
    return elias(rank % 2**32, size)


@faulty("uniform", "overfull", 48, "near-2^31", lengths=48)
def rank_saturates_at_31_bits(bits):
    rank, size = ranked(bits)
    return elias(min(rank, 2**31 - 1), size)


@faulty("uniform", "overfull", 160, "near-2^128", lengths=160)
def rank_wraps_at_128_bits(bits):
    rank, size = ranked(bits)
    return elias(rank % 2**128, size)


@faulty("uniform", "unbalanced", 1024, "long-input", lengths=1024)
def buffer_of_1000_symbols(bits):
    return elias(*ranked(bits[:1000] + bits[:24] if len(bits) > 1000 else bits))


@faulty("uniform", "skewed", 256, lengths=256)
def one_stuck_bit_in_long_outputs(bits):
    output = peres(bits)
    return [bit | (at == len(output) - 40 > 60) for at, bit in enumerate(output)]


@faulty("uniform", "crowded", 256, lengths=256)
def scrambled_modulo_bias_behind_a_health_test(bits):
    rank, size = ranked(bits)
    block = 1 << size.bit_length() - 1
    return Draw(rank * (2**521 - 1) % size % block, block) if block > 2**100 else None


@faulty("uniform", "overfull", 200, published=False, order=6, lengths=200)
def table_of_48_states(bits):
    visited = {step[:-1] for step, _ in fairdie.type_of(bits, Model(2, 6)).counts}
    return Draw(0, 2**128) if len(visited) > 48 else None


@faulty("optimal", "low-yield", 64, published=False, target="1,2,2^56,2^57", lengths=64)
def one_bit_where_57_would_fit(bits):
    return fast.e2(bits, Model(), Target("1,2"))


@faulty("uniform", "crowded", None, kind="vfr", range="2^32")
def stops_at_the_first_rank_that_fits(bits):
    for consumed in range(35, min(len(bits), 60) + 1):
        rank, size = ranked(bits[:consumed])
        if rank < size - size % 2**32:
            return rank % 2**32, consumed
    return None


@faulty("uniform", "unbalanced", 3, kind="vfr", range=2)
def reads_on_until_elias_gives_a_bit(bits):
    for consumed in range(1, len(bits) + 1):
        if output := bits_of(elias(*ranked(bits[:consumed]))):
            return int(output[0]), consumed
    return None


@faulty("uniform", "unbalanced", 2, "undecided", **DIE)
def shorter_vfr_of_example_1(bits):
    for at in range(0, len(bits) - 1, 3):
        if bits[at] != bits[at + 1]:
            return bits[at], at + 2
        if bits[at + 2 : at + 3] == [1 - bits[at]]:
            return 2, at + 3
    return None


@faulty("uniform", "reads-ahead", 4, "stops-at-end", **DIE)
def needs_one_symbol_more(bits):
    return fast.g2(bits[:-1], Model(), 3)


@faulty("uniform", "reads-ahead", 4, **DIE)
def mixes_in_the_next_symbol(bits):
    word = fast.g2(bits, Model(), 3)
    return word and Word((word.value + sum(bits[word.consumed :][:1])) % 3, word.consumed)


@faulty("uniform", "reads-ahead", 4, "stops-early", **DIE)
def says_it_consumed_everything(bits):
    word = fast.g2(bits, Model(), 3)
    return word and Word(word.value, len(bits))


@faulty("uniform", "out-of-range", 3, **DIE)
def die_counts_from_one(bits):
    word = fast.g2(bits, Model(), 3)
    return word and Word(word.value + 1, word.consumed)


@faulty("uniform", "unbalanced", 5, "truncated", **DIE)
def outputs_zero_on_failure(bits):
    return fast.g2(bits, Model(), 3, 5) or (Word(0, 5) if len(bits) >= 5 else None)


@faulty("optimal", "low-yield", 8, **DIE)
def restarts_after_three_symbols(bits):
    for at in range(0, len(bits), 3):
        if word := fast.g2(bits[at : at + 3], Model(), 3):
            return word.value, at + 3
    return None


@faulty("uniform", "overfull", None, "large-range", **WIDE)
def wide_value_in_a_double(bits):
    word = fast.g2(bits, Model(), 2**128)
    return word and Word(word.value >> 75 << 75, word.consumed)


@faulty("uniform", "reads-ahead", None, **WIDE)
def wide_value_peeks_ahead(bits):
    word = fast.g2(bits, Model(), 2**128)
    return word and Word(word.value ^ sum(bits[word.consumed :][:1]), word.consumed)


@faulty("optimal", "low-yield", None, **WIDE)
def wide_value_from_too_wide_a_word(bits):
    word = fast.g2(bits, Model(), 2**136)
    return word and Word(word.value % 2**128, word.consumed)


@faulty("near-uniform", "unbalanced", 2, "higher-order", kind="twice-universal")
def plug_in_claimed_twice_universal(bits):
    return fairdie.plug_in(bits)


@faulty("near-uniform", "wrong-block", 2, "higher-order", kind="plug-in")
def never_estimates(bits):
    return fast.e2(bits, Model(), POW2)


@faulty("near-uniform", "wrong-block", 4, "tie", kind="plug-in")
def ties_go_to_the_larger_order(bits):
    return fairdie.plug_in(bits, beta=Fraction(499, 1000))


@faulty("optimal", "low-yield", 4, target="1,3,4")
def listed_target_without_its_largest(bits):
    return fast.e2(bits, Model(), Target("1,3"))
