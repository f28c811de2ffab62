"""Seeing early that a subject's states are past the limits, since meeting those takes long.

Nothing passes on account of these. They only say sooner that the states cannot be listed.
"""

from collections import Counter
from collections.abc import Container, Hashable, Sequence
from math import isqrt

from fairdie_conformance.gate.machines.token_reader import Input, TokenReader
from fairdie_conformance.subjects.command import ImplementationError

# A pilot of so many inputs for each of so many bands of lengths shows where new states are.
_BANDS, _PILOT_INPUTS = 32, 128
_SURPRISE = 28  # A machine within the limit is given up on with a chance below e^-28, or 2^-40.


def _tokens(reader: TokenReader, inputs: list[Input]) -> list[Hashable]:
    """Return each input's state. These inputs may be beyond the claim, so a refusal gives none."""
    try:
        return [reader.state_of(seen) for seen in reader.ask(inputs)]
    except ImplementationError:
        return []


def never_repeats(
    reader: TokenReader, known: Container[Hashable], start: Input, period: Input, symbols: int
) -> bool:
    """Tell whether an input that goes on in its rhythm meets only new states, for so many symbols.

    By baby steps and giant steps, any shorter cycle shows among about 2 sqrt(symbols) inputs.
    """
    turns = symbols // len(period)
    giant = isqrt(turns) + 1
    repeats = [*range(giant), *range(giant, turns + 2 * giant, giant)]
    states = _tokens(reader, [start + period * (turns + each) for each in repeats])
    return len({each for each in states if each not in known}) == len(repeats)


def too_many_unknown(
    reader: TokenReader,
    known: Container[Hashable],
    starts: Sequence[Input],
    lengths: range,
    most: int,
    count: int,
) -> bool:
    """Tell from `count` random inputs that there are more than `most` unknown states.

    Independent draws from so few states must often repeat one, however likely each state is: after
    d distinct ones, at least as often as with a chance of d / most. Chernoff's bound does the rest.
    """
    random, is_far = reader.examiner.random, len(lengths) > _BANDS

    def drawn(lengths: Sequence[int]) -> Input:
        # Only lopsided inputs spread a long window's count of ones over all its values.
        start, fresh = random.pick(starts), (1 + random.below(256)) / 256 if is_far else 1
        return start + reader.random_input(random.pick(lengths) - len(start), fresh)

    width = -(-len(lengths) // _BANDS)
    bands = [lengths[at : at + width] for at in range(0, len(lengths), width)]
    pilot = _tokens(reader, [drawn(band) for band in bands for _ in range(_PILOT_INPUTS)])
    times = Counter(pilot)
    novel = Counter(
        at // _PILOT_INPUTS
        for at, each in enumerate(pilot)
        if times[each] == 1 and each not in known
    )
    best = novel.most_common(-(-len(bands) // 2))
    if 4 * sum(found for _, found in best) <= len(bands) * _PILOT_INPUTS:
        return False
    chosen = [length for band, _ in best for length in bands[band]]
    states = _tokens(reader, [drawn(chosen) for _ in range(count)])
    unknown = [each for each in states if each not in known]
    distinct = len(set(unknown))
    repeats, expected = len(unknown) - distinct, distinct * (distinct - 1) // (2 * most)
    return repeats < expected and (expected - repeats) ** 2 > 2 * _SURPRISE * expected
