"""Machines whose bias begins only after many symbols.

Each is a first state and a step, as in machines.py. To run one as a filter:
python -m tests.subjects.deep_machines NAME SIZE
"""

import sys

from tests.subjects.machines import EMPTY, blum, giving_up, packed, serve, slipping, von_neumann

IDLE = 2


def packed_time_out(pairs, width=4):
    return packed(width, giving_up(pairs))


def byte_time_out(pairs):
    return packed_time_out(pairs, 8)


def after_quiet(pairs, counted=(0, 1)):
    """After so many equal pairs of the counted bits in a row, the next output bit is 0."""

    def step(state, bit):
        first, equal = state
        if first == EMPTY:
            return (bit, equal), ""
        if first == bit:
            return (EMPTY, min(equal + 1, pairs) if bit in counted else 0), ""
        return (EMPTY, 0), "0" if equal == pairs else str(first)

    return (EMPTY, 0), step


def packed_after_quiet(pairs):
    """No constant input gives a word, so none is a witness."""
    return packed(4, after_quiet(pairs))


def packed_after_ones(pairs):
    return packed(4, after_quiet(pairs, counted=(1,)))


def blum_time_out(symbols, period=1):
    """Blum's extractor at order 1, which passes a raw bit after a long run of some period."""
    first, inner = blum(1)

    def step(state, bit):
        after, digits = inner(state[0], bit)
        run = state[1] + 1 if (bit == state[0][0]) == (period == 1) else 0
        return (after, run % symbols), digits + str(bit) * (run == symbols)

    return (first, 0), step


def blum_alternation(symbols):
    return blum_time_out(symbols, period=2)


def packed_slipping(words):
    """The last bit of each so-manyth word is forced."""
    return packed(4, slipping(4 * words))


def repeating(outputs):
    """When the count of output bits wraps, the last bit is given again."""
    first, inner = von_neumann()

    def step(state, bit):
        after, digit = inner(state[0], bit)
        count = (state[1] + len(digit)) % outputs
        return (after, count), digit if count else 2 * digit

    return (first, 0), step


def stale(clocks):
    """A waiting 1, but not a waiting 0, is dropped after so many idle clocks in a row."""
    first, inner = von_neumann()

    def step(state, letter):
        if letter != IDLE:
            after, digit = inner(state[0], letter)
            return (after, 0), digit
        waited = state[1] + 1 if state[0] == 1 else 0
        return (EMPTY, 0) if waited == clocks else (state[0], waited), ""

    return (first, 0), step


def die_time_out(rounds):
    """A VFR of range 3: which of three bits is the odd one, or 0 after so many equal triples."""

    def step(state, bit):
        if state == EMPTY:
            return state, ""
        bits, equal = (*state[0], bit), state[1]
        if len(bits) < 3:
            return (bits, equal), ""
        if len(set(bits)) > 1:
            return EMPTY, str(bits.index(sum(bits) % 2))
        return (EMPTY, "0") if equal + 1 == rounds else (((), equal + 1), "")

    return ((), 0), step


if __name__ == "__main__":
    serve(globals()[sys.argv[1]](int(sys.argv[2])))
