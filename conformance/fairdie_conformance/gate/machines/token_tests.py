"""Testing that tokens name the whole state: the machine must predict answers that it never saw."""

from collections.abc import Iterable, Iterator
from itertools import chain

import numpy as np

from fairdie_conformance.gate.examiner import shuffled
from fairdie_conformance.gate.machines.exploring import Explored
from fairdie_conformance.gate.machines.probes import Probes
from fairdie_conformance.gate.machines.token_reader import Input, Seen, TokenReader
from fairdie_conformance.subjects.command import ImplementationError
from fairdie_conformance.subjects.machine import NoMachineError
from fairdie_conformance.support.activity import tell

_CUTS = 16  # Prefixes asked together while narrowing down: five rounds cover the longest input.
# The named lengths share half a batch of symbols. A short one has little to hide, and gets less.
_NAMED_SYMBOLS, _FEWEST_INPUTS, _INPUTS_A_SYMBOL = 2**21, 16, 64
_MOST_NAMED = 64  # Of more lengths than this, a finite machine is tested at a sample.


def _is_predicted(reader: TokenReader, explored: Explored, seen: Seen) -> bool:
    state = reader.predicted_state(explored.machine, seen)
    return state is not None and reader.state_of(explored.examples[state]) == reader.state_of(seen)


def _departure(reader: TokenReader, explored: Explored, wrong: Seen) -> NoMachineError:
    """Narrow a wrongly predicted answer down to one step, and explain that step."""
    right = explored.examples[0]
    while (gap := len(wrong.symbols) - len(right.symbols)) > 1:
        cuts = range(len(right.symbols), len(wrong.symbols), -(-gap // _CUTS))[1:]
        for seen in list(reader.ask(wrong.symbols[:cut] for cut in cuts)):
            if not _is_predicted(reader, explored, seen):
                wrong = seen
                break
            right = seen
    reader.emitted(right, wrong)  # This raises if output was taken back.
    example = explored.examples[explored.machine.run(0, right.symbols)[0]]
    return reader.conflict(example.symbols, right.symbols, wrong.symbols[-1])


def ask_predicted(
    reader: TokenReader, explored: Explored, inputs: Iterable[Input]
) -> Iterator[Seen]:
    """Yield what is said to each input, or raise NoMachineError if the machine says otherwise."""
    for seen in reader.ask(inputs):
        if not _is_predicted(reader, explored, seen):
            raise _departure(reader, explored, seen)
        yield seen


def _check(reader: TokenReader, explored: Explored, *groups: Iterable[Input]) -> int:
    count = 0
    try:
        for inputs in groups:
            for _ in ask_predicted(reader, explored, inputs):
                count += 1
                tell(f"testing the token, {count:,} inputs")
    except ImplementationError as error:
        raise ImplementationError(
            f"{error}; it was asked to test the token", error.stderr
        ) from None
    return count


def _at_length(probes: Probes, length: int, among: Iterable[int]) -> Iterator[Input]:
    count = min(_NAMED_SYMBOLS // sum(among), _INPUTS_A_SYMBOL * length)
    return probes.of_length(length, max(count, _FEWEST_INPUTS))


def _first_output(explored: Explored) -> list[int]:
    machine = explored.machine
    speaks = np.array([digits for _, digits in machine.words])[machine.emissions].any(axis=1)
    return sorted(len(explored.examples[each].symbols) + 1 for each in np.flatnonzero(speaks))[:1]


def check_tokens(reader: TokenReader, explored: Explored) -> int:
    """Test a finite machine. Return how many answers it predicted, or raise NoMachineError.

    Every claim gets the same tests, and more at the lengths it names, or else at one block's.
    """
    probes = Probes(reader, explored)
    named = reader.examiner.claim.named_lengths or _first_output(explored)
    chosen = [named[at] for at in shuffled(len(named), reader.examiner.random)[:_MOST_NAMED]]
    at_named = chain.from_iterable(_at_length(probes, length, chosen) for length in chosen)
    usual = chain(probes.returns(), probes.middling(), at_named, probes.remainders())
    return _check(reader, explored, usual, probes.longest())


def check_tokens_at(reader: TokenReader, explored: Explored, length: int) -> int:
    """Test states that were followed as far as one length, with such probes cut to that length."""
    probes, lengths = Probes(reader, explored), {length, *reader.examiner.claim.named_lengths}
    returns = probes.returns(length, share=length / sum(lengths))
    return _check(reader, explored, chain(returns, _at_length(probes, length, lengths)))
