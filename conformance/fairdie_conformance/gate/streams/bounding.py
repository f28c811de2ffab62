"""Certified figures for the next word, from every state in which one can begin.

Given any earlier output, the next word is a mixture of those from these states, and no mixture is
worse than its worst part.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.claims.thresholds import THRESHOLD_KEYS, Measure
from fairdie_conformance.findings.sources import OfSources
from fairdie_conformance.gate.entropy.diagram import with_source
from fairdie_conformance.gate.entropy.judging import brackets_of
from fairdie_conformance.gate.entropy.measures import WORST
from fairdie_conformance.gate.entropy.program import (
    EDGE_LIMIT,
    Program,
    TooLargeError,
    draws_of,
    outcomes_of,
)
from fairdie_conformance.gate.entropy.search import BRIEF, Bracket, Search
from fairdie_conformance.gate.streams.beginnings import Beginning, beginnings
from fairdie_conformance.gate.streams.horizon import Horizon, horizons
from fairdie_conformance.gate.streams.next_word import NextWord
from fairdie_conformance.gate.streams.timing import Settled
from fairdie_conformance.subjects.machine import SILENCE

_MOST_BEGINNINGS = 2**12
USEFUL_SLACK = 1e-3
"""Past this, the wait for a word spoils any threshold in use."""
_MOST_WORK = 2**28
"""For trying one source from every beginning. The search tries a few dozen."""


@dataclass(frozen=True)
class Part:
    """Beginnings that are bounded together, as the starts of one search."""

    starts: Sequence[Beginning]
    search: Search
    horizon: Horizon

    def widened(self, measure: Measure, bracket: Bracket) -> Bracket:
        """Turn a bracket on the word cut off at the horizon into one on the whole word."""
        bound = bracket.bound + self.horizon.slack
        if measure == "distance":  # The other measures are given the word's range already.
            bound /= max(self.horizon.comes, 1e-200)
        found = replace(bracket.found, value=bracket.found.value - self.horizon.slack)
        return Bracket(found, min(bound, WORST[measure]))


@dataclass(frozen=True)
class Worst:
    """A bound on a measure over all beginnings, and the worst case found, which is in `part`."""

    bracket: Bracket
    part: Part

    @property
    def beginning(self) -> Beginning:
        return self.part.starts[self.bracket.found.start]


def search_from(
    automaton: NextWord, starts: Sequence[Beginning], depth: int, claim: Claim
) -> Search:
    """Unroll the automaton from some beginnings. What still waits at that depth is no output."""
    nodes, roots = np.unique([each.node for each in starts], return_inverse=True)
    layers, edges = [], 0
    for _ in range(depth):
        nodes, layer = np.unique(automaton.table[nodes], return_inverse=True)
        layers.append(layer.reshape(-1, claim.model.alphabet).astype(np.int32))
        if (edges := edges + layer.size) > EDGE_LIMIT:
            raise TooLargeError(OfSources.TOO_MANY_STATES)
    words = (*automaton.words, SILENCE)  # NO_WORD indexes the last.
    draws = draws_of([words[at] for at in automaton.word_at[nodes]], automaton.base)
    outcomes, numbers = outcomes_of(draws)
    program = Program((*layers[:-1], numbers[layers[-1]]), outcomes)
    diagram = with_source(program, claim.model, (roots, [each.context for each in starts]))
    if diagram.work * len(starts) > _MOST_WORK:
        raise TooLargeError(OfSources.TOO_MANY_STATES)
    return Search(diagram, claim.sources)


def parts_of(settled: Settled, claim: Claim) -> list[Part]:
    """Gather the beginnings whose words have the same sizes and take about as long."""
    starts = beginnings(settled, claim.model, _MOST_BEGINNINGS)
    if not starts:
        return []
    alike: dict[object, list[tuple[Beginning, Horizon]]] = defaultdict(list)
    found = horizons(settled.next_word, starts, claim.model, claim.sources)
    for start, horizon in zip(starts, found, strict=True):
        alike[horizon.sizes, horizon.depth.bit_length()].append((start, horizon))
    parts = []
    for members in alike.values():
        own, each = [start for start, _ in members], [horizon for _, horizon in members]
        horizon = Horizon(
            depth=max(at.depth for at in each),
            sizes=each[0].sizes,
            slack=max(at.slack for at in each),
            comes=min(at.comes for at in each),
        )
        parts.append(Part(own, search_from(settled.next_word, own, horizon.depth, claim), horizon))
    return parts


def bounded(parts: Sequence[Part], claim: Claim, work: int) -> list[dict[Measure, Worst]]:
    """Bracket each measure in each part. Work long only while the claim can pass."""
    found = []
    for part in parts:
        is_hopeless = part.horizon.slack > USEFUL_SLACK
        brackets = brackets_of(claim, part.search, BRIEF if is_hopeless else work)
        found.append({at: Worst(part.widened(at, each), part) for at, each in brackets.items()})
        if not meets(found[-1], claim):
            work = BRIEF
    return found


def worst_of(found: Sequence[Mapping[Measure, Worst]]) -> dict[Measure, Worst]:
    """Return, for each measure, the highest bound with the worst case found."""
    whole = {}
    for measure in THRESHOLD_KEYS:
        cases = [each[measure] for each in found]
        worst = max(cases, key=lambda each: round(each.bracket.found.value, 8))
        bound = max(each.bracket.bound for each in cases)
        whole[measure] = Worst(Bracket(worst.bracket.found, bound), worst.part)
    return whole


def meets(worst: Mapping[Measure, Worst], claim: Claim) -> bool:
    return all(worst[each.measure].bracket.bound <= each.flaw for each in claim.thresholds)
