"""Tours take each transition of a machine that can be reached, and count them rightly."""

from random import Random

import numpy as np
import pytest

from fairdie_conformance.gate.circuits.tours import Tours
from fairdie_conformance.subjects.machine import BARRED, SILENCE, Machine


def machine_of(successors):
    table = np.array(successors)
    return Machine(
        alphabet=2, base=2, successors=table, emissions=np.zeros_like(table), words=(SILENCE,)
    )


def steps_of(successors, letters):
    state = 0
    for letter in letters:
        yield state, letter
        state = successors[state][letter]
        assert state != BARRED


@pytest.mark.parametrize("seed", range(40))
def test_every_transition_that_can_be_reached_is_taken(seed):
    chance = Random(seed)
    states = chance.randrange(1, 60)
    successors = [
        [chance.randrange(states), chance.randrange(at, states), chance.choice([BARRED, at])]
        for at in range(states)
    ]
    reached = {0}
    for _ in range(states):
        reached |= {each for state in reached for each in successors[state]} - {BARRED}
    wanted = {(at, way) for at in reached for way in range(3) if successors[at][way] != BARRED}
    tours = Tours(machine_of(successors), chance)
    taken = {step for letters in tours.each(5, 0) for step in steps_of(successors, letters)}
    assert taken == wanted
    assert tours.taken == tours.transitions == len(wanted)


def test_the_first_tour_goes_to_the_deepest_state():
    successors = [[0, min(at + 1, 99)] for at in range(100)]
    first = next(Tours(machine_of(successors), Random(0)).each(1, 0))
    assert list(steps_of(successors, first))[-1][0] == 99
