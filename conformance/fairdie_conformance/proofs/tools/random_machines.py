"""Seeded finite machines: arbitrary ones, sound ones, and sound ones with a step changed."""

from collections.abc import Callable, Hashable
from dataclasses import replace
from typing import Any

import numpy as np

from fairdie import Model
from fairdie.model import Symbols
from fairdie_conformance.gate.machines.graph import numbering
from fairdie_conformance.subjects.machine import BARRED, Digits, Machine, joined
from fairdie_conformance.support.seeded import Seeded

Step = Callable[[Any, int], tuple[Hashable, Symbols]]
"""Takes a state and a letter to a state and some digits."""


def tabulated(first: Hashable, step: Step, alphabet: int, base: int, idle: int = 0) -> Machine:
    """Return the table of all states that a step reaches. Idle letters change nothing."""
    states: list[Hashable] = []
    words: list[Digits] = []
    state_of, word_of = numbering(states), numbering(words)
    state_of(first)
    rows = []
    for state in states:  # The list grows as new states are met.
        moves = [step(state, symbol) for symbol in range(alphabet)] + [(state, ())] * idle
        rows.append(
            [
                (state_of(after), word_of(joined([(each, 1) for each in digits], base)))
                for after, digits in moves
            ]
        )
    table = np.array(rows)
    return Machine(
        alphabet=alphabet,
        base=base,
        successors=table[:, :, 0],
        emissions=table[:, :, 1],
        words=tuple(words),
    )


def _arbitrary(random: Seeded, alphabet: int, base: int) -> tuple[Hashable, Step]:
    states = 2 + random.below(4)
    table = {
        (state, symbol): (random.below(states), random.symbols(base, random.pick([0, 0, 0, 1, 2])))
        for state in range(states)
        for symbol in range(alphabet)
    }
    return 0, lambda state, symbol: table[state, symbol]


def _on_groups(random: Seeded, alphabet: int, size: int) -> tuple[Hashable, Step]:
    """Emit which rotation a group of 2 or 3 symbols is, as far as a controller allows.

    The controller sees only which symbols a group holds, so the whole is sound at order 0.
    """
    modes, seed = 1 + random.below(3), random.take(8).hex()

    def step(state: tuple[int, Symbols], symbol: int) -> tuple[Hashable, Symbols]:
        mode, group = state[0], (*state[1], symbol)
        if len(group) < size:
            return (mode, group), ()
        controller = Seeded(seed, mode, *sorted(group))
        rotations = sorted({group[at:] + group[:at] for at in range(size)})
        emits = len(rotations) == size and controller.below(4) > 0
        return (controller.below(modes), ()), (rotations.index(group),) if emits else ()

    return (0, ()), step


def _blum(model: Model) -> tuple[Hashable, Step]:
    """Blum's extractor for bits of order 1: a pair's bit is held until its context comes again."""

    def step(state: tuple[Symbols, tuple[Symbols, ...]], bit: int) -> tuple[Hashable, Symbols]:
        context, exits = state[0], list(state[1])
        if context:
            exits[context[0]] += (bit,)
        pair = exits[bit]
        if len(pair) == 2:
            exits[bit] = ()
        return ((bit,), tuple(exits)), pair[:1] if len(set(pair)) == 2 else ()

    return (() if isinstance(model.state, str) else model.state[-1:], ((), ())), step


def _scrambled(random: Seeded, inner: tuple[Hashable, Step], base: int) -> tuple[Hashable, Step]:
    """Shift each digit by an amount that the one before decides, and release them in words."""
    shifts, width = random.symbols(base, base), random.pick([1, 1, 2, 3] if base == 2 else [1, 2])

    def step(state: tuple[Hashable, int, Symbols], symbol: int) -> tuple[Hashable, Symbols]:
        (after, digits), shift, held = inner[1](state[0], symbol), state[1], state[2]
        for digit in digits:
            held, shift = (*held, (digit + shift) % base), shifts[digit]
        return ((after, shift, ()), held) if len(held) >= width else ((after, shift, held), ())

    return (inner[0], 0, ()), step


def _changed(random: Seeded, machine: Machine) -> Machine:
    successors, emissions = machine.successors.copy(), machine.emissions.copy()
    step = random.below(machine.states), random.below(machine.letters)
    if random.below(2):
        emissions[step] = random.below(len(machine.words))
    else:
        successors[step] = random.pick([BARRED, *range(machine.states)])
    return replace(machine, successors=successors, emissions=emissions)


def random_case(seed: int) -> tuple[Machine, Model]:
    """Return a machine, which may have an idle letter or two starts, and a model to judge it by."""
    random = Seeded("machine", seed)
    family = random.pick(["arbitrary", "groups", "groups", "groups", "blum", "blum"])
    alphabet = 2 if family == "blum" else random.pick([2, 2, 3])
    base = 2 if family == "blum" else random.pick([2, 2, 3])
    order = random.pick([1, 1, 1, 2] if family == "blum" else [0, 0, 0, 0, 1, 2])
    known = random.below(2)
    model = Model(alphabet, order, random.symbols(alphabet, order) if known else "unknown")
    if family == "arbitrary":
        first, step = _arbitrary(random, alphabet, base)
    else:
        sound = _blum(model) if family == "blum" else _on_groups(random, alphabet, base)
        first, step = _scrambled(random, sound, base) if random.below(2) else sound
    machine = tabulated(first, step, alphabet, base, idle=random.below(6) == 0)
    if random.below(2):
        machine = _changed(random, machine)
    if random.below(6) == 0:
        machine = replace(machine, starts=(0, random.below(machine.states)))
    return machine, model
