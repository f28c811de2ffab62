"""A subject's programs from its states: by unrolling its machines, or one length at a time."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

from fairdie_conformance.gate.entropy.every_length import biased_digits
from fairdie_conformance.gate.entropy.program import Program, TooLargeError, reduced
from fairdie_conformance.gate.entropy.unrolling import Unrolled, first_output, unrolled
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.machines.behaviour import Found, Layers, found_machines, layers_of
from fairdie_conformance.gate.machines.deciding import decide
from fairdie_conformance.gate.machines.field import TooMuchWorkError
from fairdie_conformance.gate.machines.planning import ask_for_token, has_machine
from fairdie_conformance.gate.machines.reshaping import discarding, merged
from fairdie_conformance.gate.machines.search import first_biased_length
from fairdie_conformance.subjects.machine import Machine, NoMachineError, OffersMachines


@dataclass
class States:
    """Lengths must be asked for in ascending order. `count` is of the states that were used."""

    examiner: Examiner
    count: int = 0
    found: Sequence[Found] = ()
    _failure: TooLargeError | NoMachineError | None = None

    def are_known(self, length: int) -> bool:
        """Tell whether the subject names its states, asking it if it has had no input yet."""
        examiner = self.examiner
        is_offered = isinstance(examiner.implementation, OffersMachines)
        if examiner.settings.adaptive and not (is_offered or examiner.has_asked):
            ask_for_token(examiner, length)
        return has_machine(examiner)

    @cached_property
    def _seen(self) -> list[Machine] | NoMachineError:
        try:
            self.found = list(found_machines(self.examiner))
            seen = [discarding(each.machine, self.examiner.claim.discard) for each in self.found]
        except NoMachineError as error:
            return error
        self.count = sum(each.states for each in seen)
        return seen

    @property
    def machines(self) -> list[Machine]:
        """Those of the subject as the claim sees them, or none if it is no finite machine."""
        return self._seen if isinstance(self._seen, list) else []

    @cached_property
    def first_output(self) -> int | None:
        return min(filter(None, map(first_output, self.machines)), default=None)

    @cached_property
    def is_biased(self) -> bool | None:
        """Whether some length is biased on the claim's sources; None if that is not known."""
        with suppress(NoMachineError):
            if "uniform" not in self.examiner.flaws and self.first_output:
                return any(biased_digits(self.examiner, each) for each in self.machines)
        return None

    @cached_property
    def even_below(self) -> int:
        """Where biased machines first fail on any source, or else pass the named lengths; or 0."""
        claim, seed = self.examiner.claim, self.examiner.random.label
        end = max(claim.named_lengths) + 1 if claim.named_lengths else None
        # With idle letters, a machine's steps are clocks and not symbols.
        if self.is_biased and all(each.letters == each.alphabet for each in self.machines):
            with suppress(NoMachineError, TooMuchWorkError):
                decided = (decide(each, claim.model, seed) for each in self.machines)
                biased = (each for each in decided if each.proof.biased_at)
                return min(
                    first_biased_length(each.graph, each.point, end).length for each in biased
                )
        return 0

    @cached_property
    def _runs(self) -> list[Iterator[Unrolled]]:
        smaller = map(merged, self.machines)
        return [unrolled(each, start) for each in smaller for start in dict.fromkeys(each.starts)]

    @cached_property
    def _layers_at(self) -> Callable[[int], Layers] | None:
        seen = self._seen
        return layers_of(self.examiner, seen) if isinstance(seen, NoMachineError) else None

    def _programs(self, length: int) -> list[Program]:
        if self._layers_at:
            layers = self._layers_at(length)
            self.count = layers.states
            return [reduced(layers.successors, layers.draws)]
        ends = [next(each for each in run if len(each.layers) == length) for run in self._runs]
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
