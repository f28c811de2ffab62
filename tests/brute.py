"""Definitions taken straight from the paper, sharing no code with the product."""

from collections import Counter, defaultdict
from itertools import product

from fairdie import Model


def symbols(text):
    return tuple(map(int, text))


def sequences(alphabet, length):
    return product(range(alphabet), repeat=length)


def type_key(sequence, model):
    past = tuple(sequence) if model.state == "unknown" else model.state + tuple(sequence)
    windows = zip(*(past[shift:] for shift in range(model.order + 1)), strict=False)
    return past[: model.order], frozenset(Counter(windows).items())


def classes(model, length):
    """Return each class as a list of its members in lex order."""
    groups = defaultdict(list)
    for sequence in sequences(model.alphabet, length):
        groups[type_key(sequence, model)].append(sequence)
    return list(groups.values())


def every_model(alphabet, order):
    states = [*sequences(alphabet, order), *(["unknown"] if order else [])]
    return [Model(alphabet, order, state) for state in states]
