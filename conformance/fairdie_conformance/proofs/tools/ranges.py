"""The models and sources that checks range over, each able to describe itself."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from fairdie import MarkovSource, Model
from fairdie.model import Symbols
from fairdie_conformance.proofs.statement import Scale, some
from fairdie_conformance.proofs.tools import brute

Lengths = tuple[Sequence[int], Sequence[int]]
"""The greatest length at each order from 0, for alphabets 2 and 3. A 0 skips that order."""


def listed(values: Iterable[object]) -> str:
    """Write values with commas between."""
    return ",".join(map(str, values))


@dataclass(frozen=True)
class Sweep:
    """Small models, each with the greatest length to try."""

    longest: Lengths
    every_state: bool
    known: bool
    unknown: bool

    def models(self) -> Iterator[tuple[Model, int]]:
        """Yield each model with its greatest length."""
        return some(
            "model",
            (
                (model, longest)
                for alphabet, by_order in enumerate(self.longest, 2)
                for order, longest in enumerate(by_order)
                if longest
                for model in self._starts(alphabet, order)
            ),
        )

    def lengths(self) -> Iterator[tuple[Model, int]]:
        """Yield each model with each of its lengths."""
        for model, longest in self.models():
            for length in some("length", range(1, longest + 1)):
                yield model, length

    def classes(self) -> Iterator[tuple[Model, Sequence[Symbols]]]:
        """Yield the members of each class of each length, with their model."""
        for model, length in self.lengths():
            for members in brute.classes(model, length).values():
                yield model, members

    def _starts(self, alphabet: int, order: int) -> list[Model]:
        states = list(brute.sequences(alphabet, order))
        # The first two states are one that repeats a symbol and, from order 2, one that does not.
        known = states if self.every_state else states[:2]
        models = [Model(alphabet, order, state) for state in known if self.known]
        return models + ([Model(alphabet, order, "unknown")] if self.unknown and order else [])

    def __str__(self) -> str:
        spans = []
        for alphabet, by_order in enumerate(self.longest, 2):
            if tried := {order: longest for order, longest in enumerate(by_order) if longest}:
                spans.append(f"A={alphabet} k={listed(tried)} n<={listed(tried.values())}")
        if any(model.order for model, _ in self.models()):
            starts = ["every start" if self.every_state else "2 starts"] * self.known
            spans.append(" and ".join(starts + ["unknown start"] * self.unknown))
        return "; ".join(spans)


def sweep(
    scale: Scale,
    small: Lengths,
    default: Lengths,
    deep: Lengths,
    *,
    known: bool = True,
    unknown: bool = False,
) -> Sweep:
    """Choose a sweep by scale. Only the deep one starts from every state."""
    return Sweep(scale.pick(small, default, deep), scale is Scale.DEEP, known, unknown)


@dataclass(frozen=True, eq=False)
class Sample:
    """A named source. It hashes by identity, so that work on it can be cached."""

    name: str
    source: MarkovSource


def _sample(name: str, order: int, *weights: Sequence[int]) -> Sample:
    alphabet = len(weights[0])
    rows = [[Fraction(weight, sum(row)) for weight in row] for row in weights]
    by_state = dict(zip(brute.sequences(alphabet, order), rows, strict=True))
    return Sample(name, MarkovSource(Model(alphabet, order), by_state))


COIN = _sample("coin", 0, (2, 1))
DIE = _sample("die", 0, (4, 3, 2))
CHAIN = _sample("chain", 1, (2, 1), (2, 3))
STICKY = _sample("sticky chain", 1, (4, 1), (1, 4))
SECOND_ORDER = _sample("order-2 chain", 2, (1, 2), (2, 3), (2, 1), (3, 2))
TERNARY = _sample("ternary chain", 1, (2, 1, 1), (1, 1, 2), (2, 3, 2))

GROWING = (COIN, DIE, CHAIN, SECOND_ORDER, TERNARY)
"""The sources on which lengths are followed as they grow. Their K is 1, 2, 2, 4 and 6."""

REPEATING = (
    _sample("noisy 01", 1, (1, 49), (48, 2)),
    _sample("noisy 0011", 2, (1, 99), (2, 98), (99, 1), (99, 1)),
    _sample("noisy 012", 1, (1, 98, 1), (1, 2, 97), (98, 1, 1)),
)
"""Sources that nearly repeat a pattern, so that a few symbols already show their order."""
