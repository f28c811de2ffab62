"""Exactly uniform members of a class, many at a time, in time linear in their length.

A member is fixed by the order in which it uses each state's exits. An order gives a member just if
the last exits of all states but the final one form a tree that leads to the final state (the BEST
theorem). So a uniform member is a uniform such tree over the exits, with each state's other exits
shuffled. At order 0 there is one state, and only the shuffle is left.

Arrays here have one column for each member drawn. All randomness is `Seeded`'s, none numpy's.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import DTypeLike

from fairdie import TypeClass, final_state
from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.support.seeded import Seeded

# Both bound the temporary arrays. They also order the draws, so stored challenges rest on them.
_PICKS_AT_ONCE = 2**16
_SYMBOLS_AT_ONCE = 2**22


def uniform_below(bounds: Array, shape: tuple[int, ...], random: Seeded) -> Array:
    """Return exactly uniform integers below `bounds`, which broadcast to `shape`, each to 2^32.

    A word times a bound has the pick in its upper half. Refusing the words whose lower half is
    below 2^width mod bound leaves each pick with equally many (Lemire's method).
    """
    word, double, width = ("<u2", "u4", 16) if bounds.max() <= 2**11 else ("<u4", "u8", 32)
    bounds = bounds.astype(double)
    words = np.frombuffer(random.take(int(np.prod(shape)) * width // 8), word).reshape(shape)
    products = words * bounds
    picks: Array = (products >> width).astype(np.intp)
    refused = np.flatnonzero(products.astype(word) < (2**width % bounds).astype(word))
    if len(refused):
        again = np.broadcast_to(bounds, shape)[np.unravel_index(refused, shape)]
        picks.flat[refused] = uniform_below(again, again.shape, random)
    return picks


@dataclass(frozen=True)
class _Exits:
    """A class's transitions, by number, and all their uses in one list, state after state."""

    symbols: Array
    destinations: Array
    uses: Array
    firsts: Array
    """Where each state's uses begin, and at the end how many there are."""
    start: int
    final: int


def _exits(type_class: TypeClass) -> _Exits:
    final = final_state(type_class)
    assert final is not None
    steps, times = zip(*type_class.counts, strict=True)
    states = sorted({final, *(step[:-1] for step in steps)})
    numbers = {state: number for number, state in enumerate(states)}
    origins = np.repeat([numbers[step[:-1]] for step in steps], times)
    return _Exits(
        symbols=np.array([step[-1] for step in steps], np.uint16),
        destinations=np.array([numbers[step[1:]] for step in steps]),
        uses=np.repeat(np.arange(len(steps), dtype=np.min_scalar_type(len(steps))), times),
        firsts=np.searchsorted(origins, np.arange(len(states) + 1)),
        start=numbers[type_class.start],
        final=numbers[final],
    )


def _last_exits(exits: _Exits, count: int, random: Seeded) -> Array:
    """Return, by state and member, the place in `uses` of the last exit (Wilson's algorithm)."""
    states = len(exits.firsts) - 1
    origins = np.repeat(np.arange(states), np.diff(exits.firsts))
    leads_to = exits.destinations[exits.uses]
    # A loop is never in a tree, and leaving loops out changes no tree's chance.
    moves = np.flatnonzero(leads_to != origins)
    first_moves = np.searchsorted(origins[moves], np.arange(states + 1))
    move_counts = np.diff(first_moves)
    last, in_tree = np.zeros((states, count), np.intp), np.zeros((states, count), bool)
    in_tree[exits.final] = True
    for state in range(states):
        outside = np.flatnonzero(~in_tree[state])
        # Walk at random until the tree is met. Overwriting a state's exit erases the cycle.
        members, at = outside, np.full(len(outside), state)
        while len(members):
            chosen = moves[first_moves[at] + uniform_below(move_counts[at], at.shape, random)]
            last[at, members], at = chosen, leads_to[chosen]
            walking = ~in_tree[at, members]
            members, at = members[walking], at[walking]
        # What remains of the walk joins the tree.
        members, at = outside, np.full(len(outside), state)
        while len(members):
            in_tree[at, members], at = True, leads_to[last[at, members]]
            walking = ~in_tree[at, members]
            members, at = members[walking], at[walking]
    return last


def _swap(table: Array, row: int, places: Array) -> None:
    """In each column, swap the entry of `row` with that at a place in the flattened table."""
    flat = table.reshape(-1)
    taken = flat.take(places)
    flat[places] = table[row]
    table[row] = taken


def _shuffle(table: Array, random: Seeded) -> None:
    """Shuffle each column in place (Fisher and Yates)."""
    rows, count = table.shape
    step, columns = max(_PICKS_AT_ONCE // count, 1), np.arange(count)
    for low in range(1, rows, step):
        swapped = np.arange(low, min(low + step, rows))
        picks = uniform_below(swapped[:, None] + 1, (len(swapped), count), random)
        picks *= count
        picks += columns
        for row, places in enumerate(picks, low):
            _swap(table, row, places)


def _walked(exits: _Exits, table: Array) -> Array:
    """Return the transitions in the order in which each member makes them."""
    count = table.shape[1]
    columns, flat, made = np.arange(count), table.reshape(-1), np.empty_like(table)
    next_places = (exits.firsts[:-1, None] * count + columns).reshape(-1)
    destinations, at = exits.destinations * count, exits.start * count + columns
    for row in made:
        places = next_places.take(at)
        next_places[at] = places + count
        row[:] = flat.take(places)
        at = destinations.take(row) + columns
    return made


def _drawn(exits: _Exits, count: int, random: Seeded) -> Array:
    table = np.repeat(exits.uses[:, None], count, axis=1)
    last, columns = _last_exits(exits, count, random), np.arange(count)
    for state, (first, end) in enumerate(pairwise(exits.firsts.tolist())):
        if state != exits.final:
            end -= 1
            _swap(table, end, last[state] * count + columns)
        _shuffle(table[first:end], random)
    return _walked(exits, table) if len(last) > 1 else table


def draw_members(type_class: TypeClass, count: int, random: Seeded, kind: DTypeLike) -> Array:
    """Return `count` independent uniform members, one to a row, as integers of a `kind`."""
    start = type_class.start if type_class.includes_start else ()
    members = np.empty((count, type_class.length), kind)
    members[:, : len(start)] = start
    if type_class.counts:
        exits, step = _exits(type_class), max(_SYMBOLS_AT_ONCE // type_class.length, 256)
        symbols = exits.symbols.astype(kind)
        for at in range(0, count, step):
            transitions = _drawn(exits, min(step, count - at), random)
            members[at : at + step, len(start) :] = symbols[transitions].T
    return members
