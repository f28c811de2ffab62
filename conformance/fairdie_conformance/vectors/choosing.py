"""Choosing the inputs of the published cases. What this module yields is frozen with version 1."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice, product

from fairdie import Model, Target, type_of
from fairdie.model import Symbols
from fairdie.ranking import Ordering
from fairdie_conformance.arithmetic import fast, targets
from fairdie_conformance.claims.spelling import spell_symbols
from fairdie_conformance.support.seeded import Seeded

WORD_SIZES = (31, 32, 53, 64, 128)  # Where the usual integers, and a double, run out.


@dataclass(frozen=True)
class Pick:
    """An input, the last part of its case's ID, and the flags that say why it was chosen."""

    label: str
    symbols: Symbols
    flags: tuple[str, ...] = ()


def table(model: Model, *lengths: int) -> Iterator[Pick]:
    """Yield every input of the lengths."""
    for length in lengths:
        for symbols in product(range(model.alphabet), repeat=length):
            yield Pick(
                "x" + spell_symbols(symbols, model.alphabet).replace(" ", "."), symbols, ("table",)
            )


def drawn(model: Model, length: int, number: int = 0) -> Symbols:
    """Return a seeded input: fair for even numbers, biased for odd ones.

    For one number, shorter inputs are prefixes of longer ones. With memory and a large alphabet,
    few symbols are used, so that states recur and classes are large.
    """
    random, alphabet = Seeded("v1", model.alphabet, model.order, number), model.alphabet
    letters: list[int] = list(range(alphabet))
    if alphabet**model.order > 36:
        letters = [0, alphabet - 1, alphabet // 2][: 3 if model.order < 4 else 2]
    letters += letters[:1] * (len(letters) * (number % 2))
    return tuple(letters[each] for each in random.symbols(len(letters), length))


def random_inputs(model: Model, *lengths: int, each: int = 2) -> Iterator[Pick]:
    """Yield `each` seeded inputs of every length."""
    for length, number in product(lengths, range(each)):
        yield Pick(f"n{length}-drawn{number}", drawn(model, length, number))


def constants(model: Model, length: int) -> Iterator[Pick]:
    """Yield inputs of one symbol, and of one with a single exception."""
    top = model.alphabet - 1
    yield Pick(f"n{length}-lowest", (0,) * length)
    yield Pick(f"n{length}-highest", (top,) * length)
    yield Pick(f"n{length}-one-apart", (0,) * (length // 2) + (top,) + (0,) * ((length - 1) // 2))


def class_edges(
    model: Model, length: int, ordering: Ordering, target: Target | None
) -> Iterator[Pick]:
    """Yield the ends of one class and, given a target, both sides of its block boundaries.

    A class with over 24 boundaries keeps those of its first and last three terms.
    """
    type_class = type_of(drawn(model, length), model)
    size = fast.class_size(type_class)
    ranks = {0: ("first", "first-rank"), size - 1: ("last", "last-rank")}
    ranks.setdefault(min(1, size - 1), ("second", "first-rank"))
    terms, offset = list(targets.blocks(size, target)) if target else [], 0
    few = sum(copies for _, copies in terms) <= 24
    for number, (term, copies) in enumerate(terms, 1):
        kept = (
            range(1, copies + 1)
            if few
            else {1, copies}
            if min(number - 1, len(terms) - number) < 3
            else ()
        )
        for copy in sorted(kept):
            for side, rank in (("end", offset + copy * term - 1), ("past", offset + copy * term)):
                if rank < size:
                    ranks.setdefault(rank, (f"term{number}.{copy}-{side}", "block-boundary"))
        offset += term * copies
    for rank, (label, flag) in ranks.items():
        yield Pick(f"n{length}-{label}", fast.unrank(type_class, rank, ordering), (flag,))


def around_word_sizes(model: Model, ordering: Ordering) -> Iterator[Pick]:
    """Yield members of the classes just below and just above each size of machine word."""
    longest = drawn(model, 600)

    def size(length: int) -> int:
        return fast.class_size(type_of(longest[:length], model))

    for bits in WORD_SIZES:
        above = bisect_left(range(len(longest)), 2**bits, key=size)
        for side, length in (("below", above - 1), ("above", above)):
            last = fast.unrank(type_of(longest[:length], model), size(length) - 1, ordering)
            for which, symbols in (("drawn", longest[:length]), ("last", last)):
                yield Pick(f"{side}-2p{bits}-{which}", symbols, (f"near-2^{bits}",))


def late_words(model: Model, output_range: int) -> Iterator[Pick]:
    """Yield words from deep in G2's tree, which drawn inputs seldom reach."""
    random = Seeded("v1", "late", output_range)
    undecided: list[Symbols] = [()]
    for length in range(1, 41):
        children = [
            (*each, symbol) for each in undecided for symbol in range(min(model.alphabet, 3))
        ]
        stopped = [each for each in children if fast.g2(each, model, output_range)]
        if stopped and length in (8, 9, 10, 12, 16, 27, 40):
            yield Pick(f"late{length}", random.pick(stopped))
        undecided = [each for each in children if each not in stopped]
        while len(undecided) > 12:
            undecided.remove(random.pick(undecided))


def words(model: Model, output_range: int, count: int) -> Iterator[Pick]:
    """Yield inputs around where G2 stops: exactly there, one symbol short, and with more after."""
    for number in range(count):
        symbols = drawn(model, 200 + 4 * output_range.bit_length(), number)
        word = fast.g2(symbols, model, output_range)
        stop = word.consumed if word else len(symbols)
        cuts = [("stop", stop), ("short", stop - 1), ("longer", stop + 3)]
        for label, length in islice(cuts, 3 if number < 2 else 1):
            yield Pick(f"word{number}-{label}", symbols[:length])
