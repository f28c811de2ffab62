"""Tests on draws from one class, each a count of independent events with known chances.

If the inputs are independent and uniform in a class and the implementation is uniform, then given
its range each value is uniform and independent of the others, whatever the numbering.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from math import log

from fairdie_conformance.arithmetic.tails import surprise
from fairdie_conformance.subjects.lines import Answer

_MODULI = (2, 3, 4, 5, 7, 8, 11, 13, 16, 256)
_PARTS = (2, 4, 16, 256)
_LOW_BITS = 72
_LEAST_GROUP = 16


@dataclass(frozen=True)
class Count:
    """How often an event happened, and how often it was expected to and not to."""

    event: str
    trials: int
    hits: float
    expected_hits: float
    expected_misses: float

    @property
    def surprise(self) -> float:
        return surprise(self.trials, self.hits, self.expected_hits, self.expected_misses)

    def __str__(self) -> str:
        return (
            f"{self.event} in {self.hits:,.0f} of {self.trials:,} cases, "
            f"where chance gives {self.expected_hits:.4g}"
        )


def most_surprising(counts: Sequence[Count], false_alarm: float) -> Count | None:
    """Return a count too extreme for chance. All of them together err with at most `false_alarm`.

    Each has two tails; a further factor of two covers rounding many times over.
    """
    worst = max(counts, key=lambda count: count.surprise, default=None)
    return worst if worst and worst.surprise > log(4 * len(counts) / false_alarm) else None


def _value_counts(draws: Sequence[Answer], label: str) -> Iterator[Count]:
    ranges, trials = Counter(span for _, span in draws), len(draws)

    def count(event: str, hits: int, favourable: Callable[[int], int]) -> Count:
        expected = sum(times * favourable(span) / span for span, times in ranges.items())
        return Count(event + label, trials, hits, expected, trials - expected)

    def residue(modulus: int, cell: int, hits: int) -> Count:
        return count(f"r mod {modulus} was {cell}", hits, lambda m: (m - cell - 1) // modulus + 1)

    def part(parts: int, cell: int, hits: int) -> Count:
        event = f"r/M was from {cell}/{parts} to {cell + 1}/{parts}"
        return count(event, hits, lambda m: -cell * m // parts - -(cell + 1) * m // parts)

    def bit(place: int) -> Count:
        hits, unit = sum(value >> place & 1 for value, _ in draws), 1 << place
        return count(
            f"bit {place} of r was set",
            hits,
            lambda m: m // (2 * unit) * unit + max(m % (2 * unit) - unit, 0),
        )

    for modulus in _MODULI:
        seen = Counter(value % modulus for value, _ in draws)
        yield from (residue(modulus, cell, seen[cell]) for cell in range(modulus))
    for parts in _PARTS:
        seen = Counter(value * parts // span for value, span in draws)
        yield from (part(parts, cell, seen[cell]) for cell in range(parts))
    yield from map(bit, range(1, min(_LOW_BITS, max(ranges).bit_length())))


def _bit_counts(draws: Sequence[Answer]) -> Iterator[Count]:
    """Pool all bits of the draws whose range is a power of two, where bits are fair coins."""
    words = [(value, span.bit_length() - 1) for value, span in draws if span.bit_count() == 1]
    for lag in range(5):
        pairs = [
            (value ^ (value >> lag if lag else 0), bits - lag)
            for value, bits in words
            if bits > lag
        ]
        trials = sum(bits for _, bits in pairs)
        hits = sum((value % (1 << bits)).bit_count() for value, bits in pairs)
        event = f"output bits {lag} apart differed" if lag else "an output bit was set"
        yield Count(event, trials, hits, trials / 2, trials / 2)


def uniformity_counts(draws: Sequence[Answer], groups: Sequence[str]) -> list[Count]:
    """Count events over all draws with output, and within each large group of them."""
    grouped: defaultdict[str, list[Answer]] = defaultdict(list)
    for draw, group in zip(draws, groups, strict=True):
        if draw[1] > 1:
            grouped[group].append(draw)
    pooled = [draw for members in grouped.values() for draw in members]
    if not pooled:
        return []
    counts = [*_value_counts(pooled, ""), *_bit_counts(pooled)]
    for group, members in grouped.items():
        if _LEAST_GROUP <= len(members) < len(pooled):
            counts += _value_counts(members, f", given {group},")
    return counts
