"""Type classes: the sets of sequences that every source of a model makes equally likely."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import product
from math import factorial, prod

from fairdie.model import Model, Symbols, history, whole_number


@dataclass(frozen=True, order=True)
class TypeClass:
    """The sequences that leave the state `start` and make each transition a given number of times.

    A transition is written as a state with the next symbol appended. `counts` is sorted and holds
    no zeros. Where the initial state is unknown, `includes_start` is set, and every member begins
    with the symbols of `start`.
    """

    start: Symbols
    counts: tuple[tuple[Symbols, int], ...]
    includes_start: bool = False

    @property
    def length(self) -> int:
        """The number of symbols in a member."""
        return sum(count for _, count in self.counts) + self.includes_start * len(self.start)


def _sorted_counts(counts: Mapping[Symbols, int]) -> tuple[tuple[Symbols, int], ...]:
    return tuple(sorted(item for item in counts.items() if item[1]))


def type_of(sequence: Iterable[int], model: Model) -> TypeClass:
    """Return the class of `sequence`.

    >>> type_of([0, 1, 1], Model(order=1)).counts
    (((0, 0), 1), ((0, 1), 1), ((1, 1), 1))
    """
    past, order = history(sequence, model), model.order
    counts = Counter(past[at : at + order + 1] for at in range(len(past) - order))
    return TypeClass(past[:order], _sorted_counts(counts), model.state == "unknown")


def adjusted(type_class: TypeClass, transition: Symbols, change: int) -> TypeClass:
    """Return the class whose count of `transition` differs by `change`."""
    counts = dict(type_class.counts)
    counts[transition] = counts.get(transition, 0) + change
    return TypeClass(type_class.start, _sorted_counts(counts), type_class.includes_start)


def final_state(type_class: TypeClass) -> Symbols | None:
    """Return the state where every member ends (Fact 1), or None if the counts do not balance.

    A walk leaves each state as often as it is there, except the state where it stops.

    >>> final_state(type_of([0, 1, 1, 0], Model(order=2)))
    (1, 0)
    """
    surplus = Counter({type_class.start: 1})
    for transition, count in type_class.counts:
        surplus[transition[:-1]] -= count
        surplus[transition[1:]] += count
    unbalanced = [state for state, excess in surplus.items() if excess]
    return unbalanced[0] if len(unbalanced) == 1 else None


def class_size(type_class: TypeClass) -> int:
    """Return the number of members by Whittle's formula: 0 for counts that no sequence has.

    The formula is a product of one multinomial per state and a cofactor of the matrix I - F,
    where F holds the transition frequencies. Scaling each row by its state's number of exits
    keeps the cofactor in integers. Unvisited states contribute a factor of 1 and are left out.

    >>> class_size(type_of([0, 1, 1, 0], Model()))
    6
    """
    final = final_state(type_class)
    if final is None or any(count < 0 for _, count in type_class.counts):
        return 0
    exits: Counter[Symbols] = Counter()
    scaled: Counter[tuple[Symbols, Symbols]] = Counter()
    for transition, count in type_class.counts:
        source, destination = transition[:-1], transition[1:]
        exits[source] += count
        scaled[source, source] += count
        scaled[source, destination] -= count
    others = [state for state in exits if state != final]
    cofactor = _determinant([[scaled[row, column] for column in others] for row in others])
    orderings = prod(map(factorial, exits.values()))
    repeats = prod(factorial(count) for _, count in type_class.counts)
    return cofactor * orderings // (repeats * prod(exits[state] for state in others))


def _determinant(matrix: list[list[int]]) -> int:
    """Eliminate without fractions, by Bareiss's method.

    No rows need swapping. In the matrix of Whittle's formula a zero pivot means that some states
    never lead to the final one, and then the whole determinant is zero.
    """
    divisor = 1
    while matrix and divisor:
        (pivot, *top), *rows = matrix
        matrix = [
            [
                (pivot * entry - lead * above) // divisor
                for entry, above in zip(row, top, strict=True)
            ]
            for lead, *row in rows
        ]
        divisor = pivot
    return divisor


def type_classes(length: int, model: Model) -> list[TypeClass]:
    """List the classes of a length, in time polynomial in it, by extending shorter classes.

    >>> [class_size(each) for each in type_classes(4, Model())]
    [4, 6, 4, 1, 1]
    """
    whole_number("length", length, 0)
    symbols = range(model.alphabet)
    spent = min(length, model.order) if model.state == "unknown" else 0
    roots = (type_of(start, model) for start in product(symbols, repeat=spent))
    ends = {root: root.start for root in roots}
    for _ in range(length - spent):
        ends = {
            adjusted(shorter, (*end, symbol), +1): (*end, symbol)[1:]
            for shorter, end in ends.items()
            for symbol in symbols
        }
    return sorted(ends)
