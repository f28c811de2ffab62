"""The sources that a user states: one Markov source, or all those within some intervals."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import product

from fairdie import Model
from fairdie.model import Symbols
from fairdie_conformance.arithmetic.integers import number_of
from fairdie_conformance.claims.spelling import parse_fraction
from fairdie_conformance.support.errors import InputError
from fairdie_conformance.support.text import counted, shortened

TRANSITIONS = 2**16  # Each has an exact fraction, and bytes at order 1 just fit.
PARAMETERS = 64  # Bits at order 6. Each parameter multiplies the work of a bound.

Distribution = tuple[Fraction, ...]
"""The probability of each symbol in one state."""
Source = tuple[Distribution, ...]
"""A distribution for each state, in counting order."""


@dataclass(frozen=True)
class Row:
    """All distributions between `low` and `high`. Each limit is met by one of them."""

    low: Distribution
    high: Distribution

    @property
    def free_symbols(self) -> list[int]:
        return [at for at, low in enumerate(self.low) if low < self.high[at]]

    @property
    def parameters(self) -> int:
        return max(len(self.free_symbols) - 1, 0)

    @property
    def is_free(self) -> bool:
        """Whether no symbol's probability is fixed."""
        return len(self.free_symbols) == len(self.low)


@dataclass(frozen=True)
class Sources:
    """A row for each state, in counting order. The rows vary independently of one another."""

    rows: tuple[Row, ...]
    text: str = field(compare=False)

    def __str__(self) -> str:
        return self.text

    @property
    def parameters(self) -> int:
        return sum(row.parameters for row in self.rows)


def states(model: Model) -> list[Symbols]:
    """List the states in counting order."""
    return list(product(range(model.alphabet), repeat=model.order))


def initial_states(model: Model) -> Sequence[int]:
    """Return the states that a source may be in before an input, by their places in that order."""
    if isinstance(model.state, str):
        return range(model.alphabet**model.order)
    return [number_of(model.state, model.alphabet)]


def row_between(low: Sequence[Fraction], high: Sequence[Fraction]) -> Row:
    """Draw in limits that some distribution fits, until each is met."""
    spare, excess = 1 - sum(low), sum(high) - 1
    limits = list(zip(low, high, strict=True))
    return Row(
        tuple(max(least, most - excess) for least, most in limits),
        tuple(min(most, least + spare) for least, most in limits),
    )


def _interval(text: str) -> tuple[Fraction, Fraction]:
    ends = text.split("..")
    if len(ends) > 2 or not all(ends) or "..." in text:
        raise InputError(f"an interval needs both ends, like 0.45..0.55, not {shortened(text)!r}")
    low, high = (parse_fraction("each part of a source", end) for end in (ends[0], ends[-1]))
    if low > high:
        raise InputError(f"the interval {text} runs backwards, so it is empty")
    if high > 1:
        raise InputError(f"intervals hold probabilities, which are at most 1, unlike {text!r}")
    return low, high


def _row_of_intervals(parts: list[str]) -> Row:
    intervals = [_interval(each) for each in parts]
    if len(intervals) == 1:
        intervals.insert(0, (1 - intervals[0][1], 1 - intervals[0][0]))
    low, high = zip(*intervals, strict=True)
    if not sum(low) <= 1 <= sum(high):
        ends = "lower ends add up to more" if sum(low) > 1 else "upper ends add up to less"
        raise InputError(f"no distribution fits {shortened(':'.join(parts))!r}: its {ends} than 1")
    return row_between(low, high)


def _row_of_weights(parts: list[str]) -> Row:
    weights = [parse_fraction("each part of a source", each) for each in parts]
    if len(weights) == 1:
        weights.insert(0, 1 - weights[0])
    total = sum(weights) or 1
    distribution = tuple(weight / total for weight in weights)
    return Row(distribution, distribution)


def _row(text: str, alphabet: int) -> Row:
    parts = ["1"] * alphabet if text == "fair" else [each.strip() for each in text.split(":")]
    if len(parts) != alphabet and (alphabet, len(parts)) != (2, 1):
        noun = "intervals" if ".." in text else "weights"
        raise InputError(
            f"a row of the source needs {alphabet} {noun} with colons between, "
            f"not {shortened(text)!r}"
        )
    row = _row_of_intervals(parts) if ".." in text else _row_of_weights(parts)
    if min(row.high) <= 0:
        raise InputError(
            f"every symbol must have a probability above 0 and below 1, unlike {shortened(text)!r}"
        )
    return row


def _check_size(model: Model) -> None:
    if model.alphabet ** (model.order + 1) > TRANSITIONS:
        raise InputError(
            f"alphabet^(order + 1) is past the limit of {TRANSITIONS:,} for a stated source"
        )


def parse_sources(text: str, model: Model) -> Sources:
    """Read `fair`, one row for all states, or a row per state with commas between.

    A row is a weight per symbol, such as 1:2:3, or an interval of probability per symbol. For bits
    it may be the probability of a 1, or an interval of it.
    """
    _check_size(model)
    spelled, count = [each.strip() for each in text.split(",")], model.alphabet**model.order
    if len(spelled) not in (1, count):
        raise InputError(
            f"the source has {len(spelled)} rows, but order {model.order} has "
            f"{counted(count, 'state')}; commas part states, and colons part symbols"
        )
    rows = tuple(_row(each, model.alphabet) for each in spelled)
    sources = Sources(rows * (count // len(rows)), ",".join(spelled))
    if sources.parameters > PARAMETERS:
        raise InputError(
            f"the source has {sources.parameters:,} free parameters, past the limit of "
            f"{PARAMETERS}; lower the order, or give some states numbers in place of intervals"
        )
    return sources


def free_parameters(model: Model) -> int:
    """Return the paper's K."""
    return int((model.alphabet - 1) * model.alphabet**model.order)


def every_source(model: Model) -> Sources:
    """Return all sources of a model, with their limits, in which some symbol never comes."""
    if (count := free_parameters(model)) > PARAMETERS:
        raise InputError(
            f"without --source a threshold covers every source, and their {count:,} free "
            f"parameters are past the limit of {PARAMETERS}"
        )
    return parse_sources(":".join(["0..1"] * model.alphabet), model)


def spell_number(value: Fraction) -> str:
    """Write a number exactly: as a decimal if that is short, and else as a fraction."""
    for places in range(13):
        if (scaled := value * 10**places).denominator == 1:
            whole, part = divmod(scaled.numerator, 10**places)
            return f"{whole}.{part:0{places}}" if places else str(whole)
    return str(value)


def spell_source(source: Source) -> str:
    """Write one source for `parse_sources`."""
    rows = source[:1] if len(set(source)) == 1 else source
    if rows == ((Fraction(1, len(rows[0])),) * len(rows[0]),):
        return "fair"
    return ",".join(":".join(map(spell_number, row[1:] if len(row) == 2 else row)) for row in rows)
