"""Conditioning gives the reference's pieces, however the stream is cut and shared."""

import numpy as np
import pytest

import fairdie
from fairdie.model import model_after
from fairdie_conformance.captures import conditioning
from fairdie_conformance.captures.conditioning import Piece, Totals, condition
from fairdie_conformance.claims.parsing import parse_claim
from fairdie_conformance.support.seeded import Seeded


@pytest.mark.parametrize("jobs", [1, 3])
@pytest.mark.parametrize("carry", [True, False])
@pytest.mark.parametrize(
    ("keys", "block"),
    [
        ({}, 7),
        ({"order": 2, "state": "unknown"}, 24),
        ({"order": 3, "state": "101"}, 2),
        ({"order": 1, "alphabet": 3, "target": "all", "ordering": "colex"}, 70),
    ],
)
def test_blocks_equal_the_slim_references(keys, block, carry, jobs, monkeypatch):
    monkeypatch.setattr(conditioning, "_TASK_SAMPLES", 64)
    monkeypatch.setattr(conditioning, "_SAMPLES_BEFORE_WORKERS", 30)
    claim, totals = parse_claim(keys), Totals()
    x, expected = Seeded("stream").symbols(claim.model.alphabet, 401), []
    for at in range(0, len(x) - block + 1, block):
        model = model_after(x[:at], claim.model) if carry and at else claim.model
        draw = fairdie.e2(x[at : at + block], model, claim.target, claim.ordering)
        expected.append(Piece(at, block, draw.value, draw.range))
    chunks = np.split(np.array(x, np.uint8), [0, 1, 5, 5, 100, 230])
    assert list(condition(chunks, claim, block, totals, carry, jobs)) == expected
    assert (totals.read, totals.used, totals.pieces) == (401, 401 - 401 % block, 401 // block)
