"""The stream claim from the outside: known answers, start-up, and subjects without states."""

import pytest

from fairdie_conformance.claims.settings import Settings
from fairdie_conformance.findings.streams import Doubt, OfStream, OnlyStartUp
from fairdie_conformance.gate.streams.witness import last_try
from fairdie_conformance.reports.contents import scope_lines
from fairdie_conformance.reports.plots import plots
from fairdie_conformance.subjects.command import ImplementationError
from tests.conformance.gate.streams import truth
from tests.conformance.gate.streams.test_against_truth import judged
from tests.harness import judge, refutation
from tests.subjects import machines
from tests.subjects.machines import with_tokens
from tests.subjects.tables import table

FEW = Settings(max_inputs=2**8)
BIASED = {"source": "0.4..0.6", "min-entropy": "0.98"}
STICKY = {"order": 1, "source": "0.3,0.7"}


def xor(block, cleared=True):
    def step(state, bit):
        count, parity = (state[0] + 1) % block, state[1] ^ bit
        return (count, 0 if cleared and not count else parity), "" if count else str(parity)

    return (0, 0), step


def crc(bits_out):
    def step(state, bit):
        count, register = (state[0] + 1) % 32, state[1]
        register = (register << 1 & 255) ^ (0x1D if register >> 7 != bit else 0)
        return (count, register), "" if count else format(register % 2**bits_out, f"0{bits_out}b")

    return (0, 0), step


def scrambler():
    def step(register, bit):
        out = bit ^ register >> 6 ^ register >> 5 & 1
        return (register << 1 | out) & 127, str(out)

    return 43, step


def stuck_after(words):
    """XOR of 8, which after some words repeats the last for ever."""

    def step(state, bit):
        given, count, parity = state
        count, parity = (count + 1) % 8, parity ^ (bit if given < words else 0)
        return (min(given + (not count), words), count, parity), "" if count else str(parity)

    return (0, 0, 0), step


def without_tokens(machine):
    return lambda bits: with_tokens(machine)(bits).partition(" @")[0]


def figure(judgement):
    return judgement.scopes[0].bounds[0].figures[0]


@pytest.mark.parametrize(
    ("machine", "keys", "known"),
    [
        (scrambler(), {"source": "0.3..0.7"}, 0.514573),
        (stuck_after(1), {"source": "0.3..0.7"}, 0),
        (xor(4), {"source": "0.4..0.6"}, 0.997694),
        (xor(16), STICKY, 0.999055),
        (xor(16, cleared=False), STICKY, 0.999055),
        (crc(2), STICKY, 0.999995),
        (machines.von_neumann(), {"order": 1, "source": "0.4,0.6"}, 0.874469),
        (machines.von_neumann(), {"order": 1, "source": "0.49,0.51"}, 0.985786),
    ],
)
def test_known_answers(machine, keys, known):
    judgement = judged(table(machine), **keys, **{"min-entropy": "0.87"})
    assert judgement.verdict == ("pass" if known > 0.87 else "refuted")
    assert figure(judgement).certified == pytest.approx(known, abs=5.1e-7)
    assert figure(judgement).attained == pytest.approx(known, abs=5.1e-7)


def test_the_stream_is_the_default_where_states_are_known_and_a_named_length_is_one_block():
    subject, keys = with_tokens(stuck_after(1)), {"source": "0.4..0.6", "min-entropy": "0.98"}
    stream, block = judge(subject, FEW, **keys), judge(subject, FEW, lengths=8, **keys)
    assert "after the output 0, the next word is 0 with chance 1" in stream.summary
    assert block.verdict == "pass"
    assert any("one block from reset" in each for each in block.assumptions)


def test_a_variable_rate_is_judged_by_its_words_and_not_by_its_first_pair():
    keys = {"order": 1, "source": "0.4,0.6", "min-entropy": "0.87"}
    result = judge(with_tokens(machines.von_neumann()), FEW, **keys)
    assert (result.verdict, result.level, result.bounds[0].stream) == ("pass", "bounded", True)
    assert any("given all earlier output" in each for each in result.assumptions)


def test_exactly_uniform_output_passes_on_every_source():
    result = judge(with_tokens(machines.packed(2)), FEW, **{"min-entropy": "0.999"})
    assert (result.verdict, result.level) == ("pass", "uniform")
    assert result.bounds[0].figures[0].certified == 1


def test_a_fault_that_begins_after_many_words_is_refuted_with_its_history():
    judgement = judged(table(stuck_after(300)), source="0.4..0.6", **{"min-entropy": "0.98"})
    assert len(judgement.deciding.what.history) == 300
    (evidence,) = judgement.deciding.counterexample.flaw.evidence
    assert len(evidence.inputs[0]) == 301 * 8


def test_start_up_digits_are_named_and_discarding_hides_no_fault_that_goes_on():
    first, step = xor(4)

    def late(state, bit):
        after, word = step(state[0], bit)
        return ((after, (state[1] + word)[-3:]), state[1][0] if word else "")

    keys = {"source": "0.4..0.6", "min-entropy": "0.98"}

    def after_zeros(state, bit):
        after, word = step(state[0], bit)
        return (after, max(state[1] - len(word), 0)), "0" if word and state[1] else word

    subject = with_tokens(((first, 3), after_zeros))
    assert "--discard 3." in refutation(judge(subject, FEW, **keys)).witness.notes[0]
    assert judge(subject, FEW, discard=3, **keys).verdict == "pass"
    assert judge(with_tokens(scrambler()), FEW, discard=32, **keys).verdict == "refuted"
    # The words are sound, but each is known to the machine three words before it comes.
    assert judged(table(((first, "000"), late)), discard=3, **keys).verdict != "refuted"


def test_a_vfr_starts_again_wherever_the_source_stands():
    def first_bit(bits):
        stops = (n for n in range(2, len(bits) + 1, 2) if bits[n - 2] != bits[n - 1])
        stop = next(stops, None)
        return {"output": stop and (bits[stop - 2], stop), "state": bits[len(bits) // 2 * 2 :]}

    keys = {"kind": "vfr", "range": 2, "order": 1, "source": "0.2,0.6", "depth": "all"}
    true = truth.histories(table(machines.von_neumann()), [(0.8, 0.2), (0.4, 0.6)], 0, 1)
    least = min(each["min-entropy"] for _, each in true)
    result = judge(first_bit, FEW, **keys, **{"min-entropy": "0.1"})
    assert result.bounds[0].figures[0].certified == pytest.approx(least, abs=1e-7)
    assert judge(first_bit, FEW, **keys, **{"min-entropy": "0.99"}).verdict == "refuted"


def test_without_states_one_block_stands_for_the_stream_from_the_worst_state():
    keys = {"order": 1, "source": "0.5,0.9", "lengths": "all"}
    result = judge(without_tokens(xor(2)), FEW, **keys, **{"min-entropy": "0.1"})
    # From state 1, a pair has even parity with chance 0.9 * 0.9 + 0.1 * 0.5.
    assert result.verdict == "pass"
    assert 2 ** -result.bounds[0].figures[0].certified == pytest.approx(0.86)
    assert any("restarts" in each for each in result.assumptions)
    assert (
        judge(without_tokens(xor(2)), FEW, **keys, **{"min-entropy": "0.3"}).verdict == "undecided"
    )
    assert judge(without_tokens(xor(2)), FEW, **keys, **{"min-entropy": "0.6"}).verdict == "refuted"


@pytest.mark.parametrize("machine", [stuck_after(1), stuck_after(500), xor(8, cleared=False)])
def test_without_states_a_subject_that_carries_state_over_is_asked_for_them(machine):
    keys = {"source": "0.4..0.6", "min-entropy": "0.98", "lengths": "all"}
    result = judge(without_tokens(machine), FEW, **keys)
    assert result.verdict == "undecided"
    assert "not their answers joined" in result.summary


def test_a_vfr_that_is_uniform_only_from_the_first_state_does_not_pass_as_uniform():
    def first_sample(bits):
        return {"output": (bits[0], 1), "state": "done"}

    keys = {"kind": "vfr", "range": 2, "order": 1, "source": "0.5,0.9"}
    result = judge(first_sample, FEW, **keys, **{"min-entropy": "0.1"})
    assert 2 ** -result.bounds[0].figures[0].certified == pytest.approx(0.9)
    refuted = judge(first_sample, FEW, **keys, **{"min-entropy": "0.98"})
    assert refutation(refuted).witness.history[-1] == "1"


def test_a_vfr_that_gives_up_is_shown_only_its_last_try():
    assert last_try([0, 2, 0, 0, 2, 1], depth=3, alphabet=2) == [2, 1]
    assert last_try([0, 0, 1], depth=3, alphabet=2) == [0, 0, 1]


def test_the_witness_holds_the_whole_history_word_by_word():
    result = judge(with_tokens(stuck_after(20)), FEW, **BIASED)
    witness = refutation(result).witness
    assert len(witness.history) == 20
    assert witness.evidence[0].written == "".join(witness.history) + witness.history[-1]


def test_a_page_gives_the_scope_of_a_stream_and_plots_no_lengths():
    result = judge(with_tokens(xor(4)), FEW, **BIASED)
    assert "every word of the stream" in scope_lines(result)[0]
    assert [name for name, _ in plots(result)] == ["Worst case by source, for the next word"]


def test_a_long_start_up_is_not_taken_for_a_fault_that_goes_on():
    first, step = xor(2)

    def warming(state, bit):
        after, word = step(state[0], bit)
        return (after, max(state[1] - len(word), 0)), "0" if word and state[1] else word

    keys = {"source": "0.4..0.6", "min-entropy": "0.9"}
    notes = judged(table(((first, 128), warming)), **keys).deciding.counterexample.flaw.notes
    assert notes == (OnlyStartUp(128),)
    notes = judged(table(stuck_after(2)), **keys).deciding.counterexample.flaw.notes
    assert notes == (OfStream.GOES_ON,)


def test_a_pipeline_that_moves_with_the_samples_is_certified_like_the_words_that_enter_it():
    first, step = xor(4)

    def delayed(state, bit):
        after, word = step(state[0], bit)
        held = state[1] + word
        return (after, held[-3:]), held[:-3]

    judgement = judged(table(((first, ""), delayed)), **BIASED)
    assert judgement.verdict == "pass"
    assert figure(judgement).certified == pytest.approx(0.997694, abs=1e-6)


def test_without_states_the_distance_is_given_that_a_word_comes():
    keys, subject = {"order": 1, "source": "0.4,0.6", "lengths": "all"}, machines.von_neumann()
    # One pair has a distance of 0.08, but gives a word only 4 times in 10. The stream has 1/11.
    assert judge(with_tokens(subject), FEW, **keys, distance="0.085").verdict == "refuted"
    assert judge(without_tokens(subject), FEW, **keys, distance="0.085").verdict == "undecided"
    result = judge(without_tokens(subject), FEW, **keys, distance="0.21")
    assert result.verdict == "pass"
    assert result.bounds[0].figures[2].certified == pytest.approx(0.2)


def short_lines(subject):
    def limited(bits):
        if len(bits) > 1000:
            raise ImplementationError("line too long")
        return subject(bits)

    return limited


def with_an_alarm(subject):
    def tested(bits):
        if "0" * 14 in "".join(map(str, bits)):
            raise ImplementationError("the source is stuck")
        return subject(bits)

    return tested


def after_a_pause(bits):
    """An XOR of 8 and then, from the third block on, raw samples."""
    return "".join(map(str, [sum(bits[:8]) % 2, *bits[23::8]])) if bits[7:] else "-"


@pytest.mark.parametrize(
    "subject",
    [
        short_lines(without_tokens(stuck_after(16))),
        with_an_alarm(without_tokens(stuck_after(1))),
        after_a_pause,
    ],
)
def test_refusing_or_ignoring_some_inputs_does_not_hide_state_that_is_carried_over(subject):
    result = judge(subject, FEW, lengths="all", **BIASED)
    assert result.verdict == "undecided"
    assert "not their answers joined" in result.summary


@pytest.mark.parametrize(
    "subject",
    [
        short_lines(without_tokens(xor(8))),
        with_an_alarm(without_tokens(xor(8))),
        lambda bits: without_tokens(xor(8))(bits[:1000]),
        lambda bits: without_tokens(xor(8))(bits[:8]),
    ],
)
def test_a_subject_that_restarts_passes_however_it_limits_its_input(subject):
    assert judge(subject, FEW, lengths="all", **BIASED).verdict == "pass"


def with_a_health_test(cutoff, stuck):
    """XOR of 4, which after `cutoff` ones in a row gives `stuck` in place of every word."""
    first, step = xor(4)

    def tested(state, bit):
        after, word = step(state[0], bit)
        run = cutoff if state[1] == cutoff else (state[1] + 1) * bit
        return (after, run), stuck if word and run == cutoff else word

    return (first, 0), tested


def test_without_states_a_health_test_that_sticks_at_what_constant_input_gives_is_seen():
    result = judge(without_tokens(with_a_health_test(100, "0")), FEW, lengths="all", **BIASED)
    assert "not their answers joined" in result.summary


@pytest.mark.parametrize(
    ("machine", "threshold", "doubt"),
    [
        (xor(4), "0.997", Doubt.SOME_SOURCES_MISS),
        (with_a_health_test(20, ""), "0.98", Doubt.HIDDEN_STATE),
        (with_a_health_test(8, "0"), "0.98", Doubt.CENTRE_MISSES),
    ],
)
def test_a_longer_capture_is_advised_only_where_it_can_help(machine, threshold, doubt):
    keys = {"source": "0.58..0.62", "min-entropy": threshold}
    assert judged(table(machine), fitted=True, **keys).deciding.what.doubt == doubt


def test_where_sizes_vary_the_word_that_is_named_is_the_one_that_misses():
    words = {"00": "0", "01": "1", "10": "", "11": "11"}

    def step(held, bit):
        return (bit, "") if held is None else (None, words[f"{held}{bit}"])

    result = judge(with_tokens((None, step)), FEW, source="0.4", **{"min-entropy": "0.5"})
    assert "the first word is 11 with chance 1 if it has 2 digits" in result.summary
