"""Seeing early that a subject's states are past the limits, since meeting those takes long.

Nothing passes on account of these. They only say sooner that the states cannot be listed.
"""

from collections.abc import Collection, Hashable, Sequence
from math import isqrt

from fairdie_conformance.gate.machines.token_reader import Input, TokenReader
from fairdie_conformance.subjects.command import ImplementationError

_WINDOW = 32  # Inputs that may run on for longer than this may meet a health test's window.
_SURPRISE = 28  # A machine within the limit is given up on with a chance below e^-28, or 2^-40.


def _states(reader: TokenReader, inputs: list[Input]) -> list[Hashable]:
    """Return each input's state. These inputs may be beyond the claim, so a refusal gives none."""
    try:
        return [reader.state_of(seen) for seen in reader.ask(inputs)]
    except ImplementationError:
        return []


def never_repeats(
    reader: TokenReader, known: Collection[Hashable], start: Input, period: Input, symbols: int
) -> bool:
    """Tell whether an input that goes on in its rhythm keeps to new states for so many symbols.

    By baby steps and giant steps, any shorter cycle shows among about 2 sqrt(symbols) inputs.
    A longer one that meets known states may only wind through a shallow machine, unless those are
    little more than one chain.
    """
    turns = symbols // len(period)
    giant = isqrt(turns) + 1
    repeats = [*range(giant), *range(giant, turns + 2 * giant, giant)]
    states = _states(reader, [start + period * (turns + each) for each in repeats])
    is_chain = len(known) < 4 * len(start)
    return len({each for each in states if is_chain or each not in known}) == len(repeats)


def too_many_unknown(
    reader: TokenReader,
    known: Collection[Hashable],
    starts: Sequence[Input],
    lengths: range,
    most: int,
    count: int,
) -> bool:
    """Tell from `count` random inputs that there are more than `most` unknown states.

    Independent draws from so few states must often repeat one, however likely each state is: after
    d distinct ones, at least as often as with a chance of d / most. Chernoff's bound does the rest.
    """
    # Only lopsided inputs spread a long window's count of ones over all its values.
    random, lopsided = reader.examiner.random, len(lengths) > _WINDOW

    def drawn() -> Input:
        start, fresh = random.pick(starts), (1 + random.below(256)) / 256 if lopsided else 1
        return start + reader.random_input(random.pick(lengths) - len(start), fresh)

    # Two small draws go first, and spare a machine that is well within the limit the large one.
    for size in (count // 32, count // 8, count):
        states = _states(reader, [drawn() for _ in range(size)])
        unknown = [each for each in states if each not in known]
        distinct = len(set(unknown))
        repeats, expected = len(unknown) - distinct, distinct * (distinct - 1) // (2 * most)
        if 4 * distinct < size or repeats > expected + 2:
            return False
    return repeats < expected and (expected - repeats) ** 2 > 2 * _SURPRISE * expected
