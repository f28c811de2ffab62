"""A subject's programs from its states: by unrolling its machines, or one length at a time."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

from fairdie_conformance.gate.entropy.program import Program, TooLargeError, reduced
from fairdie_conformance.gate.entropy.unrolling import Unrolled, first_output, unrolled
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.machines.behaviour import Layers, layers_of, machines_of
from fairdie_conformance.gate.machines.planning import ask_for_token, has_machine
from fairdie_conformance.gate.machines.reshaping import merged
from fairdie_conformance.subjects.machine import Machine, NoMachineError, OffersMachines


@dataclass
class States:
    """Lengths must be asked for in ascending order. `count` is of the states that were used."""

    examiner: Examiner
    count: int = 0
    _failure: TooLargeError | NoMachineError | None = None

    def are_known(self, length: int) -> bool:
        """Tell whether the subject names its states, asking it if it has had no input yet."""
        examiner = self.examiner
        is_offered = isinstance(examiner.implementation, OffersMachines)
        if examiner.settings.adaptive and not (is_offered or examiner.has_asked):
            ask_for_token(examiner, length)
        return has_machine(examiner)

    @cached_property
    def _found(self) -> list[Machine] | NoMachineError:
        try:
            return list(machines_of(self.examiner))
        except NoMachineError as error:
            return error

    @property
    def machines(self) -> list[Machine]:
        """Those of the subject, or none if it is no finite machine."""
        return self._found if isinstance(self._found, list) else []

    @property
    def first_output(self) -> int | None:
        return min(filter(None, map(first_output, self.machines)), default=None)

    @cached_property
    def _runs(self) -> list[Iterator[Unrolled]]:
        smaller = map(merged, self.machines)
        return [unrolled(each, start) for each in smaller for start in dict.fromkeys(each.starts)]

    @cached_property
    def _layers_at(self) -> Callable[[int], Layers] | None:
        found = self._found
        return layers_of(self.examiner, found) if isinstance(found, NoMachineError) else None

    def _programs(self, length: int) -> list[Program]:
        if self._layers_at:
            layers = self._layers_at(length)
            self.count = layers.states
            return [reduced(layers.successors, layers.draws)]
        ends = [next(each for each in run if len(each.layers) == length) for run in self._runs]
        self.count = sum(each.states for each in self.machines)
        return list({each.digest(): each for each in map(Unrolled.program, ends)}.values())

    def programs(self, length: int) -> list[Program]:
        """Return the distinct programs of all the subject's machines and starts.

        Raises TooLargeError or NoMachineError, and then does so for every later length.
        """
        if self._failure:
            raise self._failure
        try:
            return self._programs(length)
        except (TooLargeError, NoMachineError) as error:
            self._failure = error
            raise
