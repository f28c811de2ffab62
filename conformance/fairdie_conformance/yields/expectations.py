"""Expected output of E2, and expected input and failure probability of G2, summed over classes."""

from collections.abc import Collection, Iterator

import numpy as np

from fairdie import MarkovSource, Target
from fairdie_conformance.reports.yields import Truncation
from fairdie_conformance.yields.class_levels import Integers, Level, levels, logarithms
from fairdie_conformance.yields.source import setup_length

# Parts of a class that are less likely than 2^-60 add nothing that a float could hold.
_NEGLIGIBLE = -60


def _members(target: Target, bound: int) -> Integers:
    members = list(target.listed or [1])
    while target.base and members[-1] * target.base <= bound:
        members.append(members[-1] * target.base)
    return np.array(members, object)


def _mean_output(level: Level, target: Target) -> float:
    remaining, log_each = level.counts, level.log_probabilities
    if target == Target("all"):
        bits = logarithms(remaining)
        return float(np.exp2(bits + log_each) @ bits)
    members, total = _members(target, remaining.max()), 0.0
    member_bits = logarithms(members)
    # Each pass takes the largest blocks off every class, as one turn of E2's loop does.
    while len(remaining):
        likely = logarithms(remaining) + log_each > _NEGLIGIBLE
        remaining, log_each = remaining[likely], log_each[likely]
        largest = np.searchsorted(members, remaining, side="right") - 1
        rest = remaining % members[largest]
        total += float(np.exp2(logarithms(remaining - rest) + log_each) @ member_bits[largest])
        unfinished = rest.astype(bool)
        remaining, log_each = rest[unfinished], log_each[unfinished]
    return total


def expected_outputs(
    source: MarkovSource, target: Target, lengths: Collection[int]
) -> dict[int, float]:
    """Return E2's expected output in bits at each input length."""
    outputs = dict.fromkeys(lengths, 0.0)
    for level in levels(source, max(lengths)):
        if level.length in outputs:
            outputs[level.length] = _mean_output(level, target)
    return outputs


def truncations(source: MarkovSource, output_range: int, depth: int) -> Iterator[Truncation]:
    """Yield G2's figures at each truncation level from 0 to `depth`.

    Symbol n + 1 is read just if n symbols fail, so the expected input is a sum of failure
    probabilities.
    """
    spent = setup_length(source.model)
    yield from (Truncation(each, each, 0.0) for each in range(min(spent, depth + 1)))
    expected = float(spent)
    for level in levels(source, depth, output_range):
        masses = logarithms(level.counts) + level.log_probabilities
        peak = masses.max()
        log_failure = min(float(peak + np.log2(np.exp2(masses - peak).sum())), 0.0)
        yield Truncation(level.length, expected, log_failure)
        expected += 2**log_failure
