"""Where the programs of a length come from: all its answers, or the subject's states."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import count

from fairdie_conformance.gate.entropy.asking import random_rows, tabled
from fairdie_conformance.gate.entropy.program import Program, TooLargeError, reduced
from fairdie_conformance.gate.entropy.unrolling import unrolled
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.exhaustive.extent import longest_within
from fairdie_conformance.gate.machines.finding import Layers, layers_of, machines_of
from fairdie_conformance.gate.machines.planning import has_machine
from fairdie_conformance.gate.machines.reshaping import merged
from fairdie_conformance.reports import bound_phrases as phrases
from fairdie_conformance.subjects.machine import Machine, NoMachineError, OffersMachines

_QUICK_INPUTS = 2**16
_TABLE_INPUTS = 2**24

Stream = Iterator[list[Callable[[], Program]]]
"""For each length from 1, what gives each program."""


def _unrolled_all(machines: list[Machine]) -> Stream:
    smaller = [merged(each) for each in machines]
    runs = [unrolled(each, start) for each in smaller for start in dict.fromkeys(each.starts)]
    for steps in zip(*runs, strict=True):
        yield [each.program for each in steps]


@dataclass
class Supply:
    """Lengths must be asked for in ascending order."""

    examiner: Examiner
    asked: int = 0
    states: int = 0
    _reached: int = 0
    _failure: TooLargeError | NoMachineError | None = field(default=None)

    @property
    def is_offered(self) -> bool:
        return isinstance(self.examiner.implementation, OffersMachines)

    def has_states(self, length: int) -> bool:
        """Tell whether the subject names its states, asking it one input if it has had none."""
        examiner = self.examiner
        if examiner.settings.adaptive and not (self.is_offered or examiner.has_asked):
            examiner.ask("token", 1, random_rows(examiner, 1, length).__getitem__)
        return has_machine(examiner)

    @cached_property
    def machines(self) -> list[Machine] | NoMachineError:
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
            self.states = sum(each.states for each in found)
            return _unrolled_all(found)
        layers_at = layers_of(self.examiner, found)
        return ([partial(self._layered, layers_at, length)] for length in count(1))

    def _layered(self, layers_at: Callable[[int], Layers], length: int) -> Program:
        layers = layers_at(length)
        self.states = layers.states
        return reduced(layers.successors, layers.draws)

    def from_states(self, length: int) -> list[Program]:
        """Return the distinct programs of all the subject's machines and starts."""
        if self._failure:
            raise self._failure
        try:
            for _ in range(length - self._reached):
                makers = next(self._stream)
            self._reached = length
            programs = [make() for make in makers]
        except (TooLargeError, NoMachineError) as error:
            self._failure, self.states = error, 0
            raise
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
            except (TooLargeError, NoMachineError):
                if not can_ask or examiner.refuted:
                    raise
        if not can_ask:
            raise TooLargeError(phrases.too_many_inputs_text(examiner.settings.adaptive))
        self.asked += alphabet**length
        return [tabled(examiner, length)]
