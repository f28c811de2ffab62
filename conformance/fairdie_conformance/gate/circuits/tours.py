"""Inputs that take the transitions of a machine, each from its start."""

from collections.abc import Iterator
from random import Random

from fairdie_conformance.subjects.machine import BARRED, Machine

# Looking further for a transition that is still to be taken costs more than starting again.
_LOOKAHEAD = 64
# A wrong state shows only in later output, so each tour goes on until this many words have come.
_LAST_WORDS = 2


class Tours:
    """`taken` counts the transitions that the tours so far have taken."""

    def __init__(self, machine: Machine, random: Random) -> None:
        self.machine, self.random = machine, random
        self.successors: list[list[int]] = machine.successors.tolist()
        self.entered_by = self._search(machine.starts[0], machine.states)
        self.untaken = {state: self._letters(state) for state in self.entered_by}
        self.transitions = sum(map(len, self.untaken.values()))
        self.taken = 0

    def _letters(self, state: int) -> list[int]:
        return [at for at, following in enumerate(self.successors[state]) if following != BARRED]

    def _search(self, start: int, most: int) -> dict[int, tuple[int, int] | None]:
        """Return the nearest states in order, each with the state and letter that lead to it."""
        entered_by: dict[int, tuple[int, int] | None] = {start: None}
        states = [start]
        for state in states:
            for letter, following in enumerate(self.successors[state]):
                if following != BARRED and following not in entered_by and len(states) < most:
                    entered_by[following] = state, letter
                    states.append(following)
        return entered_by

    @staticmethod
    def _path(entered_by: dict[int, tuple[int, int] | None], state: int) -> list[int]:
        letters = []
        while step := entered_by[state]:
            state, letter = step
            letters.append(letter)
        return letters[::-1]

    def _take(self, state: int, letters: list[int]) -> int:
        for letter in letters:
            if letter in self.untaken[state]:
                self.untaken[state].remove(letter)
                self.taken += 1
            state = self.successors[state][letter]
        return state

    def _onward(self, state: int) -> list[int]:
        """Return the letters to a near transition that is still to be taken, if there is one."""
        if self.untaken[state]:
            return [self.random.choice(self.untaken[state])]
        near = self._search(state, _LOOKAHEAD)
        return next((self._path(near, each) for each in near if self.untaken[each]), [])

    def _ending(self, state: int, longest: int) -> Iterator[int]:
        words = 0
        for _ in range(longest):
            yield (letter := self.random.choice(self._letters(state)))
            words += self.machine.words[self.machine.emissions.item(state, letter)][1] > 0
            state = self.successors[state][letter]
            if words == _LAST_WORDS:
                return

    def each(self, longest_detour: int, longest_ending: int) -> Iterator[list[int]]:
        """Yield tours until all is taken. Each begins with the way to the deepest that is not."""
        for deepest in reversed(self.entered_by):
            while self.untaken[deepest]:
                letters = self._path(self.entered_by, deepest)
                state, limit = self._take(self.machine.starts[0], letters), len(letters)
                while len(letters) < limit + longest_detour and (more := self._onward(state)):
                    state = self._take(state, more)
                    letters += more
                yield [*letters, *self._ending(state, longest_ending)]
