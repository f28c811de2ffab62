"""How far to follow the next word, which at a variable rate can take any number of samples.

What is left waiting at the horizon might become any word. The bounds here let the source choose its
chances anew at every step, since that can do whatever a fixed source can.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fairdie import Model
from fairdie_conformance.claims.source import Sources
from fairdie_conformance.gate.entropy.diagram import as_floats, next_contexts
from fairdie_conformance.gate.entropy.taylor import greatest_mean
from fairdie_conformance.gate.streams.beginnings import Beginning
from fairdie_conformance.gate.streams.edges import edges_of
from fairdie_conformance.gate.streams.next_word import NextWord

_SLACK = 1e-9
"""What waiting may add to a flaw: too little to show in a figure's six places."""
_WORK = 2**28
_STEP_WORK = 2**12
"""With the cost of numpy's calls for each step, some seconds."""
_HOPELESS_DEPTH = 64
"""Where no horizon bounds anything, this one still points to a bad source."""


@dataclass(frozen=True)
class Horizon:
    depth: int
    sizes: tuple[int, ...]
    """The numbers of digits that the word can have."""
    slack: float
    """The most by which any flaw of the whole word passes that of the word cut off here."""
    comes: float
    """The least chance that a word comes."""


def horizons(
    automaton: NextWord, starts: Sequence[Beginning], model: Model, sources: Sources
) -> list[Horizon]:
    """Return a horizon for each start.

    Let a chance e be left waiting, and let each of the word's ranges have had a chance of at least
    m. That raises a value's share of a range of M by at most e / m, on a share of at least 1 / M,
    so no measure's flaw grows by more than 2 e M / m. The 2 leaves room for rounding.
    """
    edges, count = edges_of(automaton.table), model.alphabet**model.order
    nodes = np.flatnonzero(edges.reached(np.array([each.node for each in starts])))
    place = np.zeros(len(automaton.table), np.intp)
    place[nodes] = np.arange(len(nodes))
    digits = automaton.digits_at
    sizes = np.unique(digits[nodes][digits[nodes] > 0])
    roots = np.array([each.node for each in starts])
    backwards = edges.reversed()
    possible = np.array([backwards.reached(np.flatnonzero(digits == each)) for each in sizes])
    possible = possible[:, roots].T

    after = next_contexts(np.arange(count)[:, None], np.arange(model.alphabet), model)
    children = (place[automaton.table[nodes]][:, None] * count + after).reshape(-1, model.alphabet)
    low, high = (
        np.tile(as_floats(tuple(getattr(row, end) for row in sources.rows)), (len(nodes), 1))
        for end in ("low", "high")
    )
    # Column 0 is the greatest chance of waiting. The others are each size's least chance, negated.
    values = np.column_stack([digits[nodes] < 0, -1.0 * (digits[nodes, None] == sizes)])
    values = np.repeat(values, count, axis=0)
    pairs = place[roots] * count + [each.context for each in starts]
    widest = np.where(possible, float(automaton.base) ** sizes.clip(max=64), 0).max(axis=1)

    found: dict[int, Horizon] = {}
    deepest = max(_WORK // (values.size * model.alphabet + _STEP_WORK), 1)
    for depth in range(1, deepest + 1):
        values = greatest_mean(values[children], low, high)
        waiting, least = values[pairs, 0], -values[pairs, 1:]
        rarest = np.where(possible, least, 1).min(axis=1).clip(1e-200)
        slack = 2 * waiting.clip(0) * widest / rarest
        for at in np.flatnonzero((slack <= _SLACK) | (depth == deepest)).tolist():
            if at not in found:
                reach = depth if slack[at] < 1 else min(depth, _HOPELESS_DEPTH)
                comes = float(least[at].sum()) * (1 - _SLACK)
                own = tuple(sizes[possible[at]].tolist())
                found[at] = Horizon(reach, own, float(slack[at]), comes)
        if len(found) == len(starts):
            break
    return [found[at] for at in range(len(starts))]
