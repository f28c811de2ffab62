"""How a dictionary's expected length is tied to its entropy when the source has memory."""

from itertools import product
from math import isclose, log2

import numpy as np

from fairdie import MarkovSource, Model, TypeClass
from fairdie.model import Symbols
from fairdie_conformance.proofs.statement import Scale, Tally, statement
from fairdie_conformance.proofs.subjects import Subjects
from fairdie_conformance.proofs.tools import brute, competitors
from fairdie_conformance.proofs.tools.leaves import follow
from fairdie_conformance.proofs.tools.ranges import CHAIN, SECOND_ORDER, TERNARY, listed
from fairdie_conformance.proofs.tools.readings import potentials

_TAIL = 1e-4
"""Leaving out this much of a dictionary moves its entropy by a few thousandths of a bit."""


def _segment_means(words: list[Symbols], source: MarkovSource) -> tuple[float, float]:
    """Return the mean entropy and length of a word, when a long stream is cut into such words."""
    alphabet, order = source.model.alphabet, source.model.order
    states = list(brute.sequences(alphabet, order))
    moves, means = np.zeros((len(states), len(states))), np.zeros((len(states), 2))
    for at, state in enumerate(states):
        started = MarkovSource(Model(alphabet, order, state), source.rows)
        for word in words:
            chance = float(brute.probability(word, started))
            moves[at, states.index(brute.last_state(word, started.model))] += chance
            means[at] += -chance * log2(chance), chance * len(word)
    # Staying put half the time keeps the stationary distributions, and rules out a cycle.
    entropy, length = np.linalg.matrix_power((moves + np.eye(len(states))) / 2, 1024)[0] @ means
    return entropy, length


@statement("numerical evidence")
def lemma_10(tally: Tally, subjects: Subjects, scale: Scale) -> str:
    """From any state, H times the least expected length is within constants of the extremes, over
    all states, of the best dictionary's entropy.

    The paper names no constants. Wald's identity gives K2 = -K1 = the spread of the potentials,
    which depends on the source alone. Without memory it is 0, and the lemma is an identity.
    """

    def class_is_large(type_class: TypeClass, alphabet: int, threshold: int) -> bool:
        return subjects.class_size(type_class) >= threshold

    # The best of a collection stops the first time that its condition holds.
    theorem_8, lemma_12 = class_is_large, subjects.stops
    collections = [
        (CHAIN, theorem_8, scale.pick((2,), (2, 16, 256), (2, 16, 256, 4096))),
        (CHAIN, lemma_12, scale.pick((2,), (2, 16, 256), (2, 16, 256, 4096))),
        (SECOND_ORDER, theorem_8, scale.pick((2,), (2, 8), (2, 8, 64))),
        (TERNARY, theorem_8, scale.pick((2,), (2, 3), (2, 3, 8))),
    ]
    for sample, depth in ((CHAIN, scale.pick(3, 4, 4)), (SECOND_ORDER, 3), (TERNARY, 2)):
        rate = subjects.entropy_rate(sample.source)
        for words in competitors.dictionaries(sample.source.model.alphabet, depth):
            entropy, length = _segment_means(words, sample.source)
            tally.require(isclose(entropy, rate * length), "entropy is H times length", of=words)
    shown = {}
    for sample, stops, ranges in collections:
        rate, constant = subjects.entropy_rate(sample.source), float(np.ptp(potentials(sample)))
        for size, start in product(ranges, sample.source.rows):
            best = {
                state: follow(stops, sample, state, size, _TAIL) for state in sample.source.rows
            }
            entropies = [each.entropy for each in best.values()]
            scaled = rate * best[start].expected_length
            tally.require(
                min(entropies) - constant <= scaled <= max(entropies) + constant,
                "H times the length lies between the extremes",
                source=sample.name,
                M=size,
                start=start,
                scaled=scaled,
                entropies=entropies,
            )
        shown[sample] = f"{sample.name} M={listed(ranges)} within {constant:.2f}"
    return f"the extremes, from every start: {'; '.join(shown.values())}"
