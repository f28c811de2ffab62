"""Fixed-to-variable generators: Procedures E1 and E2 (Section III)."""

from collections.abc import Iterable
from dataclasses import dataclass

from fairdie.classes import class_size, type_of
from fairdie.model import Model, Symbols, whole_number
from fairdie.ranking import Ordering, rank
from fairdie.targets import Target, decomposition

POWERS_OF_TWO = Target("pow2")


@dataclass(frozen=True)
class Draw:
    """The paper's (r, M): a `value` from 0 to `range` - 1. A range of 1 means no output."""

    value: int
    range: int


def e1(sequence: Iterable[int], model: Model, ordering: Ordering = "lex") -> Draw:
    """Procedure E1: output the rank of the sequence and the size of its class.

    >>> e1([1, 1, 0, 0], Model())
    Draw(value=5, range=6)
    """
    symbols = tuple(sequence)
    return Draw(rank(symbols, model, ordering), class_size(type_of(symbols, model)))


def narrow(draw: Draw, target: Target | str) -> Draw:
    """Cut a draw's range into blocks with sizes in `target`; return the draw within its block."""
    value = draw.value
    members = target if isinstance(target, Target) else Target(target)
    for term, multiplicity in decomposition(draw.range, members):
        if value < term * multiplicity:
            return Draw(value % term, term)
        value -= term * multiplicity
    raise ValueError("the value of a draw must be less than its range")


def e2(
    sequence: Iterable[int],
    model: Model,
    target: Target | str = POWERS_OF_TWO,
    ordering: Ordering = "lex",
) -> Draw:
    """Procedure E2, the generalised Elias procedure: E1, narrowed to a target set.

    >>> e2([1, 1, 0, 0], Model())
    Draw(value=1, range=2)
    >>> e2([1, 1, 0, 0], Model(), "pow3")
    Draw(value=2, range=3)
    """
    return narrow(e1(sequence, model, ordering), target)


def digits(draw: Draw, base: int = 2) -> Symbols:
    """Write a draw of range base^m as m digits, most significant first, leading zeros kept.

    >>> digits(Draw(1, 8))
    (0, 0, 1)
    """
    whole_number("base", base, 2)
    if not 0 <= draw.value < draw.range:
        raise ValueError("the value of a draw must be from 0 to its range less 1")
    value, remaining, result = draw.value, draw.range, []
    while remaining > 1:
        remaining, leftover = divmod(remaining, base)
        if leftover:
            raise ValueError(f"the range of the draw is not a power of {base}")
        value, digit = divmod(value, base)
        result.append(digit)
    return tuple(reversed(result))
