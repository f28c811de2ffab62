"""Hypothesis strategies for implementers' own property tests. They need the `hypothesis` extra."""

from hypothesis import strategies as st

from fairdie import Model, TypeClass
from fairdie.model import Symbols
from fairdie_conformance.arithmetic import fast

__all__ = ["members", "models", "sequences"]


@st.composite
def models(
    draw: st.DrawFn, *, max_alphabet: int = 4, max_order: int = 3, unknown_state: bool = True
) -> Model:
    """Draw a model with any initial state. It shrinks towards binary, order 0."""
    alphabet, order = draw(st.integers(2, max_alphabet)), draw(st.integers(0, max_order))
    if unknown_state and order and draw(st.booleans()):
        return Model(alphabet, order, "unknown")
    return Model(alphabet, order, draw(sequences(Model(alphabet), min_size=order, max_size=order)))


def sequences(model: Model, *, min_size: int = 0, max_size: int = 64) -> st.SearchStrategy[Symbols]:
    """Draw a tuple of the model's symbols, with all lengths about as likely."""
    symbols = st.integers(0, model.alphabet - 1)
    return st.integers(min_size, max_size).flatmap(
        lambda size: st.lists(symbols, min_size=size, max_size=size).map(tuple)
    )


def members(type_class: TypeClass) -> st.SearchStrategy[Symbols]:
    """Draw a member of a class. It shrinks towards the first in lex order."""
    size = fast.class_size(type_class)
    if not size:
        raise ValueError("no sequence has these counts")
    return st.integers(0, size - 1).map(lambda index: fast.unrank(type_class, index))
