"""A guessed lumping shortens a proof if it is right, and changes nothing if it is wrong."""

import pytest

from fairdie import Model
from fairdie_conformance.gate.machines import proof
from fairdie_conformance.gate.machines.deciding import decide
from fairdie_conformance.gate.machines.lumping import Lumping
from fairdie_conformance.proofs.tools.random_machines import random_case
from tests.subjects import machines
from tests.subjects.tables import table


@pytest.fixture
def tried(monkeypatch):
    """Each lumping whose small automaton is uniform, and whether it was confirmed."""
    found, stands_for = [], Lumping.stands_for

    def noted(lumping, *arguments):
        found.append((lumping, stands_for(lumping, *arguments)))
        return found[-1][1]

    monkeypatch.setattr(Lumping, "stands_for", noted)
    return found


def test_an_extractor_of_many_cells_is_proved_on_far_fewer_nodes(tried):
    assert decide(table(machines.peres(6, hold=True)), Model(), "0").proof.uniform
    ((lumping, is_confirmed),) = tried
    assert is_confirmed
    assert 4 * sum(map(bool, lumping.small.rows)) < len(lumping.large.rows)


def test_a_bias_that_the_first_vectors_do_not_reach_is_not_lumped_away(tried):
    assert not decide(table(machines.slipping(60)), Model(), "0").proof.uniform
    assert [is_confirmed for _, is_confirmed in tried] == [False]


@pytest.mark.parametrize("vectors", [1, 2, 3])
def test_guessing_from_too_few_vectors_changes_no_verdict(monkeypatch, tried, vectors):
    cases = [random_case(seed) for seed in range(100)]
    monkeypatch.setattr(proof, "_VECTORS_FOR_LUMPING", 0)
    without = [decide(*each, "0").proof for each in cases]
    monkeypatch.setattr(proof, "_VECTORS_FOR_LUMPING", vectors)
    assert [decide(*each, "0").proof for each in cases] == without
    assert False in {is_confirmed for _, is_confirmed in tried}
