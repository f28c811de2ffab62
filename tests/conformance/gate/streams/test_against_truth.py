"""No history and no source beats a certified stream figure, and each refutation is real."""

from collections import Counter
from dataclasses import replace
from random import Random

import numpy as np
import pytest

from fairdie_conformance.claims.parsing import parse_claim
from fairdie_conformance.claims.settings import Settings
from fairdie_conformance.claims.source import parse_sources
from fairdie_conformance.gate.run import judge_claim
from fairdie_conformance.gate.streams import planning
from fairdie_conformance.support.workers import Workers
from tests.conformance.gate.machines.test_offered import Offering
from tests.conformance.gate.streams import truth
from tests.subjects.tables import table

TIMINGS = [(0.5,), (0.9,), (0.05, 0.95, 0.95)]
LIMITS = {"min-entropy": (0.3, 0.9), "shannon": (0.7, 0.98), "distance": (0.1, 0.8)}


def judged(machine, fitted=False, **keys):
    claim, subject = parse_claim({"lengths": "all"} | keys), Offering(None, [machine])
    claim = replace(claim, fitted=fitted)
    return judge_claim(claim, subject, Settings(), Workers(), stages=((planning.from_states,),))


def random_machine(random):
    """Return a machine whose words have one or two bits, and mostly follow a silent step."""
    states, words = random.randint(2, 5), random.choice([["0", "1"], ["0", "1", "01", "10", "11"]])
    steps = {}
    for state in range(states):
        pair = random.sample(random.choice([words[:2], words[-2:]]), 2)
        for symbol in (0, 1):
            word = pair[symbol] if random.random() < (0.85 if state % 2 else 0.1) else ""
            steps[state, symbol] = random.randrange(states), word
    return table((0, lambda *key: steps[key]))


def delayed_machine(random):
    """Return a random machine behind a line that holds its last two words."""
    inner = random_machine(random)

    def step(state, bit):
        after, (value, digits) = inner.run(state[0], [bit])
        held = (*state[1], format(value, f"0{digits}b")) if digits else state[1]
        return (after, held[-2:]), "".join(held[:-2])

    return table(((0, ()), step))


def timed_machine(random):
    """Return an XOR whose gaps and samples move a control at random, and may clear or hold it."""
    phases, steps = random.randint(2, 4), {}
    for phase in range(phases):
        steps[phase, False] = (phase + 1) % phases, random.choice("aaas" if phase else "s")
        steps[phase, True] = random.choice([phase, phase, 0, 1]), random.choice("nnncds")
    deliver = random.randrange(phases)

    def step(state, letter):
        phase, parity, held = state
        after, action = steps[phase, letter == 2]
        parity ^= letter % 2
        if action == "s" and letter < 2:
            return (after, 0, str(parity)), held if phase == deliver else ""
        if action in "ds" or phase == deliver:
            return (after, parity, ""), held
        return (after, 0 if action == "c" else parity, held), ""

    return table(((0, 0, ""), step), idle=1)


def random_claim(random):
    order, measure = random.randint(0, 1), random.choice(list(LIMITS))
    lows = [random.randint(25, 65) for _ in range(2**order)]
    box = [(low / 100, (low + random.choice([0, 2, 10])) / 100) for low in lows]
    keys = {"order": order, "source": ",".join(f"{low}..{high}" for low, high in box)}
    return keys | {measure: f"{random.uniform(*LIMITS[measure]):.2f}"}, box


def some_sources(random, box):
    for pick in (min, max, random.choice, random.choice, lambda ends: random.uniform(*ends)):
        yield [(1 - one, one) for one in map(pick, box)]


def is_within(measure, value, limit):
    return value <= limit + 1e-7 if measure == "distance" else value >= limit - 1e-7


def check_against_truth(make, seed):
    random = Random(seed)
    machine, (keys, box) = make(random), random_claim(random)
    judgement, is_timed = judged(machine, **keys), machine.letters > machine.alphabet
    scopes = [each for each in judgement.scopes if each.bounds and not each.is_uniform]
    for figure in (each for scope in scopes for each in scope.bounds[0].figures):
        for rows in some_sources(random, box):
            for timing in TIMINGS if is_timed else TIMINGS[:1]:
                for _, true in truth.histories(machine, rows, 0, 3, timing):
                    assert is_within(figure.measure, true[figure.measure], figure.certified)
    if judgement.verdict == "refuted" and not is_timed:
        fact = judgement.deciding.what
        source = parse_sources(fact.figure.source, judgement.claim.model)
        rows = [tuple(map(float, row.low)) for row in source.rows]
        assert all(low <= row[1] <= high for row, (low, high) in zip(rows, box, strict=True))
        history = [(int(each, 2), len(each)) for each in fact.history]
        true = truth.figures_after(machine, rows, 0, history)[fact.figure.measure]
        assert true == pytest.approx(fact.figure.attained, abs=1e-6)
        assert not is_within(fact.figure.measure, true, float(fact.figure.threshold))
    return judgement.verdict


@pytest.mark.parametrize("make", [random_machine, timed_machine])
@pytest.mark.parametrize("first", [0, 12])
def test_figures_and_refutations_are_true(make, first):
    verdicts = Counter(check_against_truth(make, seed) for seed in range(first, first + 12))
    assert verdicts["pass"]
    assert verdicts["refuted"]


def test_words_that_wait_in_a_line_have_true_figures_and_refutations():
    assert {"pass", "refuted"} <= {check_against_truth(delayed_machine, at) for at in range(11)}


def buffered(policy):
    """XOR of 4 behind a buffer of one word. A clock is the reader's letter, and then a sample."""

    def step(state, letter):
        count, parity, held, is_reading = state
        if is_reading:
            takes = letter == 2
            return (count, parity, "" if takes else held, False), held if takes else ""
        if held and policy == "pause":
            return (count, parity, held, True), ""
        count, parity = (count + 1) % 4, parity ^ letter % 2
        if not count:
            keeps = held and (policy == "drop" or (policy == "keep ones" and held == "1"))
            held, parity = held if keeps else str(parity), 0
        return (count, parity, held, True), ""

    machine = table(((0, 0, "", True), step), idle=2)
    successors, is_reading = machine.successors.copy(), {0: True}
    for state in range(machine.states):  # They are numbered as they were met.
        is_reading |= dict.fromkeys(successors[state].tolist(), not is_reading[state])
        successors[state, np.s_[:2] if is_reading[state] else np.s_[2:]] = -1
    return replace(machine, successors=successors)


@pytest.mark.parametrize("policy", ["drop", "overwrite", "pause"])
def test_words_that_stalls_lose_or_delay_keep_their_figure(policy):
    judgement = judged(buffered(policy), source="0.4..0.6", **{"min-entropy": "0.99"})
    assert judgement.verdict == "pass"
    certified = judgement.scopes[0].bounds[0].figures[0].certified
    assert certified == pytest.approx(1 - np.log2(1 + 0.2**4), abs=1e-8)


def test_a_buffer_that_keeps_words_by_their_value_is_refuted():
    judgement = judged(buffered("keep ones"), source="0.4..0.6", **{"min-entropy": "0.99"})
    assert judgement.verdict == "refuted"
