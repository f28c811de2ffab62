"""Tests on values as numbers, which need no particular kind of range."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product
from math import lcm

import numpy as np

from fairdie_conformance.arithmetic import targets
from fairdie_conformance.arithmetic.arrays import Array
from fairdie_conformance.arithmetic.digits import expanded
from fairdie_conformance.findings.samples import Counted, Event
from fairdie_conformance.gate.sampled.counts import Counts, at_most, with_chances
from fairdie_conformance.subjects.lines import Answer

# Small primes and their powers, and whole bits: what a remainder or a shift leaves uneven.
_MODULI = (2, 3, 4, 5, 7, 8, 9, 11, 13, 16, 256)
_PARTS = (2, 4, 16, 256)
_COMMON_MULTIPLE = lcm(*_MODULI)
# A condition is counted apart only if it has draws enough to show anything.
_LEAST_GROUP = 16
_MOST_GROUPS = 32
_CELLS_OF_A_GROUP = 16
_LARGEST_BASE = 36


def _cell_counts(draws: Sequence[Answer], groups: Array, names: Sequence[int]) -> Iterator[Counts]:
    """Count values by residue and by size, in all and in each named group. A group has one M."""
    spans = [draws[at][1] for at in np.unique(groups, return_index=True)[1].tolist()]
    sizes = np.bincount(groups)
    # Both are columns, with a row for each group.
    unit = np.array([[1 / span] for span in spans])
    leftovers = np.array([[span % _COMMON_MULTIPLE] for span in spans])

    def counted(event: Event, cells: Array, extra: Array) -> Iterator[Counts]:
        """`extra` is 1 for the cells that have one value more than the others of their range."""
        count = extra.shape[1]
        chances = (1 - extra.sum(axis=1, keepdims=True) * unit) / count + extra * unit
        # A range with fewer values than there are cells has none in the other cells.
        small = np.array([span < count for span in spans])
        chances[small] = (extra * unit)[small]
        expected = sizes[:, None] * chances
        hits = np.bincount(groups * count + cells, minlength=expected.size).reshape(expected.shape)
        yield with_chances(event, range(count), len(draws), hits.sum(axis=0), expected.sum(axis=0))
        if names and count <= _CELLS_OF_A_GROUP:
            named = slice(len(names))
            labels = list(product(names, range(count)))
            trials = np.repeat(sizes[named], count)
            given = replace(event, is_conditional=True)
            yield with_chances(given, labels, trials, hits[named].ravel(), expected[named].ravel())

    residues = np.array([value % _COMMON_MULTIPLE for value, _ in draws])
    for modulus in _MODULI:
        extra = np.arange(modulus) < leftovers % modulus
        yield from counted(Event(Counted.RESIDUE, modulus), residues % modulus, extra)
    places = np.array([value * _PARTS[-1] // span for value, span in draws])
    for parts in _PARTS:
        extra = np.diff(-(-np.arange(parts + 1) * (leftovers % parts) // parts))
        yield from counted(Event(Counted.PART, parts), places * parts // _PARTS[-1], extra)


def value_counts(draws: Sequence[Answer], conditions: Sequence[int]) -> list[Counts]:
    """Count draws with output. A draw's condition is its range, or how much it consumed."""
    common = Counter(conditions).most_common()
    numbers = {name: number for number, (name, _) in enumerate(common)}
    names = [name for name, size in common[:_MOST_GROUPS] if _LEAST_GROUP <= size < len(draws)]
    return list(_cell_counts(draws, np.array([numbers[each] for each in conditions]), names))


def digit_counts(draws: Sequence[Answer], base: int | None) -> list[Counts]:
    """Count digits, and steps between them, in a base whose digits are not made of bits."""
    if base is None or base.bit_count() == 1 or base > _LARGEST_BASE:
        return []
    words = (expanded(value, base, targets.largest_power(base, span)[1]) for value, span in draws)
    digits = np.frombuffer(b"".join(map(bytes, words)), np.uint8).astype(np.intp)
    steps = (digits[1:] - digits[:-1]) % base
    families = {
        Event(Counted.DIGIT): digits,
        Event(Counted.DIGIT_STEP, base): steps,
    }
    return [
        with_chances(
            event, range(base), len(seen), np.bincount(seen, minlength=base), len(seen) / base
        )
        for event, seen in families.items()
    ]


def repeat_counts(draws: Sequence[Answer]) -> Iterator[Counts]:
    """Test that values do not come again too often: after i draws, the chance is at most i/M."""
    distinct = Counter(span for _, span in set(draws))
    for span, trials in Counter(span for _, span in draws).most_common(_MOST_GROUPS):
        if span >= trials:
            chance = (trials - 1) / (2 * span)
            event = Event(Counted.REPEAT, span.bit_length() - 1)
            yield at_most(event, trials, trials - distinct[span], chance, 1 - chance)
