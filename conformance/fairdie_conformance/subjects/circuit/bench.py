"""A device under one timing and from one power-up: an implementation like any other."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, cycle

from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.claims.spelling import spell_symbols
from fairdie_conformance.subjects.batch_text import parse_answers
from fairdie_conformance.subjects.circuit.device import Device
from fairdie_conformance.subjects.circuit.simulation import (
    Clock,
    PowerUp,
    Rails,
    Simulator,
    UnknownOutputError,
    value_in,
)
from fairdie_conformance.subjects.circuit.timing import Timing
from fairdie_conformance.subjects.command import ImplementationError
from fairdie_conformance.subjects.lines import parse_input
from fairdie_conformance.subjects.machine import Digits, Machine, NoMachineError, joined
from fairdie_conformance.subjects.tables import Answers, Rows, as_rows
from fairdie_conformance.support.text import shortened

_CLOCKS = "clocks"


def spell_trace(trace: Sequence[Clock]) -> str:
    """Write `in` clock by clock, in brackets where in-valid is low: `clocks 1 (0) 0`."""
    words = (str(value_in(data)) if valid[0] else f"({value_in(data)})" for valid, data in trace)
    return " ".join([_CLOCKS, *words])


def is_spelled_by_clocks(spelled: str) -> bool:
    return spelled.startswith(_CLOCKS)


@dataclass(frozen=True, eq=False)
class Bench:
    device: Device
    timing: Timing
    power_up: PowerUp = ()
    machine: Machine | str = ""
    """Its machine, or why there is none."""
    zero_when_idle: bool = False
    """Whether `in` is 0 on idle clocks. Otherwise it is unknown, so that answers hold for any."""
    idle_data_sampled: bool = False
    """Whether answers were only seen, and not proved, to be the same for other idle data."""

    def __str__(self) -> str:
        return str(self.device.design)

    def rerun(self, flags: list[str]) -> str | None:
        gaps = (self.timing.flag,) if "in-valid" in self.device.roles.wires else ()
        return replace(self.device.design, gaps=gaps).rerun(flags)

    def by_hand(self, claim: Claim, length: int, lines: list[str]) -> str | None:
        return None

    def clocks(self, simulator: Simulator, rows: Rows) -> list[Clock]:
        """Lay out inputs in time."""
        valid, idle = simulator.constant(1), simulator.idle
        if self.zero_when_idle:
            idle = (idle[0], simulator.constant(0, simulator.circuit.in_width))
        words = self.device.coding.in_words(simulator, rows)
        return [
            clock
            for word, gap in zip(words, cycle(self.timing.gaps))
            for clock in ((valid, word), *[idle] * gap)
        ]

    def answer_lines(self, simulator: Simulator, clocks: list[Clock]) -> bytes:
        """Run clocks, and write the answer of each lane."""
        coding, latency = self.device.coding, simulator.circuit.latency
        taken = list(accumulate(coding.symbols_per_word * bool(valid[0]) for valid, _ in clocks))
        outputs: list[Rails] = []
        consumed, answered = [], 0
        for number, each in enumerate(simulator.run(self.power_up, clocks) if clocks else ()):
            if each[0]:
                outputs.append(each)
                consumed.append(taken[max(number - latency, 0)])
                answered |= each[0]
            if coding.is_vfr and answered == simulator.every:
                break
        return coding.answer_lines(outputs, consumed, simulator.lanes)

    def ask(self, claim: Claim, name: str, rows: Rows, text: bytes) -> tuple[Answers, bytes]:
        simulator = Simulator(self.device.circuit, len(rows))
        try:
            lines = self.answer_lines(simulator, self.clocks(simulator, rows))
        except UnknownOutputError as error:
            raise ImplementationError(
                f"the output is unknown after {shortened(spell_trace(error.trace), 300)}: it may "
                "rest on an undefined value, a flip-flop without reset, or `in` on an idle clock"
            ) from None
        return parse_answers(lines, claim, rows), lines

    def machines(self, claim: Claim) -> Iterator[Machine]:
        if isinstance(self.machine, str):
            raise NoMachineError(self.machine)
        yield self.machine

    def _symbols_trace(self, symbols: Sequence[int]) -> list[Clock]:
        rows = as_rows([symbols], self.device.coding.alphabet)
        steady = replace(self, zero_when_idle=True)
        return steady.clocks(Simulator(self.device.circuit), rows)

    def trace(self, spelled: str) -> list[Clock]:
        """Return the clocks of an input, as a witness spells it."""
        if not is_spelled_by_clocks(spelled):
            return self._symbols_trace(parse_input(spelled.encode(), self.device.coding.alphabet))
        simulator, width = Simulator(self.device.circuit), self.device.circuit.in_width
        return [
            (simulator.constant(word.isdigit()), simulator.constant(int(word.strip("()")), width))
            for word in spelled.split()[1:]
        ]

    def spelled(self, letters: Sequence[int]) -> str:
        """Write letters of its machine as the input of a witness."""
        coding = self.device.coding
        if self.timing.at_random:
            words, symbols = [_CLOCKS], []
            for letter in letters:
                if letter >= coding.alphabet:
                    words.append("(0)")
                    continue
                symbols.append(letter)
                if len(symbols) == coding.symbols_per_word:
                    words.append(str(joined([(each, 1) for each in symbols], coding.alphabet)[0]))
                    symbols = []
            return " ".join(words)
        return spell_symbols(letters, coding.alphabet)

    def replay(
        self, claim: Claim, machine: Machine, start: int, letters: Sequence[int]
    ) -> tuple[str, Digits]:
        coding, spelled = self.device.coding, self.spelled(letters)
        trace = self.trace(spelled)
        outputs = Simulator(self.device.circuit).run(self.power_up, trace) if trace else ()
        return spelled, coding.digits([value_in(each[2:]) for each in outputs if each[0]])
