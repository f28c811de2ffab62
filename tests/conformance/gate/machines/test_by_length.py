"""The behaviour at a named length of subjects that are no finite machine."""

from itertools import product

import pytest

from fairdie_conformance.findings.machines import TooManyStates
from fairdie_conformance.gate.machines import exploring
from fairdie_conformance.gate.machines.behaviour import layers_of
from fairdie_conformance.subjects.machine import NoMachineError
from tests.conformance.gate.machines.alone import examiner_of, refusal


def counting(symbols):
    whole = len(symbols) // 3 * 3
    digits = "".join(str(sum(symbols[at : at + 3]) % 2) for at in range(0, whole, 3))
    line = f"{int(digits or '0', 2)} {2 ** len(digits)}"
    return f"{line} @{len(symbols)},{sum(symbols[whole:]) % 2}"


def replacing(symbols):
    return f"{sum(at * each for at, each in enumerate(symbols)) % 4} 4 @any"


def last_block(symbols):
    whole = len(symbols) // 3 * 3
    line = f"{int(any(symbols[whole - 3 : whole]))} 2" if whole else "0 1"
    return f"{line} @{len(symbols) - whole},{any(symbols[whole:])}"


def without_digits(symbols):
    return f"{sum(symbols) % len(symbols)} {len(symbols)} @{sum(symbols)}"


@pytest.mark.parametrize(
    ("subject", "keys"),
    [
        (counting, {}),
        (last_block, {}),
        (replacing, {"alphabet": 3}),
        (without_digits, {"target": "all"}),
    ],
)
def test_the_layers_give_every_inputs_answer(subject, keys, monkeypatch):
    monkeypatch.setattr(exploring, "SYMBOL_LIMIT", 2**20)
    examiner = examiner_of(subject, lengths="4,7", **keys)
    layers_at = layers_of(examiner, refusal(examiner))
    for length in (4, 7, 1):
        layers = layers_at(length)
        for symbols in product(range(keys.get("alphabet", 2)), repeat=length):
            node = 0
            for layer, symbol in zip(layers.successors, symbols, strict=True):
                node = layer[node, symbol]
            assert layers.draws[node] == tuple(map(int, subject(symbols).split()[:2]))
    assert examiner.assumptions


def test_a_range_outside_the_target_is_refuted():
    examiner = examiner_of(lambda bits: f"0 {3 if len(bits) == 9 else 2} @0", target="1,2")
    layers_of(examiner, refusal(examiner))(9)
    assert examiner.flaws["uniform"].reason == "out-of-range"


@pytest.mark.parametrize(("keys", "most"), [({"source": "fair"}, 2**9), ({}, 2**5)])
def test_too_many_answers_name_their_own_limit(monkeypatch, keys, most):
    monkeypatch.setattr(exploring, "STEP_LIMIT", 2**10)
    examiner = examiner_of(lambda bits: f"{''.join(map(str, bits[::-1]))} @0", lengths=40, **keys)
    with pytest.raises(NoMachineError) as caught:
        layers_of(examiner, refusal(examiner))(40)
    assert caught.value.fact == TooManyStates(most, length=40)
