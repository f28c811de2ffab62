"""Seeing early that a subject's states are past the limits, since meeting those takes long.

Nothing passes on account of these. They only say sooner that the states cannot be listed.
"""

from collections import Counter
from collections.abc import Collection, Hashable, Sequence
from math import isqrt

from fairdie_conformance.gate.machines.token_reader import Input, TokenReader
from fairdie_conformance.subjects.command import ImplementationError

# A pilot of so many inputs for each of so many bands of lengths shows where new states are.
_BANDS, _PILOT_INPUTS = 32, 128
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
    random, is_far = reader.examiner.random, len(lengths) > _BANDS

    def drawn(lengths: Sequence[int]) -> Input:
        # Only lopsided inputs spread a long window's count of ones over all its values.
        start, fresh = random.pick(starts), (1 + random.below(256)) / 256 if is_far else 1
        return start + reader.random_input(random.pick(lengths) - len(start), fresh)

    def repeats_among(states: list[Hashable]) -> tuple[int, int]:
        """Return how many repeat an unknown state, and the fewest that `most` would lead to."""
        unknown = [each for each in states if each not in known]
        distinct = len(set(unknown))
        return len(unknown) - distinct, distinct * (distinct - 1) // (2 * most)

    def promising(bands: list[range]) -> list[range]:
        """Return the bands half as good as the best, if most of its inputs reach new states."""
        pilot = _states(reader, [drawn(band) for band in bands for _ in range(_PILOT_INPUTS)])
        times = Counter(pilot)
        met = [pilot[at : at + _PILOT_INPUTS] for at in range(0, len(pilot), _PILOT_INPUTS)]
        novel = [sum(times[each] == 1 and each not in known for each in band) for band in met]
        best = max(novel, default=0)
        good = [at for at, new in enumerate(novel) if 2 * new >= best >= _PILOT_INPUTS // 2]
        repeats, expected = repeats_among([each for at in good for each in met[at]])
        return [bands[at] for at in good if repeats <= expected + 2]

    width = -(-len(lengths) // _BANDS)
    bands = [lengths[at : at + width] for at in range(0, len(lengths), width)]
    # Long inputs are dear, so a few bands go first. That spares Peres's tree a tenth of its time.
    if (is_far and not promising(bands[2::9])) or not (good := promising(bands)):
        return False
    chosen = [length for band in good for length in band]
    repeats, expected = repeats_among(_states(reader, [drawn(chosen) for _ in range(count)]))
    return repeats < expected and (expected - repeats) ** 2 > 2 * _SURPRISE * expected
