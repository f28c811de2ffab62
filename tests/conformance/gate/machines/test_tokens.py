"""From a subject's tokens to a verdict."""

import sys
from itertools import count, product

import pytest

from fairdie_conformance.claims.parsing import parse_claim
from fairdie_conformance.claims.settings import Settings
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.machines import exploring, proof
from fairdie_conformance.gate.machines.token_reader import TokenReader
from fairdie_conformance.subjects.command import Command
from fairdie_conformance.support.activity import listening
from tests.conformance.gate.machines.alone import proved
from tests.harness import ROOT, InProcess, refutation
from tests.subjects import machines
from tests.subjects.machines import EMPTY, spelled, with_tokens


def shown(result):
    """Return the inputs that show why a claim is undecided."""
    assert result.verdict == "undecided"
    return [list(map(int, each.inputs[0])) for each in result.findings[0].witness.evidence]


def die(machine, size):
    """Return the VFR that answers with the first of a machine's words that is below `size`."""
    first, step = machine

    def answer(symbols):
        state = first
        for consumed, symbol in enumerate(symbols, 1):
            state, digits = step(state, symbol)
            if digits and int(digits, 2) < size:
                return f"{int(digits, 2)} {consumed}"
        return f"- @{spelled(state)}"

    return answer


def test_a_packer_is_proved_and_the_report_says_what_that_rests_on():
    result = proved(with_tokens(machines.packed(8)))
    assert (result.verdict, result.strength) == ("pass", "all lengths")
    assert (
        result.summary
        == "proved uniform at every length (765 states), if each token names the whole state"
    )
    assert result.machines[0].error_bits > 100
    assert "token names the whole state" in result.assumptions[-1]
    assert f"below 2^-{result.machines[0].error_bits}" in result.findings[0].detail


def test_a_witness_has_the_shortest_length_and_replays():
    subject = with_tokens(machines.peres(3, hold=False))
    witness = refutation(proved(subject)).witness
    common, rare = witness.evidence
    ones = common.inputs[0].count("1")
    members = [each for each in product((0, 1), repeat=8) if sum(each) == ones]
    outputs = [subject(each).split()[0] for each in members]
    assert (witness.length, witness.class_size) == (8, str(len(members)))
    assert common.count == outputs.count(common.written) > outputs.count(rare.written) == rare.count
    assert all(subject(map(int, each)).split()[0] == common.written for each in common.inputs)


@pytest.mark.parametrize("alphabet", [6, 20])
def test_larger_alphabets_are_proved(alphabet):
    result = proved(with_tokens(machines.von_neumann()), alphabet=alphabet)
    assert result.summary.startswith(f"proved uniform at every length ({alphabet + 1} states), if")


def test_a_vfr_is_proved_at_every_depth_or_refuted_by_a_value_that_never_comes():
    subject = die(machines.packed(3), 6)
    assert "proved uniform at every depth" in proved(subject, kind="vfr", range=6).summary
    witness = refutation(proved(subject, kind="vfr", range=2**128)).witness
    assert (witness.length, witness.evidence[1].answer, witness.evidence[1].count) == (
        6,
        "r = 6",
        0,
    )
    assert refutation(proved(subject, kind="vfr", range=5)).witness.reason == "out-of-range"


def test_discarding_removes_a_biased_start_and_no_more():
    def step(state, bit):
        if state in ("first", "second"):
            return "second" if state == "first" else EMPTY, str(bit)
        return machines.von_neumann()[1](state, bit)

    subject = with_tokens(("first", step))
    witness = refutation(proved(subject, discard=1)).witness
    assert (witness.length, len(witness.evidence[0].written)) == (2, 1)
    assert proved(subject, discard=2).strength == "all lengths"


@pytest.mark.parametrize(
    ("machine", "token"),
    [
        (machines.von_neumann(), lambda first: first == EMPTY),
        (machines.packed(8), lambda state: f"{state[0]}.{len(state[1])}"),
        (machines.packed(64), lambda state: state[0]),
        (machines.giving_up(100), lambda state: state[0]),
        (machines.giving_up(5000), lambda state: state[0]),
        (machines.giving_up(300), lambda state: f"{state[0]}.{state[1] % 256}"),
        (machines.slipping(5000), lambda state: state[0]),
    ],
)
def test_a_token_that_hides_state_is_undecided_and_two_inputs_show_it(machine, token):
    subject = with_tokens(machine, token)
    result = proved(subject)
    first, second, first_on, second_on = shown(result)
    assert "the token hides state" in result.summary
    assert first != second
    assert (first_on, second_on) == ([*first, first_on[-1]], [*second, first_on[-1]])

    def step(before, after):
        (had, token), (has, next_token) = (subject(each).split() for each in (before, after))
        return token, has.strip("-").removeprefix(had), next_token

    assert step(first, first_on)[0] == step(second, second_on)[0]
    assert step(first, first_on) != step(second, second_on)


def test_state_hidden_behind_one_step_of_many_is_found():
    first, inner = machines.giving_up(40)

    def step(state, bit):
        """The pair 10, after just 33 equal ones, silently turns the rest of the output to zeros."""
        after, digits = inner(state[0], bit)
        digits = "" if state[0][0] == bit else digits
        is_spoilt = state[1] or (state[0], bit) == ((1, 33), 0)
        return (after, is_spoilt), "0" * len(digits) if state[1] else digits

    result = proved(with_tokens(((first, False), step), lambda state: spelled(state[0])))
    assert "the token hides state" in result.summary


def test_a_vfr_that_hides_a_counter_is_undecided():
    subject = die(machines.giving_up(500), 2)
    result = proved(lambda x: subject(x).rpartition(".")[0] or subject(x), kind="vfr", range=2)
    assert "the token hides state" in result.summary


@pytest.mark.parametrize("kept", [0, 500])
def test_output_that_is_taken_back_is_undecided_and_two_inputs_show_it(kept):
    sound = with_tokens(machines.von_neumann())

    def subject(symbols):
        digits, token = sound(symbols).split()
        return f"{digits if len(digits) <= kept else digits[::-1]} {token}"

    result = proved(subject)
    short, long = shown(result)
    assert "output is taken back" in result.summary
    assert long[:-1] == short
    assert not subject(long).startswith(subject(short).split()[0])


def test_a_token_that_changes_from_run_to_run_is_named_as_such():
    sound, calls = with_tokens(machines.von_neumann()), count()
    result = proved(lambda symbols: f"{sound(symbols)}.{min(next(calls), 1100) // 1100}")
    assert result.verdict == "undecided"
    assert "changes from run to run" in result.summary


@pytest.mark.parametrize("longest", [0, 3000])
def test_all_lengths_never_pass_without_tokens(longest):
    sound = with_tokens(machines.von_neumann())
    result = proved(lambda x: sound(x) if len(x) <= longest else sound(x).split()[0])
    assert result.verdict == "undecided"
    assert "needs a state token" in result.summary


def test_silence_is_no_proof():
    result = proved(lambda symbols: f"- @{len(symbols) % 2}")
    assert (result.verdict, result.strength) == ("undecided", None)


def test_the_proof_does_not_vouch_for_optimal():
    result = proved(with_tokens(machines.von_neumann()), require="optimal")
    assert result.verdict == "undecided"
    assert not [
        each for each in result.findings if (each.check, each.status) == ("optimal", "holds")
    ]


def test_a_challenge_cannot_explore():
    result = proved(lambda symbols: pytest.fail("asked"), Settings(adaptive=False))
    assert result.verdict == "undecided"
    assert "a challenge cannot" in result.summary


def test_too_many_states_are_undecided_with_advice(monkeypatch):
    monkeypatch.setattr(exploring, "STATE_LIMIT", 765)
    assert proved(with_tokens(machines.packed(8))).verdict == "pass"
    result = proved(with_tokens(machines.packed(32)))
    assert result.verdict == "undecided"
    assert "name the state before the packer, or shrink a width" in result.summary


def test_a_count_of_samples_in_the_token_is_given_up_on_early(monkeypatch):
    monkeypatch.setattr(exploring, "SYMBOL_LIMIT", 2**20)
    sound = with_tokens(machines.von_neumann())
    assert "the token seems to count" in proved(lambda x: f"{sound(x)}.{len(x)}").summary
    assert proved(lambda x: f"{sound(x)}.{len(x) % 200}").verdict == "pass"


def test_a_proof_past_the_limit_on_work_is_undecided(monkeypatch):
    monkeypatch.setattr(proof, "_WORK", 1000)
    result = proved(with_tokens(machines.blum(2)), order=2)
    assert result.verdict == "undecided"
    assert "limit on work" in result.summary


def test_a_deep_machine_costs_few_processes(tmp_path):
    log, program = tmp_path / "starts", ROOT / "tests" / "subjects" / "machines.py"
    logged = ("sh", "-c", 'echo >> "$0"; exec "$@"', str(log), sys.executable, "-S", str(program))
    result = proved(Command((*logged, "giving_up", "500")))
    assert refutation(result).witness.length == 1000
    assert len(log.read_text()) < 40


def test_progress_moves_during_exploration(monkeypatch):
    monkeypatch.setattr("fairdie_conformance.support.activity._SECONDS_BETWEEN_REPORTS", 0)
    told = []
    examiner = Examiner(
        parse_claim({}), InProcess(with_tokens(machines.packed(8))), "machine", None, 0
    )
    with listening(told.append):
        exploring.Explorer(TokenReader(examiner)).explore()
    assert len({each.doing for each in told}) > 100
