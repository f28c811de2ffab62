"""Running the implementation as a device runs: once, from the first sample of the capture on.

Not every subject can be run so. A hash or an optimal extractor is a function of one whole block,
and its answer to a longer line is not its answer to a shorter one, continued. A program may have a
buffer of fixed size. So a command is given ever longer lines, while each answer continues the last.
"""

import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, partial
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from fairdie_conformance.arithmetic.integers import power, quick
from fairdie_conformance.arithmetic.targets import largest_power
from fairdie_conformance.audit.conditioner import Conditioner, CutShortError
from fairdie_conformance.captures.conditioning import Piece
from fairdie_conformance.subjects.batch_text import input_text
from fairdie_conformance.subjects.command import Command, ImplementationError
from fairdie_conformance.subjects.lines import Answer
from fairdie_conformance.subjects.machine import Machine, NoMachineError, OffersMachines

if TYPE_CHECKING:
    from fairdie_conformance.subjects.circuit.device import Device

# A line and its answer are held in memory, at some tens of bytes for each sample.
_LONGEST_LINE = 2**24
# A design with too many states to list is simulated clock by clock, which takes ten times as much.
_LONGEST_SIMULATION = 2**21
# With no output to replay, a simulation ends after this many gates times clocks: under a minute.
_MOST_GATE_STEPS = 2**28
# Each line is this many times the last, so that all the shorter ones add only a seventh.
_GROWTH = 8
# The steps at which a command's words are measured. Each is a line of its own, from the start.
_MEASURED_STEPS = 1024


@dataclass(frozen=True)
class Running:
    """The answer to the first `length` samples.

    `obstacle` says why that is not the whole capture, and `is_limit` that the subject is the cause.
    """

    draw: Answer
    length: int
    obstacle: str | None = None
    is_limit: bool = False

    def pieces(self) -> Iterator[Piece]:
        yield Piece(0, self.length, *self.draw)
        if self.obstacle:
            raise CutShortError(self.obstacle)


def _machine_of(conditioner: Conditioner) -> Machine | None:
    implementation = conditioner.examiner.implementation
    if isinstance(implementation, OffersMachines):
        with suppress(NoMachineError):
            return next(implementation.machines(conditioner.job.claim))
    return None


def _device_of(conditioner: Conditioner) -> "Device | None":
    from fairdie_conformance.subjects.circuit.bench import Bench  # Only a design needs to load it.

    implementation = conditioner.examiner.implementation
    return implementation.device if isinstance(implementation, Bench) else None


def _most_samples(conditioner: Conditioner, is_replay: bool) -> int:
    """Return how many samples may go into one run."""
    if isinstance(conditioner.job.subject, Command) or _machine_of(conditioner):
        return _LONGEST_LINE
    if is_replay or not (device := _device_of(conditioner)):
        return _LONGEST_SIMULATION
    clocks = _MOST_GATE_STEPS // (len(device.circuit.gates) + 1)
    return min(clocks * device.coding.symbols_per_word, _LONGEST_SIMULATION)


def _walked(conditioner: Conditioner, machine: Machine, length: int) -> Answer:
    """Answer from a table of states, which is a hundred times faster than simulating gates."""
    value, count = machine.run(machine.starts[0], conditioner.samples.read(0, length).tolist())[1]
    span = power(machine.base, max(count - conditioner.job.claim.discard, 0))
    return int(quick(value) % span), int(span)


def _continues(shorter: Answer, longer: Answer) -> bool:
    more = quick(longer[1]) // shorter[1]
    return more > 0 and quick(longer[0]) // more == shorter[0]


def _lengths(block: int, whole: int) -> list[int]:
    """Return the lengths of line to try: in whole blocks, and last with the rest of the capture."""
    counts, count = {1, 2}, whole // block
    while count > 2:
        counts.add(count)
        count //= _GROWTH
    return sorted({whole, *(each * block for each in counts if each * block <= whole)})


def _answers(
    ask: Callable[[int], Answer], block: int, whole: int, timeout: float
) -> dict[int, Answer]:
    """Ask ever longer lines, up to the longest that is answered or the first that starts anew."""
    answers, refused = {block: ask(block)}, 0
    ahead = _lengths(block, whole)[1:]
    while ahead:
        last, length, started = max(answers), ahead.pop(0), time.monotonic()
        try:
            answers[length] = ask(length)
        except ImplementationError:
            if time.monotonic() - started >= timeout:
                break  # Closing in on this length would take as long at every step.
            refused = length
        else:
            if not _continues(answers[last], answers[length]):
                break
        if refused:
            middle = (max(answers) + refused) // 2 // block * block
            ahead = [middle] if middle > max(answers) else []
    return answers


def _up_to(answers: dict[int, Answer], block: int, whole: int, length: int) -> Running:
    if (longest := max(answers)) + block <= whole:
        why = f"the implementation takes lines of at most {longest:,} samples"
        return Running(answers[longest], longest, why, is_limit=True)
    why = f"at most {whole:,} samples are run as one line"
    return Running(answers[longest], longest, why if whole < length else None)


def running_on(conditioner: Conditioner, block: int, is_replay: bool) -> Running | None:
    """Run the longest start of the capture that it can. Return None if it takes only one block."""
    subject, length = conditioner.job.subject, conditioner.samples.length
    machine = _machine_of(conditioner)
    ask = cache(partial(_walked, conditioner, machine) if machine else conditioner.on_the_first)
    whole = min(length, max(_most_samples(conditioner, is_replay), 2 * block))
    if isinstance(subject, Command):
        answers = _answers(ask, block, whole, subject.timeout)
        if not all(_continues(*pair) for pair in pairwise(answers.values())):
            return None
        # A program that ignores what its buffer cannot hold gives no more for twice the line.
        enough = min(at for at, answer in answers.items() if answer == answers[max(answers)])
        if 2 * enough <= max(answers):
            answers = {at: answer for at, answer in answers.items() if at <= enough}
    else:
        answers = {block: ask(block)} | ({} if ask(whole) == ask(block) else {whole: ask(whole)})
    return _up_to(answers, block, whole, length) if len(answers) > 1 else None


def step_sizes(conditioner: Conditioner, running: Running) -> set[int]:
    """Return the numbers of digits that single steps were seen to emit. It is empty if unknown."""
    claim, implementation = conditioner.job.claim, conditioner.examiner.implementation
    if machine := _machine_of(conditioner):
        return {count for _, count in machine.words if count}
    if not isinstance(implementation, Command):
        device = _device_of(conditioner)
        return {device.coding.digits_per_word} if device else set()
    start = conditioner.samples.read(0, min(_MEASURED_STEPS, running.length))[None]
    lengths = range(1, start.shape[1] + 1)
    text = b"".join(input_text(start[:, :each], claim.model.alphabet) for each in lengths)
    said = implementation.ask_mixed(claim, text, np.array(lengths))
    spans = said[0].ranges.tolist() if said else []
    counts = [0, *(largest_power(claim.digit_base or 2, span)[1] for span in spans)]
    return {after - before for before, after in pairwise(counts) if after > before}
