"""The numerical rows tell apart what docs/paper.md says that they do."""

from dataclasses import replace
from fractions import Fraction

import pytest

import fairdie.order
from fairdie_conformance.proofs.catalogue import catalogue
from fairdie_conformance.proofs.runner import run_row
from fairdie_conformance.proofs.statement import Scale
from fairdie_conformance.proofs.statements import dictionary_entropy, unknown_order
from fairdie_conformance.proofs.subjects import Subjects
from fairdie_conformance.proofs.tools.guessed_orders import guessed
from fairdie_conformance.proofs.tools.leaves import follow
from fairdie_conformance.proofs.tools.ranges import GROWING

REAL = Subjects()
ROWS = catalogue()

each_model_cost = pytest.mark.parametrize(
    "name", ["model-cost", "lemma-9", "lemma-12", "theorem-8", "theorem-9"]
)


def failure(name, **wrong):
    row = run_row(ROWS[name], replace(REAL, **wrong), Scale.SMALL)
    assert not row.holds
    return row.failure


@each_model_cost
@pytest.mark.parametrize(("factor", "side"), [(0.75, "at most"), (1.25, "at least")])
def test_a_model_cost_off_by_a_quarter_fails(name, factor, side):
    found = failure(name, free_parameters=lambda model: factor * REAL.free_parameters(model))
    assert f"the model cost is {side} K/2" in found


@pytest.mark.parametrize("factor", [0.75, 1.25])
@pytest.mark.parametrize("sample", GROWING, ids=lambda sample: sample.name)
def test_each_source_alone_shows_a_quarter(sample, factor):
    def wrong_here(model):
        return REAL.free_parameters(model) * (factor if model == sample.source.model else 1)

    assert f"source = {sample.name};" in failure("lemma-12", free_parameters=wrong_here)


@each_model_cost
@pytest.mark.parametrize(
    ("formula", "source"),
    [
        (lambda model: (model.alphabet - 1) * (model.order + 1), "order-2 chain"),
        (lambda model: (model.alphabet - 1) * 2**model.order, "ternary chain"),
    ],
    ids=["(A-1)(k+1)", "(A-1)2^k"],
)
def test_a_wrong_formula_for_k_fails(name, formula, source):
    assert f"K/2 a doubling; source = {source};" in failure(name, free_parameters=formula)


@pytest.fixture
def uncached_classes():
    """The reference remembers each U by the beta that it was given, and so by None."""
    fairdie.order._estimating_alike.cache_clear()
    yield
    fairdie.order._estimating_alike.cache_clear()


@pytest.mark.usefixtures("uncached_classes")
@pytest.mark.parametrize("name", ["lemma-3", "theorem-4", "remark-7"])
@pytest.mark.parametrize(
    "default",
    [
        lambda alphabet: Fraction(1, 2),
        lambda alphabet: Fraction(1),
        lambda alphabet: Fraction(3 * (alphabet - 1), 8),
        lambda alphabet: Fraction(5 * (alphabet - 1), 8),
    ],
    ids=["1/2", "1", "a quarter less", "a quarter more"],
)
def test_a_wrong_default_beta_fails(monkeypatch, name, default):
    monkeypatch.setattr(
        fairdie.order, "penalty_weight", lambda alphabet, beta: beta or default(alphabet)
    )
    assert failure(name).startswith("not true that")


@pytest.mark.parametrize("name", ["theorem-4", "remark-7"])
def test_a_penalty_too_light_for_the_claim_on_length_fails(monkeypatch, name):
    def lightly(sample, length, number, beta):
        real = guessed(sample, length, number, beta)
        return replace(real, gap=guessed(sample, length, number, beta / 4).gap)

    monkeypatch.setattr(unknown_order, "guessed", lightly)
    assert "the output is that of E1" in failure(name)


@pytest.mark.parametrize("symbols", [-0.25, 0.25])
def test_a_length_outside_the_extremes_of_lemma_10_fails(monkeypatch, symbols):
    def shifted(*arguments):
        built = follow(*arguments)
        return replace(built, failures=[*built.failures, symbols])

    monkeypatch.setattr(dictionary_entropy, "follow", shifted)
    assert "between the extremes" in failure("lemma-10")
