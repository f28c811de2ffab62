"""The next word after each history, by solving linear equations, without the gate."""

from itertools import product
from math import log2

import numpy as np


def word_matrices(machine, rows, timing=(0.5,)):
    """Return, for each word, the chance of going from one (state, context, phase) to another by it.

    `timing` is a cycle of chances of the last letter that may come, where an idle one may.
    """
    nodes = list(product(range(machine.states), range(len(rows)), range(len(timing))))
    place = {node: at for at, node in enumerate(nodes)}
    steps = {word: np.zeros((len(nodes), len(nodes))) for word in {(0, 0), *machine.words}}
    for state, context, phase in nodes:
        allowed = [at for at, each in enumerate(machine.successors[state]) if each >= 0]
        idle = [each for each in allowed if each >= machine.alphabet]
        chances = dict(enumerate(rows[context])) if 0 in allowed else {idle[0]: 1}
        if idle and idle[-1] not in chances:
            chances = {at: each * (1 - timing[phase]) for at, each in chances.items()}
            chances[idle[-1]] = timing[phase]
        for letter, chance in chances.items():
            after = (context * machine.alphabet + letter) % len(rows)
            target = (
                machine.successors[state, letter],
                context if letter in idle else after,
                (phase + 1) % len(timing),
            )
            word = machine.words[machine.emissions[state, letter]]
            steps[word][place[state, context, phase], place[target]] += chance
    # The slight loss makes the equations solvable where a machine falls silent for good.
    waiting = np.linalg.inv(np.eye(len(nodes)) - (1 - 1e-13) * steps.pop((0, 0)))
    return {word: waiting @ each for word, each in steps.items()}, place


def figures(chances, base=2):
    """Return the three measures of a word, given that it comes."""
    total, least, entropy, bits, distance = sum(chances.values()), 1, 0, 0, 0
    for digits in {digits for _, digits in chances}:
        own = [chances.get((value, digits), 0) / total for value in range(base**digits)]
        mass, size = sum(own), digits * log2(base)
        least = min(least, -log2(max(own) / mass) / size)
        entropy -= sum(each * log2(each / mass) for each in own if each)
        bits += mass * size
        distance += sum(abs(one - other) for one in own for other in own) / len(own)
    return {"min-entropy": least, "shannon": entropy / bits, "distance": distance}


def histories(machine, rows, context, depth, timing=(0.5,)):
    """Yield every history of up to `depth` words, with the figures of the next word."""
    matrices, place = word_matrices(machine, rows, timing)
    waiting = [((), np.eye(len(place))[place[machine.starts[0], context, 0]])]
    for history, belief in waiting:
        after = {word: belief @ each for word, each in matrices.items()}
        after = {word: each for word, each in after.items() if each.sum() > 1e-11}
        if after:
            yield history, figures({word: each.sum() for word, each in after.items()})
        if len(history) < depth:
            waiting += [((*history, word), each / each.sum()) for word, each in after.items()]


def figures_after(machine, rows, context, history):
    matrices, place = word_matrices(machine, rows)
    belief = np.eye(len(place))[place[machine.starts[0], context, 0]]
    for word in history:
        belief = belief @ matrices[word]
        belief /= belief.sum()
    chances = {word: (belief @ each).sum() for word, each in matrices.items()}
    return figures({word: each for word, each in chances.items() if each > 1e-11})
