"""How a class and a colex rank grow as a sequence gains symbols.

Read backwards, a sequence is a walk that ends at its initial state, so a new symbol adds one edge
to a graph whose root never moves. The class size is G times the cofactor, where G is the ratio of
factorials in Whittle's formula. Each symbol gives a term (up, down, skipped): the rank grows by
G * skipped / down, and then G is multiplied by up / down.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from gmpy2 import mpz

from fairdie_conformance.arithmetic.fast.graph import Graph
from fairdie_conformance.arithmetic.fast.trees import ROOT

Term = tuple[int, int, int]
_LEAF = 48  # The products of so few terms are short, and a plain loop will do for them.


class Walk(Graph):
    """The graph of a sequence that is still being read; `state` is where it now stands."""

    state = ROOT

    def terms(self, past: Iterable[int], alphabet: int, order: int) -> Iterator[Term]:
        """Read `order` symbols of initial state, then yield a term for each further symbol."""
        symbols, code, span = iter(past), 0, alphabet**order
        for symbol in islice(symbols, order):
            code = code * alphabet + symbol
        numbers, previous = {code: ROOT}, ROOT
        edges, free_exits, without = self.edges, self.free_exits, self.cofactor_without
        for symbol in symbols:
            oldest, code = divmod(code * alphabet + symbol, span)
            state = numbers.get(code)
            if state is None:
                self.state = previous = numbers[code] = self.add_state(oldest, previous)
                yield 1, 1, 0
                continue
            edge = edges[state].get(oldest) or edges[state].setdefault(oldest, [0, previous])
            edge[0] += 1
            free_exits[state] += 1
            if state and state != previous:
                self.update_cofactor(state, previous, +1)
            skipped = 0
            if oldest:
                for other, (count, destination) in edges[state].items():
                    if other < oldest:
                        skipped += count * without(state, destination)
            self.state = previous = state
            yield free_exits[state], edge[0], skipped


def memoryless_terms(symbols: Sequence[int]) -> Iterator[Term]:
    """Yield what `Walk.terms` would at order 0, where there is no cofactor to keep."""
    if max(symbols, default=0) > 16:
        # Only the order of the symbols matters, and a short list of counts is quicker to sum.
        places = {symbol: place for place, symbol in enumerate(sorted(set(symbols)))}
        symbols = [places[symbol] for symbol in symbols]
    counts = [0] * (max(symbols, default=0) + 1)
    for length, symbol in enumerate(symbols, 1):
        counts[symbol] = count = counts[symbol] + 1
        yield length, count, counts[0] if symbol == 1 else symbol and sum(counts[:symbol])


def _joined(first: Term, second: Term) -> Term:
    return first[0] * second[0], first[1] * second[1], first[2] * second[1] + first[0] * second[2]


def summed(terms: Iterator[Term], count: int) -> Term:
    """Join `count` terms into one by binary splitting, so that products are of like sizes."""
    if count > _LEAF:
        return _joined(summed(terms, count // 2), summed(terms, count - count // 2))
    ups, downs, total = 1, 1, 0
    for up, down, skipped in islice(terms, count):
        total = total * down + ups * skipped if skipped else total * down
        ups *= up
        downs *= down
    return mpz(ups), mpz(downs), mpz(total)
