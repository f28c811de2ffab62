"""A machine joined with its source: a graph whose paths are the inputs."""

from collections.abc import Callable, Container, Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import count
from math import gcd
from typing import TypeVar

from fairdie import Model
from fairdie.model import Symbols
from fairdie_conformance.arithmetic.digits import expanded
from fairdie_conformance.findings.machines import TooManyWithContext
from fairdie_conformance.subjects.machine import (
    BARRED,
    STATE_LIMIT,
    STEP_LIMIT,
    Digits,
    Machine,
    NoMachineError,
    joined,
)

Key = TypeVar("Key", bound=Hashable)

Step = tuple[int, int, Symbols, int]
"""A letter, the number of its variable, the marks that it emits, and the next state."""


@dataclass(frozen=True)
class Graph:
    """Each variable is the chance of one transition of the source, or of one idle letter.

    Output is counted in marks. A mark is as many digits as every step emits a multiple of, so a
    byte packer emits one mark at a time. Marks are numbered by their place in `mark_values`.
    """

    steps: Sequence[Sequence[Step]]
    starts: Sequence[int]
    transitions: Sequence[Symbols]
    """For each variable, the source's last symbols and its next; or just the idle letter."""
    letters: int
    base: int
    mark_digits: int
    mark_values: Sequence[int]
    """Those that occur, and then one that never does, if there is one."""

    @property
    def variables(self) -> int:
        return len(self.transitions)

    @property
    def gives_output(self) -> bool:
        return any(marks for row in self.steps for _, _, marks, _ in row)

    @property
    def used_variables(self) -> list[int]:
        return sorted({variable for row in self.steps for _, variable, _, _ in row})

    def without(self, variables: Container[int]) -> "Graph":
        """Return the graph of the inputs that use none of some variables: whole classes."""
        states: list[int] = []
        state_of = numbering(states)
        starts = [state_of(start) for start in self.starts]
        steps = [
            [
                (letter, variable, marks, state_of(successor))
                for letter, variable, marks, successor in self.steps[state]
                if variable not in variables
            ]
            for state in states  # The list grows as new states are met.
        ]
        return replace(self, steps=steps, starts=starts)

    def digits_of(self, marks: Symbols) -> Digits:
        """Return the output that some marks stand for."""
        return joined([(self.mark_values[each], self.mark_digits) for each in marks], self.base)


def numbering(found: list[Key]) -> Callable[[Key], int]:
    """Return a function that gives a key's place in an empty list, appending the key if new."""
    places: dict[Key, int] = {}

    def place_of(key: Key) -> int:
        place = places.setdefault(key, len(found))
        if place == len(found):
            found.append(key)
        return place

    return place_of


def check_size(states: int, letters: int) -> None:
    """Refuse a machine that has grown too large by being joined with something else."""
    most = min(2 * STATE_LIMIT, STEP_LIMIT // letters)
    if states > most:
        raise NoMachineError(TooManyWithContext(most))


def _with_absentee(values: Iterable[int], bound: int) -> list[int]:
    """Values that never occur all fare alike, so one of them stands for the rest."""
    present = set(values)
    absent = next(each for each in count() if each not in present)
    return sorted(present) + ([absent] if absent < bound else [])


def with_source(machine: Machine, model: Model) -> Graph:
    """Pair each state with the source's last symbols, keeping the pairs that can be reached.

    Where the initial state is unknown, the context starts empty and fills up. Its first steps have
    variables of their own, so that inputs that begin differently are never in one class.
    """
    size = gcd(*(digits for _, digits in machine.words)) or 1
    pieces = [
        expanded(value, machine.base**size, digits // size) for value, digits in machine.words
    ]
    values = _with_absentee((value for word in pieces for value in word), machine.base**size)
    mark_of = {value: mark for mark, value in enumerate(values)}
    marks = [tuple(mark_of[value] for value in word) for word in pieces]

    pairs: list[tuple[int, Symbols]] = []
    transitions: list[Symbols] = []
    state_of, variable_of = numbering(pairs), numbering(transitions)
    first = () if isinstance(model.state, str) else model.state
    starts = [state_of((start, first)) for start in machine.starts]
    steps = []
    for state, context in pairs:  # The list grows as new pairs are met.
        row = []
        for letter, (successor, word) in enumerate(machine.rows[state]):
            if successor == BARRED:
                continue
            if letter < machine.alphabet:
                transition = (*context, letter)
                after = transition[max(len(transition) - model.order, 0) :]
            else:
                transition, after = (letter,), context
            row.append((letter, variable_of(transition), marks[word], state_of((successor, after))))
        steps.append(row)
        check_size(len(pairs), machine.letters)
    return Graph(steps, starts, transitions, machine.letters, machine.base, size, values)
