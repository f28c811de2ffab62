"""Machines made from others: one that drops its first digits, and one without needless states."""

from dataclasses import replace

import numpy as np

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.gate.machines.graph import check_size, numbering
from fairdie_conformance.subjects.machine import BARRED, SILENCE, Digits, Machine

_MERGING_WORK = 2**24
"""Entries sorted, in a second or two. A counter takes a round for each of its values."""
_FEWEST_ROUNDS = 64
"""Enough to tell apart the contents of any register that fits the limit on states."""


def without_first(word: Digits, dropped: int, base: int) -> Digits:
    """Return what is left of a word when its first digits are dropped."""
    value, digits = word
    left = max(digits - dropped, 0)
    return value % base**left, left


def discarding(machine: Machine, digits: int) -> Machine:
    """Return the machine that drops its first digits. Its starts keep their order."""
    if not digits:
        return machine
    pairs: list[tuple[int, int]] = []
    words: list[Digits] = []
    state_of, word_of = numbering(pairs), numbering(words)
    barred = (BARRED, word_of(SILENCE))
    starts = tuple(state_of((start, digits)) for start in machine.starts)
    steps = []
    for state, owed in pairs:  # The list grows as new pairs are met.
        for successor, index in machine.rows[state]:
            if successor == BARRED:
                steps.append(barred)
                continue
            word = machine.words[index]
            after = state_of((successor, max(owed - word[1], 0)))
            steps.append((after, word_of(without_first(word, owed, machine.base))))
        check_size(len(pairs), machine.letters)
    table = np.array(steps).reshape(len(pairs), machine.letters, 2)
    return replace(
        machine,
        successors=table[:, :, 0],
        emissions=table[:, :, 1],
        words=tuple(words),
        starts=starts,
    )


def _equal_rows(table: Array) -> tuple[Array, Array]:
    """Return one row's index for each kind of row, and each row's kind."""
    rows = np.ascontiguousarray(table, ">i4").view(f"V{4 * table.shape[1]}").ravel()
    _, examples, kinds = np.unique(rows, return_index=True, return_inverse=True)
    return examples, kinds


def merged(machine: Machine) -> Machine:
    """Merge states that no input tells apart, by Moore's refinement. Its starts keep their order.

    A token often holds bits that never reach the output, and they can make a proof far harder.
    A machine that takes too many rounds is returned as it is.
    """
    barred = machine.successors == BARRED
    examples, blocks = _equal_rows(np.where(barred, BARRED, machine.emissions))
    for _ in range(max(_MERGING_WORK // machine.successors.size, _FEWEST_ROUNDS)):
        if len(examples) == machine.states:
            break
        successors = np.where(barred, BARRED, blocks[machine.successors])
        finer_examples, finer = _equal_rows(np.column_stack([blocks, successors]))
        if len(finer_examples) == len(examples):
            return replace(
                machine,
                successors=successors[examples],
                emissions=machine.emissions[examples],
                starts=tuple(blocks[list(machine.starts)].tolist()),
            )
        examples, blocks = finer_examples, finer
    return machine
