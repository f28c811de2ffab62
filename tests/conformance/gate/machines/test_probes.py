"""What the tests of a token find, whatever the claim."""

import subprocess
from collections import Counter

import pytest

from fairdie_conformance.findings.machines import HiddenState, OfMachine, TakenBack
from fairdie_conformance.gate.machines.behaviour import found_machines, layers_of
from fairdie_conformance.subjects.command import Command
from fairdie_conformance.subjects.machine import NoMachineError
from tests.conformance.gate.machines.alone import examiner_of, refusal
from tests.harness import ROOT, judge, tool
from tests.subjects import machines
from tests.subjects.machines import with_tokens


@pytest.fixture(scope="module")
def word_tail(tmp_path_factory):
    program = tmp_path_factory.mktemp("tail") / "word_tail"
    source = ROOT / "tests" / "subjects" / "word_tail.c"
    subprocess.run([tool("cc", "gcc"), "-O2", "-o", program, source], check=True)
    return lambda *words: Command((str(program), *map(str, words)))


@pytest.mark.parametrize(
    "fault",
    [(8, 5, 2), (24, 23, 3), (32, 2, 1), (64, 0, 9), (100, 7, 4), (128, 127, 4), (256, 201, 4)],
)
def test_a_fault_at_one_remainder_of_a_word_is_found(word_tail, fault):
    assert isinstance(refusal(examiner_of(word_tail(*fault))).fact, HiddenState | TakenBack)


def test_a_command_that_takes_the_length_meets_each_remainder_in_few_starts(word_tail, monkeypatch):
    faulty = examiner_of(word_tail(256, 130, 3, "{n}"))
    assert isinstance(refusal(faulty).fact, HiddenState | TakenBack)
    lengths, words = Counter(), Command.words
    monkeypatch.setattr(
        Command, "words", lambda it, claim, n: lengths.update([n]) or words(it, claim, n)
    )
    (found,) = found_machines(examiner_of(word_tail(2, 2, 0, "{n}")))
    assert found.machine.states == 3
    assert lengths.total() < 400
    for word in (8, 16, 24, 32, 48, 64, 128, 256):
        assert {each % word for each in lengths if each > 4 * word} == set(range(word))


def test_a_named_length_is_probed_however_rare(word_tail):
    subject = word_tail(3001, 3000, 0)
    assert isinstance(refusal(examiner_of(subject, lengths=3000)).fact, HiddenState | TakenBack)


def test_a_vfr_is_probed_while_it_is_still_undecided():
    def die(bits):
        pairs = range(2, len(bits) + 1, 2)
        end = next((at for at in pairs if bits[at - 2] != bits[at - 1]), None)
        if end and not (end == len(bits) > 1000 and end % 64 == 34):
            return f"{bits[end - 1]} {end}"
        return f"- @{bits[-1] if len(bits) % 2 else 'e'}"

    assert refusal(examiner_of(die, kind="vfr", range=2)).shown


@pytest.mark.parametrize("pairs", [12, 30])
def test_a_token_that_counts_is_tested_for_hidden_state_too(pairs):
    hiding = with_tokens(machines.giving_up(pairs), lambda state: state[0])

    def subject(bits):
        """Only the output's parity is given, so that the answers stay few."""
        digits, token = hiding(bits).split()
        return f"{digits.count('1') % 2} {token}.{len(bits)}"

    layers_at = layers_of(examiner_of(subject, lengths=64), NoMachineError(OfMachine.NO_DIGITS))
    with pytest.raises(NoMachineError) as caught:
        layers_at(64)
    assert isinstance(caught.value.fact, HiddenState)


def test_a_trigger_that_no_probe_meets_passes_with_the_token_named():
    sound, trigger = with_tokens(machines.von_neumann()), bytes([1, 0, 0, 1, 1, 1, 0, 1] * 8 + [1])
    result = judge(
        lambda bits: "1 @e" if bytes(bits).startswith(trigger) else sound(bits),
        source="0.4..0.6",
        lengths=24,
        **{"min-entropy": 0.9},
    )
    assert result.verdict == "pass"
    assert result.summary.endswith("if each token names the whole state")
    assert any("state token" in each for each in result.assumptions)
