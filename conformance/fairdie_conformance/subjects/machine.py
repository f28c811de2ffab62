"""A finite machine as a table, and what a subject offers if it knows its own machines."""

from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol, runtime_checkable

from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.findings.facts import Fact
from fairdie_conformance.findings.flaws import Flaw
from fairdie_conformance.support.errors import UndecidedError

STATE_LIMIT = 2**18
STEP_LIMIT = 2**21
"""The most entries of a table: states times letters."""

BARRED = -1
"""The successor under a letter that cannot come in that state."""

Digits = tuple[int, int]
"""A run of output digits: its value, first digit most significant, and how many there are."""

SILENCE: Digits = (0, 0)


class NoMachineError(UndecidedError):
    """A subject's machine could not be had. Its answers can still be judged at named lengths."""

    def __init__(self, fact: Fact, shown: Flaw | None = None) -> None:
        """`shown` holds answers that no machine with the subject's tokens would give."""
        super().__init__(fact, shown)
        self.fact, self.shown = fact, shown


@dataclass(frozen=True, eq=False, kw_only=True)
class Machine:
    """At each step it reads a letter, appends some digits to its output, and changes state.

    The letters below `alphabet` are the source's symbols. Any further letter is idle: it has a
    chance of its own, whatever the source did, and the source does not move. The machine may begin
    in any of `starts`, and must be sound from each. A VFR emits one digit, whose base is its range.
    """

    alphabet: int
    base: int
    successors: Array
    """Axes: state, letter. The next state, or BARRED."""
    emissions: Array
    """Axes: state, letter. What the step emits, as an index into `words`."""
    words: tuple[Digits, ...]
    starts: tuple[int, ...] = (0,)
    name: str = ""
    """Tells it from the subject's other machines, and follows a verb: `with gaps at random`."""

    @property
    def states(self) -> int:
        return int(self.successors.shape[0])

    @property
    def letters(self) -> int:
        return int(self.successors.shape[1])

    @cached_property
    def rows(self) -> list[list[tuple[int, int]]]:
        """Both tables as lists, which are quicker to walk: a successor and a word's index."""
        pairs = zip(self.successors.tolist(), self.emissions.tolist(), strict=True)
        return [list(zip(*pair, strict=True)) for pair in pairs]

    @cached_property
    def _steps(self) -> tuple["array[int]", list[Digits | None]]:
        """For each step, where its successor's steps begin, and its word unless it is silent.

        Being compact, these are walked three times as fast as `rows` in a large machine.
        """
        words = [word if word[1] else None for word in self.words]
        onward = array("i", (self.successors.ravel() * self.letters).tolist())
        return onward, [words[each] for each in self.emissions.ravel().tolist()]

    def run(self, state: int, letters: Sequence[int]) -> tuple[int, Digits]:
        """Return the state after some letters, and all that was emitted on the way."""
        (onward, words), first, emitted = self._steps, state * self.letters, []
        for letter in letters:
            step = first + letter
            first = onward[step]
            if word := words[step]:
                emitted.append(word)
        return first // self.letters, joined(emitted, self.base)


def joined(words: Sequence[Digits], base: int) -> Digits:
    """Put runs of digits one after another. Halving keeps a long output from taking long."""
    if len(words) > 64:
        half = len(words) // 2
        words = [joined(words[:half], base), joined(words[half:], base)]
    value, count = SILENCE
    for more, digits in words:
        value, count = value * base**digits + more, count + digits
    return value, count


@runtime_checkable
class OffersMachines(Protocol):
    """A subject whose machines need not be found from tokens. Both methods ignore `discard`."""

    def machines(self, claim: Claim) -> Iterator[Machine]:
        """Yield each machine that a proof must cover, or raise NoMachineError."""

    def replay(
        self, claim: Claim, machine: Machine, start: int, letters: Sequence[int]
    ) -> tuple[str, Digits]:
        """Run letters on the subject itself. Return their spelling and its output."""
