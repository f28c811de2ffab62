"""The size of a class, and its member of a given rank."""

from collections import Counter, defaultdict
from functools import lru_cache
from math import prod

from gmpy2 import comb, divexact, mpz

from fairdie import TypeClass, final_state
from fairdie.model import Symbols
from fairdie.ranking import Ordering
from fairdie_conformance.arithmetic.fast.graph import Graph
from fairdie_conformance.arithmetic.fast.trees import ROOT, check_visited, count_trees


def _graph(type_class: TypeClass) -> tuple[Graph, int]:
    """Build the graph of a class that has members, and find its start state."""
    final = final_state(type_class)
    assert final is not None
    entering: defaultdict[Symbols, list[Symbols]] = defaultdict(list)
    for transition, _ in type_class.counts:
        entering[transition[1:]].append(transition)
    graph, numbers, reached = Graph(), {final: ROOT}, [final]
    for state in reached:
        for transition in entering[state]:
            if transition[:-1] not in numbers:
                numbers[transition[:-1]] = graph.add_state(transition[-1], numbers[state])
                reached.append(transition[:-1])
    for transition, count in type_class.counts:
        source, destination = numbers[transition[:-1]], numbers[transition[1:]]
        edge = graph.edges[source].setdefault(transition[-1], [0, destination])
        if missing := count - edge[0]:
            edge[0] = count
            graph.free_exits[source] += missing
            graph.update_cofactor(source, destination, missing)
    return graph, numbers[type_class.start]


@lru_cache(maxsize=256)
def class_size(type_class: TypeClass) -> int:
    """Return the number of members: 0 for counts that no sequence has."""
    final = final_state(type_class)
    if final is None:
        return 0
    numbers, weights, size = {final: ROOT}, {}, mpz(1)
    exits: Counter[int] = Counter()
    for transition, count in type_class.counts:
        source = numbers.setdefault(transition[:-1], len(numbers))
        weights[source, numbers.setdefault(transition[1:], len(numbers))] = count
        exits[source] += count
        size *= comb(exits[source], count)
    check_visited(len(numbers))
    last_exits = prod(count for state, count in exits.items() if state != ROOT)
    return int(divexact(size * count_trees(weights), last_exits))


def _lex_history(type_class: TypeClass, index: int, size: int) -> Symbols:
    graph, state = _graph(type_class)
    index, size, chosen = mpz(index), mpz(size), list(type_class.start)
    for _ in range(sum(count for _, count in type_class.counts)):
        choices = graph.weights(state) if graph.free_exits[state] else None
        if choices is None:
            symbol = next(each for each, (count, _) in graph.edges[state].items() if count)
        else:
            total = graph.free_exits[state] * graph.cofactor
            mark, before = index * total // size, 0
            for symbol, weight in choices:  # noqa: B007
                if mark < before + weight:
                    break
                before += weight
            if before:
                index -= divexact(size * before, total)
            size = divexact(size * weight, total)
            graph.free_exits[state] -= 1
            graph.update_cofactor(state, graph.edges[state][symbol][1], -1)
        edge = graph.edges[state][symbol]
        edge[0] -= 1
        state = edge[1]
        chosen.append(symbol)
    return tuple(chosen)


def _memoryless_lex(type_class: TypeClass, index: int, size: int) -> Symbols:
    """Do what `_lex_history` would at order 0, where there is no cofactor to keep."""
    symbols = [symbol for (symbol,), _ in sorted(type_class.counts)]
    counts = [count for _, count in sorted(type_class.counts)]
    index, size, chosen = mpz(index), mpz(size), []
    for total in range(sum(counts), 0, -1):
        mark, at, before = index * total // size, 0, 0
        while mark >= before + counts[at]:
            before += counts[at]
            at += 1
        if before:
            index -= size * before // total
        size = size * counts[at] // total
        counts[at] -= 1
        chosen.append(symbols[at])
    return tuple(chosen)


def unrank(type_class: TypeClass, index: int, ordering: Ordering = "lex") -> Symbols:
    """Return the member that has rank `index`."""
    size, final = class_size(type_class), final_state(type_class)
    if final is None or not 0 <= index < size:
        raise ValueError("index must be less than the size of the class")
    walk = _lex_history if final else _memoryless_lex
    if ordering == "lex":
        past = walk(type_class, index, size)
    else:
        backwards = tuple((step[::-1], count) for step, count in type_class.counts)
        past = walk(TypeClass(final[::-1], backwards), index, size)[::-1]
    return past if type_class.includes_start else past[len(type_class.start) :]
