"""The family of sources that a generator must be fair for (Section II)."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from operator import index
from typing import Literal

Symbols = tuple[int, ...]


def whole_number(name: str, value: object, least: int) -> int:
    """Return `value` as an int, or raise an error that names the parameter."""
    if not hasattr(value, "__index__") or index(value) < least:
        raise ValueError(f"{name} must be an integer of at least {least}, not {value!r}")
    return index(value)


def each_checked(sequence: Iterable[int], alphabet: int) -> Iterator[int]:
    """Yield the symbols one by one; an invalid one raises an error that gives its position."""
    for at, symbol in enumerate(sequence):
        if not hasattr(symbol, "__index__") or not 0 <= index(symbol) < alphabet:
            raise ValueError(
                f"symbol {symbol!r} at position {at} is not an integer from 0 to {alphabet - 1}"
            )
        yield index(symbol)


@dataclass(frozen=True, init=False)
class Model:
    """All Markov sources of one order over the symbols 0 to alphabet - 1.

    A state is the last `order` symbols, oldest first. The initial state is all zeros unless
    given. If it is "unknown", the first `order` symbols of an input only set it (Remarks 5, 10).

    >>> Model(alphabet=3, order=2)
    Model(alphabet=3, order=2, state=(0, 0))
    """

    alphabet: int
    order: int
    state: Symbols | Literal["unknown"]

    def __init__(
        self,
        alphabet: int = 2,
        order: int = 0,
        state: Iterable[int] | Literal["unknown"] | None = None,
    ) -> None:
        object.__setattr__(self, "alphabet", whole_number("alphabet", alphabet, 2))
        object.__setattr__(self, "order", whole_number("order", order, 0))
        if isinstance(state, str):
            if state != "unknown":
                raise ValueError(f'state must be a sequence of symbols or "unknown", not {state!r}')
            # At order 0 there is one state, so it is always known.
            state = state if order else ()
        else:
            state = (0,) * order if state is None else tuple(each_checked(state, alphabet))
            if len(state) != order:
                raise ValueError(f"a state of order {order} has {order} symbols, not {len(state)}")
        object.__setattr__(self, "state", state)


def history(sequence: Iterable[int], model: Model) -> Symbols:
    """Return the initial state followed by the symbols that the source emitted from it."""
    symbols = tuple(each_checked(sequence, model.alphabet))
    return symbols if isinstance(model.state, str) else model.state + symbols


def model_after(sequence: Iterable[int], model: Model) -> Model:
    """Return the model of whatever follows `sequence`."""
    past = history(sequence, model)
    return Model(model.alphabet, model.order, past[len(past) - model.order :])
