"""A graph as a weighted automaton that reads output, with its silent cycles summed."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from heapq import heapify, heappop, heappush

from fairdie.model import Symbols
from fairdie_conformance.gate.machines.field import Allowance, Point
from fairdie_conformance.gate.machines.graph import Graph, numbering

Vector = dict[int, int]
"""Weights by node. What is not listed is 0."""

Row = dict[int, int]
"""Where a node's weight goes, times what: silently to a node, or if negative, to an exit."""

_STOP = -1
"""The exit at which the input ends. The others each emit a mark and enter a node."""
_ELIMINATION_COST = 16
"""What fills a row is kept, so it counts for more than a multiplication that is not."""
_NODE_COST = 24
"""Making a node and finding its place in the order takes as long as so many multiplications."""


class Automaton:
    """Nodes are a graph's states, and the places between the marks of one step.

    They are numbered so that weight flows silently only to higher numbers. The exits come after
    them, each with the mark that it emits and the node that it enters, and last of all the stop.
    """

    def __init__(
        self,
        rows: Sequence[Sequence[tuple[int, int]]],
        exits: Sequence[tuple[int, int]],
        start: Vector,
        marks: int,
        prime: int,
    ) -> None:
        self.rows, self.exits, self.start, self.marks, self.prime = rows, exits, start, marks, prime
        self.stop = len(rows) + len(exits)
        # A flow leaves both blank again, so that a sparse vector costs little in a large machine.
        self._weights, self._is_waiting = [0] * (self.stop + 1), bytearray(self.stop + 1)

    def flow(self, vector: Vector, allowance: Allowance) -> Vector:
        """Return the weight that comes silently to each node and exit, and to the stop."""
        rows, prime, weights, is_waiting = self.rows, self.prime, self._weights, self._is_waiting
        for node, weight in vector.items():
            weights[node], is_waiting[node] = weight, True
        reached, nodes, node, work = {}, len(rows), 0, 0
        while (node := is_waiting.find(True, node)) >= 0:
            weight = reached[node] = weights[node] % prime
            weights[node] = is_waiting[node] = 0
            if node < nodes:
                work += len(rows[node])
                for target, factor in rows[node]:
                    weights[target] += weight * factor
                    is_waiting[target] = True
        allowance.spend(work)
        return reached

    def read(self, vector: Vector, allowance: Allowance) -> tuple[int, dict[int, Vector]]:
        """Return the weight of all inputs that emit no more, and the vector after each mark."""
        reached, nodes = self.flow(vector, allowance), len(self.rows)
        total = reached.pop(self.stop, 0)
        after: dict[int, Vector] = defaultdict(dict)
        for target, weight in reached.items():
            if target >= nodes:
                mark, node = self.exits[target - nodes]
                after[mark][node] = weight
        return total, after


def _strong_parts(rows: Sequence[Row]) -> Iterator[list[int]]:
    """Yield the strongly connected parts, each before any that leads to it (Tarjan's search)."""
    placed = len(rows) + 1
    lowest = [0] * len(rows)  # 0 until a node is met; then the least height that it leads back to.
    stack: list[int] = []
    for root in range(len(rows)):
        if lowest[root]:
            continue
        stack.append(root)
        lowest[root] = 1
        path = [(root, 1, iter(rows[root]))]
        while path:
            node, height, targets = path[-1]
            new = next((each for each in targets if each >= 0 and not lowest[each]), None)
            if new is not None:
                stack.append(new)
                lowest[new] = len(stack)
                path.append((new, len(stack), iter(rows[new])))
                continue
            path.pop()
            lowest[node] = min([height, *(lowest[each] for each in rows[node] if each >= 0)])
            if lowest[node] == height:
                part = stack[height - 1 :]
                del stack[height - 1 :]
                for each in part:
                    lowest[each] = placed
                yield part


def _sum_loop(node: int, row: Row, prime: int) -> None:
    """Going round a loop of weight x any number of times has the weight 1 / (1 - x)."""
    if node in row:
        factor = pow(1 - row.pop(node), -1, prime)
        for target in row:
            row[target] = row[target] * factor % prime


def _untangle(part: list[int], rows: Sequence[Row], prime: int, allowance: Allowance) -> list[int]:
    """Rewrite a part's rows so that each leads only to later nodes of the order returned.

    This is Gaussian elimination: a node's row is put in the place of each step that enters it.
    """
    entering: dict[int, set[int]] = {node: set() for node in part}
    for node in part:
        for target in rows[node]:
            if target in entering and target != node:
                entering[target].add(node)

    def cost(node: int) -> int:
        return len(entering[node]) * len(rows[node])

    order, waiting = [], [(cost(node), node) for node in part]
    heapify(waiting)
    while waiting:
        expected, node = heappop(waiting)
        if cost(node) > expected:
            heappush(waiting, (cost(node), node))
            continue
        allowance.spend(_ELIMINATION_COST * expected)
        row = rows[node]
        _sum_loop(node, row, prime)
        sources = entering.pop(node)
        for source in sources:
            other = rows[source]
            weight = other.pop(node)
            for target, factor in row.items():
                other[target] = (other.get(target, 0) + weight * factor) % prime
        for target in row:
            if target in entering:
                entering[target] |= sources
                entering[target] -= {node, target}
        order.append(node)
    return order


def automaton_of(graph: Graph, point: Point, allowance: Allowance) -> Automaton:
    """Give the variables their values at a point, and cut each step into one for each mark."""
    allowance.spend(_NODE_COST * len(graph.steps))
    values = point.values("variables", graph.variables)
    # A node is the marks that are still to be emitted, and the state that follows them.
    nodes: list[tuple[Symbols, int]] = []
    exits: list[tuple[int, int]] = []
    node_of, exit_of = numbering(nodes), numbering(exits)
    for state in range(len(graph.steps)):
        node_of(((), state))

    def target_of(marks: Symbols, state: int) -> int:
        return _STOP - 1 - exit_of((marks[0], node_of((marks[1:], state)))) if marks else state

    rows: list[Row] = []
    for owed, state in nodes:  # The list grows as new nodes are met.
        if owed:
            allowance.spend(_ELIMINATION_COST * len(owed))
            rows.append({target_of(owed, state): 1})
            continue
        row = {_STOP: 1}
        for _, variable, marks, successor in graph.steps[state]:
            target = target_of(marks, successor)
            row[target] = row.get(target, 0) + values[variable]
        rows.append(row)

    parts = reversed(list(_strong_parts(rows)))
    order = [node for part in parts for node in _untangle(part, rows, point.prime, allowance)]
    targets = [*order, *(_STOP - 1 - at for at in range(len(exits))), _STOP]
    place = {target: at for at, target in enumerate(targets)}
    return Automaton(
        rows=[[(place[to], factor) for to, factor in rows[node].items()] for node in order],
        exits=[(mark, place[node]) for mark, node in exits],
        # With a variable for each start, the sum is uniform just if every start is.
        start={place[state]: point.value("start", state) for state in graph.starts},
        marks=len(graph.mark_values),
        prime=point.prime,
    )
