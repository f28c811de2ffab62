"""States past the limits are seen early, those within them are listed, and the advice fits."""

import zlib

import pytest

from fairdie_conformance.claims.parsing import parse_claim
from fairdie_conformance.findings import machines as facts
from fairdie_conformance.gate.machines import exploring
from fairdie_conformance.gate.machines.token_reader import TokenReader
from fairdie_conformance.subjects.machine import STATE_LIMIT, NoMachineError
from fairdie_conformance.wording.machines import sentence
from tests.conformance.gate.machines.alone import examiner_of
from tests.subjects import machines
from tests.subjects.machines import with_tokens


def explored(subject, seed=0):
    """Return the number of states or what stood in the way, and the number of inputs asked."""
    reader = TokenReader(examiner_of(subject, seed=seed))
    try:
        return exploring.Explorer(reader).explore().machine.states - 1, reader.inputs
    except NoMachineError as error:
        return error.fact, reader.inputs


def register_of_a_block(bits):
    return f"- @{len(bits) % 32}.{zlib.crc32(bytes(bits[len(bits) & ~31 :]))}"


@pytest.mark.parametrize("subject", [with_tokens(machines.packed(32)), register_of_a_block])
def test_a_wide_register_is_given_up_on_long_before_the_limit(subject):
    fact, inputs = explored(subject)
    assert fact == facts.TooManyStates(STATE_LIMIT)
    assert inputs < STATE_LIMIT // 6


def test_a_register_of_three_times_the_limit_is_given_up_on_before_the_limit(monkeypatch):
    monkeypatch.setattr(exploring, "STATE_LIMIT", 2**12)
    explorer = exploring.Explorer(TokenReader(examiner_of(with_tokens(machines.packed(12)))))
    with pytest.raises(NoMachineError) as caught:
        explorer.explore()
    assert caught.value.fact == facts.TooManyStates(2**12)
    assert len(explorer.examples) < 2**12


def test_a_counter_beside_a_packer_is_seen_before_the_states_are_many(monkeypatch):
    monkeypatch.setattr(exploring, "STATE_LIMIT", 2**16)
    monkeypatch.setattr(exploring, "SYMBOL_LIMIT", 2**24)
    packer = with_tokens(machines.packed(8))
    fact, inputs = explored(lambda bits: f"{packer(bits)}.{len(bits)}")
    assert fact == facts.EndlessToken(2**12)
    assert inputs < 2**13


def test_a_counter_that_wraps_only_after_the_cheap_look_is_listed(monkeypatch):
    monkeypatch.setattr(exploring, "STATE_LIMIT", 2**11)
    monkeypatch.setattr(exploring, "SYMBOL_LIMIT", 2**22)
    assert explored(lambda bits: f"- @{len(bits) % 900}")[0] == 900


@pytest.mark.parametrize("seed", range(3))
def test_the_estimate_never_rejects_a_machine_that_is_just_within_the_limit(seed, monkeypatch):
    """Equally likely states repeat least, so they are the hardest to tell from too many."""
    monkeypatch.setattr(exploring, "STATE_LIMIT", 4093)
    assert explored(lambda bits: f"- @{int(''.join(map(str, bits)), 2) % 4093}", seed)[0] == 4093


def test_a_long_cycle_through_a_shallow_machine_is_not_taken_for_a_counter(monkeypatch):
    def step(state, bit):
        place, register = state
        return ((place + 1) % 64, (register << 1 & 31) ^ (5 if register >> 4 ^ bit else 0)), ""

    monkeypatch.setattr(exploring, "SYMBOL_LIMIT", 2**21)
    assert explored(with_tokens(((0, 1), step)))[0] == 64 * 32


@pytest.mark.parametrize(("pairs", "states"), [(500, 1500), (1024, None)])
def test_a_time_out_is_listed_or_given_up_on_early(pairs, states, monkeypatch):
    monkeypatch.setattr(exploring, "SYMBOL_LIMIT", 2**22)
    found, _ = explored(with_tokens(machines.giving_up(pairs)))
    assert found == states if states else isinstance(found, facts.EndlessToken)


OBSTACLES = [
    facts.TooManyStates(STATE_LIMIT),
    facts.TooManyStates(2**20, length=64),
    facts.TooManyWithContext(2**19),
    facts.TooDeep(2**28, 12000),
    facts.EndlessToken(16384),
    facts.TooTangled("", is_biased=False),
    facts.NoToken("0"),
    facts.TakenBack(("0", "01"), ("0", "1")),
]


@pytest.mark.parametrize("fact", OBSTACLES)
def test_lengths_are_not_asked_for_where_they_were_given(fact):
    for keys in ({"lengths": 64}, {"kind": "vfr", "range": 2, "depth": 64}):
        text = sentence(fact, parse_claim(keys))
        assert not any(each in text for each in ("--lengths", "--depth", "every length"))


def test_the_advice_names_the_flags_and_the_limit_that_apply():
    wide = facts.TooManyStates(STATE_LIMIT)
    assert "give --lengths a number" in sentence(wide, parse_claim({}))
    assert "give --depth a number" in sentence(wide, parse_claim({"kind": "vfr", "range": 2}))
    assert "alphabet" not in sentence(wide, parse_claim({}))
    assert "alphabet" in sentence(facts.TooManyStates(2**13), parse_claim({"alphabet": 256}))
    text = sentence(facts.TooManyWithContext(2**19), parse_claim({"order": 8}))
    assert ("--order" in text, "discard" in text) == (True, False)
