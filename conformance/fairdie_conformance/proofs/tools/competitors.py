"""Every rival of the optimal generators, at small sizes."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import chain, product

from fairdie import Model, Target
from fairdie.model import Symbols
from fairdie_conformance.proofs.tools import brute

Undecided = Mapping[brute.Key, int]


def allowed_ranges(target: Target, bound: int) -> list[int]:
    """List the members of a target set up to `bound`, smallest first."""
    if target.base:
        members: Sequence[int] = [target.base**power for power in range(bound.bit_length())]
    else:
        members = target.listed or range(1, bound + 1)
    return [member for member in members if member <= bound]


def partitions(size: int, parts: Sequence[int]) -> Iterator[dict[int, int]]:
    """Yield each way to write `size` as a sum of `parts`, as copies per part, largest part first.

    The parts must rise from 1.
    """
    if len(parts) == 1 or not size:
        yield {1: size} if size else {}
        return
    for copies in range(size // parts[-1] + 1):
        for rest in partitions(size - copies * parts[-1], parts[:-1]):
            yield {parts[-1]: copies} | rest if copies else rest


def merit(partition: Mapping[int, int]) -> int:
    """Return 2 to the power of the bits that a class's members output in all, split this way."""
    total = 1
    for part, copies in partition.items():
        total *= part ** (part * copies)
    return total


@cache
def best_merit(size: int, target: Target) -> int:
    """Return the best that a universal FVR can do on a class, by trying every partition."""
    return max(map(merit, partitions(size, allowed_ranges(target, size))))


@dataclass(frozen=True)
class Profile:
    """A dictionary's counts per class at each length from 1: of words, and of undecided members."""

    words: tuple[Undecided, ...]
    undecided: tuple[Undecided, ...]


def _children(growing: Sequence[Symbols], alphabet: int) -> list[Symbols]:
    return [(*prefix, symbol) for prefix, symbol in product(growing, range(alphabet))]


def profile_of(words: Mapping[Symbols, int], model: Model, depth: int) -> Profile:
    """Count a dictionary's words and undecided sequences. A count of 0 is left out."""
    taken, left, growing = [], [], [Symbols()]
    for _ in range(depth):
        children = _children(growing, model.alphabet)
        growing = [child for child in children if child not in words]
        taken.append(_counts([child for child in children if child in words], model))
        left.append(_counts(growing, model))
    return Profile(tuple(taken), tuple(left))


def _counts(members: Sequence[Symbols], model: Model) -> Undecided:
    return {key: len(alike) for key, alike in brute.by_type(members, model).items()}


def profiles(model: Model, output_range: int, depth: int) -> Iterator[Profile]:
    """Yield every type profile that Lemma 5 admits, to `depth`.

    At each length, each class gives the dictionary any multiple of M of its undecided members.
    Members of a class extend alike, so which of them it gives does not change a profile.
    """

    def grown(so_far: Profile, growing: Sequence[Symbols]) -> Iterator[Profile]:
        if len(so_far.words) == depth:
            yield so_far
            return
        groups = brute.by_type(_children(growing, model.alphabet), model)
        for choice in product(*(range(0, len(each) + 1, output_range) for each in groups.values())):
            taken = {key: count for key, count in zip(groups, choice, strict=True) if count}
            rest = {key: members[taken.get(key, 0) :] for key, members in groups.items()}
            left = {key: len(members) for key, members in rest.items() if members}
            longer = Profile((*so_far.words, taken), (*so_far.undecided, left))
            yield from grown(longer, list(chain.from_iterable(rest.values())))

    return grown(Profile((), ()), [()])


def dictionaries(alphabet: int, depth: int) -> list[list[Symbols]]:
    """List every full dictionary, universal or not, whose words have 1 to `depth` symbols."""
    below = [[Symbols()], *(dictionaries(alphabet, depth - 1) if depth > 1 else [])]
    return [
        [(symbol, *word) for symbol, branch in enumerate(branches) for word in branch]
        for branches in product(below, repeat=alphabet)
    ]
