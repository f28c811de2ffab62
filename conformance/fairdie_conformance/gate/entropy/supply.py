"""Where the programs of a length come from: all its answers, or the subject's states."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from fairdie_conformance.claims.spelling import spell_symbols
from fairdie_conformance.gate.entropy.asking import random_rows, tabled
from fairdie_conformance.gate.entropy.layering import layered
from fairdie_conformance.gate.entropy.program import Program, TooLargeError
from fairdie_conformance.gate.entropy.unrolling import unrolled
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.exhaustive.extent import longest_within
from fairdie_conformance.gate.machines.asking import UnfitTokenError
from fairdie_conformance.gate.machines.finding import machines_of
from fairdie_conformance.gate.machines.reshaping import merged
from fairdie_conformance.reports import bound_phrases as phrases
from fairdie_conformance.subjects.machine import Machine, NoMachineError, OffersMachines

_QUICK_INPUTS = 2**16
_TABLE_INPUTS = 2**24
_CONFIRMED_SYMBOLS = 2**17

Stream = Iterator[tuple[int, list[Callable[[], Program]]]]
"""For each length from 1: the number of states, and what gives each program."""


def _unrolled_all(machines: list[Machine]) -> Stream:
    smaller = [merged(each) for each in machines]
    runs = [unrolled(each, start) for each in smaller for start in dict.fromkeys(each.starts)]
    for steps in zip(*runs, strict=True):
        yield sum(each.states for each in machines), [each.program for each in steps]


@dataclass
class Supply:
    """Lengths must be asked for in ascending order."""

    examiner: Examiner
    asked: int = 0
    states: int = 0
    _reached: int = 0
    _failure: TooLargeError | None = field(default=None)

    @property
    def is_offered(self) -> bool:
        return isinstance(self.examiner.implementation, OffersMachines)

    def has_states(self, length: int) -> bool:
        """Tell whether the subject names its states, asking it one input if it has had none."""
        examiner = self.examiner
        if self.is_offered or not examiner.settings.adaptive:
            return self.is_offered
        if not examiner.has_asked:
            examiner.ask("token", 1, random_rows(examiner, 1, length).__getitem__)
        return examiner.saw_tokens

    @cached_property
    def machines(self) -> list[Machine] | NoMachineError:
        claim = self.examiner.claim
        if claim.kind == "fvr" and not claim.target.base:
            return NoMachineError("only a target such as pow2 has digits for a machine to emit")
        try:
            return list(machines_of(self.examiner))
        except NoMachineError as error:
            return error

    @cached_property
    def _stream(self) -> Stream:
        found = self.machines
        if isinstance(found, list):
            if any(each.letters > each.alphabet for each in found):
                raise TooLargeError("its gaps are not fixed; give --gap")
            return _unrolled_all(found)
        # A token that was seen to hide state is not trusted for anything.
        hides = isinstance(found, UnfitTokenError) and found.flaw.reason == "hidden-state"
        if hides or self.is_offered or self.examiner.refuted or self.examiner.claim.kind == "vfr":
            raise TooLargeError(str(found))
        return ((states, [program]) for states, program in layered(self.examiner))

    def _confirm(self, program: Program) -> None:
        """Hold a program that came from tokens to some whole answers: fair, lopsided and sticky."""
        examiner, length = self.examiner, program.length
        count = max(_CONFIRMED_SYMBOLS // length, 16)
        rows, other = (random_rows(examiner, count, length) for _ in range(2))
        rows[1::4], rows[2::4] = np.minimum(rows, other)[1::4], np.maximum(rows, other)[2::4]
        rows[3::4] = np.repeat(rows[3::4], 8, axis=1)[:, :length]
        draws = examiner.draws(examiner.ask_twice(f"n{length}-confirm", rows))
        if (at := draws.first_difference(program.draws(rows))) is not None:
            line = spell_symbols(rows[at].tolist(), program.alphabet)
            raise TooLargeError(phrases.not_foretold_text(line))

    def from_states(self, length: int, confirm: bool = True) -> list[Program]:
        """Return the distinct programs of all the subject's machines and starts."""
        if self._failure:
            raise self._failure
        try:
            for _ in range(length - self._reached):
                states, makers = next(self._stream)
            self._reached = length
            programs = [make() for make in makers]
            if confirm and not self.is_offered:
                self._confirm(programs[0])
        except TooLargeError as error:
            self._failure = error
            raise
        self.states = states
        return (
            programs
            if len(programs) == 1
            else list({each.digest(): each for each in programs}.values())
        )

    def programs(self, length: int) -> list[Program]:
        """Return what an FVR may do at a length, or raise TooLargeError."""
        examiner = self.examiner
        alphabet, most = (
            examiner.claim.model.alphabet,
            min(examiner.settings.max_inputs, _TABLE_INPUTS),
        )
        can_ask = length <= longest_within(alphabet, most)
        is_quick = can_ask and length <= longest_within(alphabet, _QUICK_INPUTS)
        if (self.is_offered or not is_quick) and self.has_states(length):
            try:
                return self.from_states(length)
            except TooLargeError:
                if not can_ask or examiner.refuted:
                    raise
        if not can_ask:
            raise TooLargeError(phrases.too_many_inputs_text(examiner.settings.adaptive))
        self.asked += alphabet**length
        return [tabled(examiner, length)]
