"""A device under one timing and from one power-up: an implementation like any other."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import cycle

from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.claims.spelling import spell_symbols
from fairdie_conformance.findings.circuits import OfCircuit
from fairdie_conformance.findings.facts import Fact
from fairdie_conformance.subjects.batch_text import parse_answers
from fairdie_conformance.subjects.circuit.clock_text import (
    is_spelled_by_clocks,
    parse_clocks,
    spell_clocks,
)
from fairdie_conformance.subjects.circuit.device import Device
from fairdie_conformance.subjects.circuit.gates import Circuit
from fairdie_conformance.subjects.circuit.letters import clocks_of_letters
from fairdie_conformance.subjects.circuit.runs import Run
from fairdie_conformance.subjects.circuit.simulation import (
    Clock,
    PowerUp,
    Rails,
    Simulator,
    UnknownOutputError,
    value_in,
)
from fairdie_conformance.subjects.circuit.timing import Reader, Timing
from fairdie_conformance.subjects.command import ImplementationError
from fairdie_conformance.subjects.lines import parse_input
from fairdie_conformance.subjects.machine import Digits, Machine, NoMachineError
from fairdie_conformance.subjects.tables import Answers, Rows, as_rows
from fairdie_conformance.support.text import shortened


@dataclass(frozen=True, eq=False)
class Bench:
    device: Device
    timing: Timing
    power_up: PowerUp = ()
    drain: int = 0
    """The clocks that it waits for output after an input, beyond the circuit's latency."""
    machine: Machine | None = None
    obstacle: Fact = OfCircuit.NOT_EXPLORED
    """Why it has no machine, if it has none."""
    zero_when_idle: bool = False
    """Whether `in` is 0 on idle clocks. Otherwise it is unknown, so that answers hold for any."""
    idle_data_sampled: bool = False
    """Whether answers were only seen, and not proved, to be the same for other idle data."""
    stands_for: Timing | None = None
    """A timing at random, all of whose patterns are proved to give the answers of this one."""
    telling_gap: int | None = None
    """For seeded gaps, the longest gap that differs from a shorter one, if it is known."""

    def __str__(self) -> str:
        return str(self.device.design)

    @property
    def circuit(self) -> Circuit:
        return self.device.circuits[self.timing.reader or Reader.ALWAYS]

    @property
    def covered(self) -> Timing:
        """The timing that a verdict on this bench is about."""
        return self.stands_for or self.timing

    @property
    def timing_name(self) -> str:
        """It follows a verb, and is empty if the design has no choice of timings."""
        return self.covered.name("in-valid" in self.device.roles.wires)

    def rerun(self, flags: list[str]) -> str | None:
        design, timing = self.device.design, self.covered
        return replace(
            design,
            gaps=(timing.gap_flag,) if "in-valid" in self.device.roles.wires else (),
            readers=(timing.reader,) if timing.reader else (),
            latency=self.circuit.latency + self.drain if self.drain else design.latency,
        ).rerun(flags)

    def by_hand(self, claim: Claim, length: int, lines: list[str]) -> str | None:
        return None

    def start(self, lanes: int = 1) -> Run:
        """Return a run that has just left the reset."""
        simulator = Simulator(self.circuit, lanes)
        return Run(simulator, simulator.after_reset(simulator.chosen(self.power_up)))

    def offers(self, simulator: Simulator, rows: Rows) -> Iterator[list[Clock]]:
        """Lay out inputs in time: each word with the gap after it, as if none had to wait."""
        timing, phase = self.timing, 0
        idle = simulator.clock(False, 0) if self.zero_when_idle else simulator.idle
        for word, gap in zip(self.device.coding.in_words(simulator, rows), cycle(timing.gaps)):
            clocks = [Clock(simulator.constant(1), word, idle.ready), *[idle] * gap]
            if timing.stalls_vary:
                readies = (simulator.constant(timing.is_ready(phase + at)) for at in range(gap + 1))
                clocks = [replace(at, ready=next(readies)) for at in clocks]
            phase += 1 + gap
            yield clocks

    def feed(self, run: Run, rows: Rows) -> Iterator[None]:
        """Give a run its inputs, and pause after each word with its gap."""
        timing, simulator, phase = self.timing, run.simulator, 0
        for sample, *gap in self.offers(simulator, rows):
            run.play(sample)
            if run.waiting:
                readies = (timing.is_ready(phase + 1, at) for at in range(len(timing.stalls)))
                run.wait([simulator.clock(False, 0, each) for each in readies])
            for clock in gap:
                run.play(clock)
            phase += 1 + len(gap)
            yield

    def resting(self, simulator: Simulator) -> Clock:
        """Return the clock that follows an input. With no in-valid, any sample may come on it."""
        return (
            simulator.clock(False, 0) if "in-valid" in self.device.roles.wires else simulator.idle
        )

    def drained(self, run: Run) -> Iterator[Rails]:
        """Yield the outputs of the drain. A lane ends where they would rest on further samples."""
        rest = self.resting(run.simulator)
        run.wait([rest])
        for _ in range(self.drain):
            if "in-valid" in self.device.roles.wires:
                yield run.play(rest)
            else:
                outputs, unknown = run.step(rest, run.lanes)
                run.lanes &= ~unknown
                yield outputs

    def finish(self, run: Run) -> Run:
        """Play the clocks that the last outputs need to get out."""
        for _ in range(self.circuit.latency):
            run.play(self.resting(run.simulator))
        if self.drain:
            list(self.drained(run))
        return run

    def _answer_lines(self, run: Run, rows: Rows) -> bytes:
        coding = self.device.coding
        if not coding.is_vfr:
            if list(self.feed(run, rows)):
                self.finish(run)
            return coding.answer_lines(run.words, [], len(rows))
        # A VFR has consumed the fewest words after which its answer gets out.
        words: list[Rails] = []
        consumed: list[int] = []
        for count, _ in enumerate(self.feed(run, rows), 1):
            new = [*run.words, *self.finish(run.branch()).words]
            run.words.clear()
            words += new
            consumed += [count * coding.symbols_per_word] * len(new)
            for each in new:
                run.lanes &= ~each[0]
            if not run.lanes:
                break
        return coding.answer_lines(words, consumed, len(rows))

    def ask(self, claim: Claim, name: str, rows: Rows, text: bytes) -> tuple[Answers, bytes]:
        try:
            lines = self._answer_lines(self.start(len(rows)), rows)
        except UnknownOutputError as error:
            raise ImplementationError(
                f"the output is unknown after {shortened(spell_clocks(error.trace), 300)}: it may "
                "rest on an undefined value, a flip-flop without reset, or `in` on an idle clock"
            ) from None
        return parse_answers(lines, claim, rows), lines

    def machines(self, claim: Claim) -> Iterator[Machine]:
        if self.machine is None:
            raise NoMachineError(self.obstacle)
        yield self.machine

    def run_of(self, spelled: str) -> Run:
        """Run an input, as a witness spells it, up to its last sample and gap."""
        run = self.start()
        if is_spelled_by_clocks(spelled):
            for clock in parse_clocks(spelled, run.simulator):
                run.play(clock)
        else:
            alphabet = self.device.coding.alphabet
            rows = as_rows([parse_input(spelled.encode(), alphabet)], alphabet)
            list(replace(self, zero_when_idle=True).feed(run, rows))
        return run

    def spelled_clocks(self, clocks: Sequence[Clock]) -> str:
        """Write clocks as the design sees them: a sample that waits is shown again and again."""
        run, seen = self.start(), list[Clock]()
        for clock in clocks:
            seen.append(replace(seen[-1], ready=clock.ready) if run.waiting else clock)
            run.step(clock, run.lanes)
        return spell_clocks(seen)

    def spelled(self, letters: Sequence[int]) -> str:
        """Write letters of its machine as the input of a witness."""
        if not self.timing.at_random:
            return spell_symbols(letters, self.device.coding.alphabet)
        return self.spelled_clocks(
            clocks_of_letters(letters, self.start(), self.timing, self.device.coding)
        )

    def replay(
        self, claim: Claim, machine: Machine, start: int, letters: Sequence[int]
    ) -> tuple[str, Digits]:
        spelled = self.spelled(letters)
        run = self.run_of(spelled)
        words = self.finish(run).words if run.played else []
        return spelled, self.device.coding.digits([value_in(each[2:]) for each in words])
