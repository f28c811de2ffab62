"""Numbering the members of a type class.

A rank is a sum of class sizes: for each position, those of the members that agree with the
sequence at all more significant positions and have a smaller symbol at this one.
"""

from collections.abc import Iterable
from dataclasses import replace
from typing import Literal

from fairdie.classes import TypeClass, adjusted, class_size, final_state, type_of
from fairdie.model import Model, Symbols, history, whole_number

Ordering = Literal["lex", "colex"]


def split_by_first(type_class: TypeClass) -> dict[int, TypeClass]:
    """Map each candidate first symbol, smallest first, to the class of what follows it."""
    return {
        transition[-1]: replace(adjusted(type_class, transition, -1), start=transition[1:])
        for transition, _ in type_class.counts
        if transition[:-1] == type_class.start
    }


def split_by_last(type_class: TypeClass) -> dict[int, TypeClass]:
    """Map each candidate x_(n-k), smallest first, to the class S^-_a of the members less x_n.

    The last k symbols are the same in all members (Fact 1), so x_(n-k) is the last that varies.
    """
    final = final_state(type_class)
    return {
        transition[0]: adjusted(type_class, transition, -1)
        for transition, _ in type_class.counts
        if transition[1:] == final
    }


def check_ordering(ordering: str) -> None:
    """Raise an error unless `ordering` names one."""
    if ordering not in ("lex", "colex"):
        raise ValueError(f'ordering must be "lex" or "colex", not {ordering!r}')


def rank(sequence: Iterable[int], model: Model, ordering: Ordering = "lex") -> int:
    """Return the index of `sequence` in its class.

    In "lex" the first symbol is the most significant, in "colex" the last.

    >>> rank([0, 0, 1], Model()), rank([0, 0, 1], Model(), "colex")
    (0, 2)
    """
    check_ordering(ordering)
    symbols = tuple(sequence)
    remaining, past = type_of(symbols, model), history(symbols, model)
    if ordering == "lex":
        split, choices = split_by_first, past[model.order :]
    else:
        split, choices = split_by_last, past[::-1][model.order :]
    index = 0
    for choice in choices:
        parts = split(remaining)
        index += sum(class_size(part) for symbol, part in parts.items() if symbol < choice)
        remaining = parts[choice]
    return index


def unrank(type_class: TypeClass, index: int, ordering: Ordering = "lex") -> Symbols:
    """Return the member of the class that has rank `index`.

    >>> unrank(type_of([0, 0, 1], Model()), 1)
    (0, 1, 0)
    """
    check_ordering(ordering)
    index = whole_number("index", index, 0)
    final = final_state(type_class)
    if final is None or index >= class_size(type_class):
        raise ValueError("index must be less than the size of the class")
    split = split_by_first if ordering == "lex" else split_by_last
    remaining, choices = type_class, []
    while remaining.counts:
        for symbol, part in split(remaining).items():
            size = class_size(part)
            if index < size:
                choices.append(symbol)
                remaining = part
                break
            index -= size
    past = (*type_class.start, *choices) if ordering == "lex" else (*reversed(choices), *final)
    return past if type_class.includes_start else past[len(type_class.start) :]
