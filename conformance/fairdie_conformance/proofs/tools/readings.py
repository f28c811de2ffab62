"""How much G1 and D-tilde read when log M is in the thousands, estimated from sampled inputs.

A word's length varies as the square root of log M, which would hide a term in log log M. Its
self-information varies by a few bits only, and Wald's identity gives the one from the other.
"""

from collections.abc import Callable
from copy import deepcopy
from dataclasses import dataclass
from functools import lru_cache
from math import inf

import numpy as np

from fairdie.model import Symbols
from fairdie_conformance.proofs.tools.many_types import Floats, Types, log_sizes, log_smallest_cuts
from fairdie_conformance.proofs.tools.ranges import Sample
from fairdie_conformance.proofs.tools.walks import KEPT, Estimate, Walks, chances, estimate

OVERSHOOT = 24
"""Inputs are followed until a rule reads on with a probability under 2 to the minus this."""

# Keeps rounding from putting a size that is exactly a multiple of M below it.
_TIE = 1e-9

Rule = Callable[[Types, int, int, Floats], Floats]
"""From the types, k, log M and its last answer: the chance that each input is still undecided."""


def g1_reads_on(types: Types, order: int, bits: int, before: Floats) -> Floats:
    """By Lemma 6, G1 leaves |T| mod M of a class's members undecided."""
    multiples = np.exp2(log_sizes(types) - bits + _TIE)
    return np.where(multiples < 1, 1, 1 - np.floor(multiples) / multiples.clip(min=1))


def d_tilde_reads_on(types: Types, order: int, bits: int, before: Floats) -> Floats:
    """D-tilde ends the first time that each S^-_u has M members, which takes |T| >= M."""
    after, near = before.copy(), (before > 0) & (log_sizes(types) + _TIE >= bits)
    if near.any():
        after[near] = log_smallest_cuts(types.only(near), order) + _TIE < bits
    return after


def potentials(sample: Sample) -> Floats:
    """Return the entropy that starting in each state adds to a long input, less a constant.

    They solve Poisson's equation, g(s) = H(X|s) - H + E g(next state), and sum to 0.
    """
    rows = chances(sample, sample.source.model.order)
    states = len(rows)
    moves = np.zeros((states, states))
    for transition, chance in enumerate(rows.ravel()):
        moves[transition // rows.shape[1], transition % states] += chance
    # The unknowns are each g(s), and then H.
    system = np.block([[np.eye(states) - moves, np.ones((states, 1))], [np.ones(states), 0]])
    solution = np.linalg.solve(system, np.append(-(rows * np.log2(rows)).sum(axis=1), 0))
    return np.asarray(solution[:-1], float)


@dataclass(frozen=True)
class Reading:
    """What a rule reads."""

    entropy: Estimate
    scaled_length: Estimate
    """H times the expected length, by Wald's identity."""
    length: Estimate
    """The expected length by plain counting, which is far less precise."""
    inputs: list[Symbols]
    """A few of the inputs, each reaching past its word."""
    lengths: list[float]
    """The rule's mean length on each of `inputs`."""


@lru_cache(maxsize=64)
def _lead_in(sample: Sample, bits: int, number: int) -> Walks:
    """Grow each input to a self-information of log M. Before that, its class is smaller than M."""
    walks = Walks(sample, sample.source.model.order, number, bits)
    information = np.zeros(number)
    while (moving := information + _TIE < bits).any():
        information += walks.costs[walks.step(moving)]
    return walks


@lru_cache(maxsize=256)
def read(rule: Rule, sample: Sample, bits: int, number: int, depth: float = inf) -> Reading:
    """Follow a rule with M = 2^`bits`, truncated at `depth`, on `number` inputs."""
    walks, model = deepcopy(_lead_in(sample, bits, number)), sample.source.model
    # In every state, the next transition's worth has the mean H. So the worth of all that a
    # stopping rule reads has the mean H times its expected length.
    potential, transitions = potentials(sample), np.arange(len(walks.costs))
    left, entered = transitions // model.alphabet, transitions % len(potential)
    worths = walks.costs + potential[entered] - potential[left]

    entropy, worth = walks.totals(walks.costs), walks.totals(worths)
    position = walks.totals(np.ones(len(worths)))
    if position.max() > depth:
        raise ValueError("the depth must leave room for log M bits of self-information")
    length, undecided = position.copy(), np.ones(number)
    while undecided.max() > 2**-OVERSHOOT:
        undecided = rule(walks.types, model.order, bits, undecided) * (position < depth)
        made = walks.step()
        entropy += undecided * walks.costs[made]
        worth += undecided * worths[made]
        length += undecided
        position += 1
    return Reading(
        estimate(entropy), estimate(worth), estimate(length), walks.kept(), length[:KEPT].tolist()
    )
