"""The paper's definitions, applied to every sequence in turn."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import product
from math import prod

from fairdie import Draw, MarkovSource, Model, Word
from fairdie.model import Symbols

Key = tuple[Symbols, tuple[Symbols, ...]]
"""A type: the initial state, and every transition made, sorted, with repeats."""


def sequences(alphabet: int, length: int) -> Iterator[Symbols]:
    """Yield all sequences of a length."""
    return product(range(alphabet), repeat=length)


def with_past(sequence: Symbols, model: Model) -> Symbols:
    """Put the initial state in front, unless the sequence itself sets it."""
    return sequence if isinstance(model.state, str) else (*model.state, *sequence)


def last_state(sequence: Symbols, model: Model) -> Symbols:
    """Return the state that the sequence leads to."""
    return with_past(sequence, model)[::-1][: model.order][::-1]


def transitions(sequence: Symbols, model: Model) -> list[Symbols]:
    """List each emitted symbol behind the state that emitted it."""
    whole = with_past(sequence, model)
    return [whole[end - model.order : end + 1] for end in range(model.order, len(whole))]


def key(sequence: Symbols, model: Model) -> Key:
    """Return the type of a sequence."""
    return with_past(sequence, model)[: model.order], tuple(sorted(transitions(sequence, model)))


def by_type(members: Iterable[Symbols], model: Model) -> dict[Key, list[Symbols]]:
    """Sort sequences into their types."""
    found = defaultdict(list)
    for sequence in members:
        found[key(sequence, model)].append(sequence)
    return dict(found)


@lru_cache(maxsize=256)
def classes(model: Model, length: int) -> Mapping[Key, Sequence[Symbols]]:
    """Return every type class of a length with its members."""
    return by_type(sequences(model.alphabet, length), model)


def class_of(sequence: Symbols, model: Model) -> Sequence[Symbols]:
    """Return the sequences that have the type of this one."""
    return classes(model, len(sequence))[key(sequence, model)]


def cut_members(members: Iterable[Symbols], model: Model, suffix: Symbols) -> list[Symbols]:
    """Return S^-_u of a class, for u = `suffix` and a known initial state."""
    return [
        member[: len(member) - len(suffix)]
        for member in members
        if len(suffix) <= len(member)
        and with_past(member, model)[len(member) - len(suffix) : len(member)] == suffix
    ]


def probability(sequence: Symbols, source: MarkovSource) -> Fraction:
    """Multiply the probabilities of a sequence's transitions."""
    steps = transitions(sequence, source.model)
    return prod((source.rows[step[:-1]][step[-1]] for step in steps), start=Fraction(1))


def as_draws(words: Mapping[Symbols, Word | None], output_range: int) -> dict[Symbols, Draw]:
    """Keep the inputs on which a VFR has an output, and write that as an FVR would."""
    return {
        sequence: Draw(word.value, output_range)
        for sequence, word in words.items()
        if word and word.value is not None
    }


def balanced(draws: Iterable[Draw]) -> bool:
    """Tell whether each range that occurs has all its values equally often, and no others."""
    values: defaultdict[int, Counter[int]] = defaultdict(Counter)
    for draw in draws:
        values[draw.range][draw.value] += 1
    return all(
        len(counts) == size and set(counts) == set(range(size)) and len(set(counts.values())) == 1
        for size, counts in values.items()
    )


def greedy_blocks(size: int, allowed: Sequence[int]) -> list[int]:
    """Split `size` as Procedure E2 does: take off the largest allowed block, one at a time."""
    blocks = []
    while size:
        blocks.append(max(each for each in allowed if each <= size))
        size -= blocks[-1]
    return blocks


def block_draws(blocks: Iterable[int]) -> list[Draw]:
    """Return what the members of a set draw, in order of rank, when it is split into `blocks`."""
    return [Draw(value, block) for block in blocks for value in range(block)]


def best_order(sequence: Symbols, alphabet: int, beta: Fraction) -> int:
    """Return the least order whose maximum likelihood, times n^(-beta A^k), is greatest."""
    length, (above, below) = len(sequence), beta.as_integer_ratio()
    merits: list[Fraction] = []
    for order in range(length + 1):
        discount = Fraction(1, length ** (above * alphabet**order))
        if merits and discount <= max(merits):  # No likelihood exceeds 1.
            break
        steps = transitions(sequence, Model(alphabet, order))
        made, visits = Counter(steps), Counter(step[:-1] for step in steps)
        likelihood = Fraction(
            prod(made[step] for step in steps), prod(visits[step[:-1]] for step in steps)
        )
        merits.append(likelihood**below * discount)
    return merits.index(max(merits))


def distance(generator: Callable[[Symbols], Draw], source: MarkovSource, length: int) -> Fraction:
    """Return D, comparing the probabilities of all pairs of values."""
    joint: defaultdict[Draw, Fraction] = defaultdict(Fraction)
    for sequence in sequences(source.model.alphabet, length):
        joint[generator(sequence)] += probability(sequence, source)
    total = Fraction(0)
    for size in {draw.range for draw in joint}:
        masses = Counter(joint[Draw(value, size)] for value in range(size))
        for one, other in product(masses, repeat=2):
            total += abs(one - other) * masses[one] * masses[other] / size
    return total
