"""Extractors that are finite machines. Run as a filter: machines.py NAME [ARGUMENT ...]

Each is a first state and a step, which takes a state and a symbol to a state and some digits.
"""

import sys
from functools import cache

EMPTY = "e"
HELD = ("A", "B")
"""A cell is empty, or holds the first bit of a pair, or one of these: a 0 or a 1 to be emitted."""


def von_neumann():
    def step(first, symbol):
        if first == EMPTY:
            return symbol, ""
        return EMPTY, "" if first == symbol else str(int(first > symbol))

    return EMPTY, step


def overlapping():
    return EMPTY, lambda last, bit: (bit, "" if last in (EMPTY, bit) else str(last))


def packed(width, inner=None):
    first, inner_step = inner or von_neumann()

    def step(state, symbol):
        after, digits = inner_step(state[0], symbol)
        waiting = state[1] + digits
        whole = len(waiting) - len(waiting) % width
        return (after, waiting[whole:]), waiting[:whole]

    return (first, ""), step


def giving_up(pairs):
    """Pass a raw bit after so many equal pairs in a row."""

    def step(state, bit):
        first, equal = state
        if first == EMPTY:
            return (bit, equal), ""
        if first != bit or equal + 1 == pairs:
            return (EMPTY, 0), str(first)
        return (EMPTY, equal + 1), ""

    return (EMPTY, 0), step


def slipping(outputs):
    """Emit 0 in the place of each so-manyth output bit."""
    first, inner_step = von_neumann()

    def step(state, bit):
        after, digit = inner_step(state[0], bit)
        count = (state[1] + len(digit)) % outputs
        return (after, count), "0" if digit and not count else digit

    return (first, 0), step


def peres(count, hold):
    """Peres's tree, parent first. With `hold`, a bit waits for its cell's next input."""

    def feed(cells, at, bit):
        if at >= count:
            return ""
        first = cells[at]
        if first not in (0, 1):
            cells[at] = bit
            return "" if first == EMPTY else str(HELD.index(first))
        cells[at] = HELD[first] if hold and first != bit else EMPTY
        digits = str(first) if first != bit and not hold else ""
        digits += feed(cells, 2 * at + 1, first ^ bit)
        return digits + (feed(cells, 2 * at + 2, bit) if first == bit else "")

    def step(state, bit):
        cells = list(state)
        digits = feed(cells, 0, bit)
        return tuple(cells), digits

    return (EMPTY,) * count, step


def blum(order, hold=1):
    """Von Neumann on each context's exits. With `hold`, a bit waits for its context."""

    def step(state, bit):
        context, *cells = state
        first, digits = cells[context], ""
        if first == EMPTY:
            cells[context] = bit
        elif first != bit and hold:
            cells[context] = HELD[first]
        else:
            cells[context], digits = EMPTY, "" if first == bit else str(first)
        context = (2 * context + bit) % 2**order
        if cells[context] in HELD:
            cells[context], digits = EMPTY, str(HELD.index(cells[context]))
        return (context, *cells), digits

    return (0, *[EMPTY] * 2**order), step


def spelled(state):
    return ".".join(map(spelled, state)) if isinstance(state, tuple) else str(state)


def with_tokens(machine, token=spelled):
    """Return the function from symbols to an answer line."""
    first, step = machine

    @cache
    def cell_of(state):
        return {"state": state}

    def answer(symbols):
        # Each state is a dict of the steps taken from it so far, so that long inputs are quick.
        cell, output = cell_of(first), []
        for symbol in symbols:
            if symbol not in cell:
                after, digits = step(cell["state"], symbol)
                cell[symbol] = cell_of(after), digits
            cell, digits = cell[symbol]
            if digits:
                output.append(digits)
        return f"{''.join(output) or '-'} @{token(cell['state'])}"

    return answer


def serve(machine):
    respond = with_tokens(machine)
    values = bytes.maketrans(b"0123456789", bytes(range(10)))
    for line in sys.stdin.buffer:
        print(respond(line.strip().translate(values)))


if __name__ == "__main__":
    serve(globals()[sys.argv[1]](*map(int, sys.argv[2:])))
