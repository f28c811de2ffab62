"""Variable-to-fixed generators: Procedures G1 and G2 (Section IV)."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

from fairdie.classes import TypeClass, class_size, type_of
from fairdie.model import Model, Symbols, each_checked, history, whole_number
from fairdie.ranking import split_by_last


@dataclass(frozen=True)
class Word:
    """A `value` from 0 to M - 1, and how many input symbols were `consumed` to get it.

    Only in a stream can `value` be None: there it marks a truncated generator's failure.
    """

    value: int | None
    consumed: int


@dataclass(frozen=True)
class Step:
    """The variables of Procedure G2 after one symbol.

    Of the `candidates`, the members of the class that have no prefix in the dictionary, the first
    `accepted` (the paper's j M) enter it. The input is number `index` among the candidates.
    """

    consumed: int
    candidates: int
    accepted: int
    index: int


def g1(model: Model, output_range: int, depth: int) -> dict[Symbols, int]:
    """Procedure G1: build the dictionary to `depth`, as a map from each word to its output.

    Where the paper leaves a choice, this takes the first sequences in colex order, as G2 does.

    >>> g1(Model(), 2, 3)
    {(1, 0): 0, (0, 1): 1}
    """
    whole_number("range", output_range, 2)
    dictionary: dict[Symbols, int] = {}
    undecided: list[Symbols] = [()]
    for _ in range(whole_number("depth", depth, 0)):
        classes: defaultdict[TypeClass, list[Symbols]] = defaultdict(list)
        children = [(*prefix, symbol) for prefix in undecided for symbol in range(model.alphabet)]
        for child in sorted(children, key=lambda each: each[::-1]):
            classes[type_of(child, model)].append(child)
        undecided = []
        for members in classes.values():
            accepted = len(members) - len(members) % output_range
            dictionary |= {members[at]: at % output_range for at in range(accepted)}
            undecided += members[accepted:]
    return dictionary


def g2_steps(sequence: Iterable[int], model: Model, output_range: int) -> Iterator[Step]:
    """Run Procedure G2 until it has an output; symbols that only set the state make no step."""
    whole_number("range", output_range, 2)
    past, order = list(history((), model)), model.order
    counts: Counter[Symbols] = Counter()
    undecided_index = 0
    for consumed, symbol in enumerate(each_checked(sequence, model.alphabet), 1):
        past.append(symbol)
        if len(past) <= order:
            continue
        transition = tuple(past[-order - 1 :])
        counts[transition] += 1
        parts = split_by_last(TypeClass(tuple(past[:order]), tuple(sorted(counts.items()))))
        # By Lemma 6, each shorter class left |T| mod M of its members undecided.
        undecided = {oldest: class_size(part) % output_range for oldest, part in parts.items()}
        before = sum(count for oldest, count in undecided.items() if oldest < transition[0])
        index, candidates = before + undecided_index, sum(undecided.values())
        accepted = candidates - candidates % output_range
        yield Step(consumed, candidates, accepted, index)
        if index < accepted:
            return
        undecided_index = index - accepted


def g2(
    sequence: Iterable[int], model: Model, output_range: int, depth: int | None = None
) -> Word | None:
    """Procedure G2: read symbols one at a time, and no more than it takes to output a value.

    The result is None if the input ends first, or if `depth` symbols do not suffice.

    >>> g2([0, 1, 1, 0], Model(), 3)
    Word(value=2, consumed=3)
    >>> g2([0, 1, 1, 0], Model(), 3, depth=2) is None
    True
    """
    if depth is not None:
        sequence = islice(sequence, whole_number("depth", depth, 0))
    for step in g2_steps(sequence, model, output_range):
        if step.index < step.accepted:
            return Word(step.index % output_range, step.consumed)
    return None
