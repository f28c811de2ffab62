"""The sets S^-_u and the dictionaries D-tilde and D-tilde-star (Section IV)."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from itertools import product

from fairdie import Model, TypeClass, class_size, type_of
from fairdie.model import Symbols, model_after
from fairdie.ranking import split_by_last

Stops = Callable[[TypeClass, int, int], bool]
Group = list[Symbols]


def cut(type_class: TypeClass, suffix: Symbols) -> TypeClass | None:
    """Return S^-_u for u = `suffix`, or None if it is empty.

    It holds the members that have u just before their final state, each less its last |u| symbols.
    """
    for symbol in reversed(suffix):
        shorter = split_by_last(type_class).get(symbol)
        if shorter is None:
            return None
        type_class = shorter
    return type_class if class_size(type_class) else None


@lru_cache(maxsize=2**18)
def _smallest_cut(type_class: TypeClass, alphabet: int, length: int) -> int:
    """Return the least size of S^-_u over all u of this length."""
    if not length:
        return class_size(type_class)
    parts = split_by_last(type_class).values()
    if len(parts) < alphabet:
        return 0
    return min(_smallest_cut(part, alphabet, length - 1) for part in parts)


def stops(type_class: TypeClass, alphabet: int, threshold: int) -> bool:
    """Tell whether S^-_u has at least `threshold` members for every u of length k + 1."""
    return _smallest_cut(type_class, alphabet, len(type_class.start) + 1) >= threshold


def d_tilde(model: Model, threshold: int, depth: int) -> list[Symbols]:
    """List D-tilde to `depth`: the sequences whose class `stops`, while no prefix's does."""
    words: list[Symbols] = []
    growing: list[Group] = [[()]]
    for _ in range(depth):
        children: defaultdict[TypeClass, Group] = defaultdict(list)
        for alike, symbol in product(growing, range(model.alphabet)):
            children[type_of((*alike[0], symbol), model)] += [(*each, symbol) for each in alike]
        growing = []
        for type_class, members in children.items():
            if stops(type_class, model.alphabet, threshold):
                words += members
            else:
                growing.append(members)
    return words


def hanging_threshold(output_range: int, left_over: int) -> int:
    """Return the threshold of the D-tilde that extends the sequences which a group leaves over."""
    return -(-output_range // left_over)


@dataclass(frozen=True)
class Grouped:
    """D-tilde-star's words with their outputs, and the groups of each round that built it."""

    words: dict[Symbols, int]
    rounds: list[list[Group]]


def d_tilde_star(
    model: Model,
    output_range: int,
    depth: int,
    threshold: Callable[[int, int], int] = hanging_threshold,
) -> Grouped:
    """Build the universal VFR D-tilde-star to `depth`.

    Each group gives the dictionary as many members as M divides. The rest are extended by a
    smaller D-tilde, and their extensions, sorted by class, are the groups of the next round.
    """
    endings = lru_cache(maxsize=None)(d_tilde)

    def extended(stems: Group) -> list[Group]:
        after, room = model_after(stems[0], model), depth - len(stems[0])
        groups: defaultdict[TypeClass, Group] = defaultdict(list)
        for ending in endings(after, threshold(output_range, len(stems)), room):
            groups[type_of(ending, after)] += [stem + ending for stem in stems]
        return list(groups.values())

    built, pending = Grouped({}, []), extended([()])
    while pending:
        built.rounds.append(pending)
        pending = []
        for group in built.rounds[-1]:
            accepted = len(group) - len(group) % output_range
            built.words.update((group[at], at % output_range) for at in range(accepted))
            if group[accepted:]:
                pending += extended(group[accepted:])
    return built
