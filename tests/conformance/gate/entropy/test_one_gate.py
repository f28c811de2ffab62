"""A stated source or a threshold changes the judge, and switches off no check that applies."""

import random
from collections import Counter, defaultdict
from dataclasses import replace
from fractions import Fraction
from itertools import product

import pytest
import sympy

from fairdie import Draw, Model, type_of
from fairdie_conformance.claims.parsing import parse_claim
from fairdie_conformance.claims.settings import Settings
from tests.conformance.gate.entropy.conditioners import chances, parity, word, xor_blocks
from tests.harness import judge, refutation
from tests.subjects.faulty import FAULTY
from tests.subjects.parts import pairs, von_neumann
from tests.subjects.sound import SOUND, von_neumann_on_each_states_exits

FEW = Settings(samples=64, max_inputs=256)
WITH_INTERVALS = [
    each
    for each in (*FAULTY, *SOUND)
    if each.keys.get("kind", "fvr") in ("fvr", "vfr")
    and (each.keys.get("alphabet", 2) - 1)
    * each.keys.get("alphabet", 2) ** each.keys.get("order", 0)
    <= 64
]


def in_other_words(keys, rng):
    """Return keys that name the same claim: random intervals, or a perfect threshold, or both."""
    alphabet, reach = keys.get("alphabet", 2), Fraction(rng.randint(1, 99), 100)
    row = ":".join([f"{(1 - reach) / alphabet}..{(1 + reach) / alphabet}"] * alphabet)
    perfect = rng.choice([{"min-entropy": 1}, {"shannon": 1}, {"distance": 0}])
    return keys | rng.choice([{"source": row}, {"source": row} | perfect, perfect])


def assert_same_verdict(subject, settings):
    keys = in_other_words(subject.keys, random.Random(str(subject)))
    plain, stated = (judge(subject.function, settings, **each) for each in (subject.keys, keys))
    if parse_claim(keys).thresholds and plain.strength == "sampled":
        assert stated.verdict == "undecided"
        return
    assert (stated.verdict, stated.strength) == (plain.verdict, plain.strength)
    # A subject that keeps state between lines also keeps it between the two runs.
    if plain.verdict == "refuted" and subject.reason != "not-repeatable":
        assert refutation(stated).witness.evidence == refutation(plain).witness.evidence


@pytest.mark.parametrize("subject", random.Random(0).sample(WITH_INTERVALS, 12), ids=str)
def test_full_intervals_give_the_verdict_of_the_plain_claim(subject):
    """Named lengths keep this quick. tests/sweeps takes every subject at default flags."""
    extent = {"depth": 12} if subject.keys.get("kind") == "vfr" else {"lengths": "1-7"}
    assert_same_verdict(replace(subject, keys=subject.keys | extent), FEW)


@pytest.mark.parametrize(
    ("alphabet", "order", "length"), [(2, 1, 5), (2, 2, 1), (2, 2, 5), (3, 1, 3)]
)
def test_from_an_unknown_state_only_even_classes_are_uniform_on_intervals(alphabet, order, length):
    """The classes' chances, from every start on some stated sources, are linearly independent."""
    model, rng = Model(alphabet, order, "unknown"), random.Random(0)
    classes = list({type_of(each, model): 0 for each in product(range(alphabet), repeat=length)})
    rows = []
    for _ in classes:
        weights = [[rng.randint(40, 60) for _ in range(alphabet)] for _ in range(alphabet**order)]
        source = [[Fraction(each, sum(row)) for each in row] for row in weights]
        for start in range(len(source)):
            found = chances(lambda x: (classes.index(type_of(x, model)), 2), length, source, start)
            rows.append([found[2][at] for at in range(len(classes))])
    assert sympy.Matrix(rows).to_DM(sympy.QQ).convert_to(sympy.QQ).rank() == len(classes)


def test_a_witness_names_a_stated_source_and_keeps_the_figures():
    result = judge(parity, lengths=3, order=1, source="0.1..0.2,0.7..0.75")
    source = {name: Fraction(each) for name, each in refutation(result).witness.bias.source.items()}
    assert Fraction("0.1") <= source["p1_0"] <= Fraction("0.2")
    assert Fraction("0.7") <= source["p1_1"] <= Fraction("0.75")
    assert ([each.length for each in result.bounds], result.claim["source"]) == (
        [3],
        "0.1..0.2,0.7..0.75",
    )


def test_a_perfect_threshold_has_figures_and_never_passes_on_samples():
    def first_bit(bits):
        ends = (at for at in range(2, len(bits) + 1, 2) if bits[at - 2] != bits[at - 1])
        return next(((bits[at - 1], at) for at in ends), None)

    result = judge(first_bit, kind="vfr", range=2, depth=5, distance=0)
    assert (result.level, [each.length for each in result.bounds]) == ("uniform", [2, 3, 4, 5])
    assert judge(von_neumann, FEW, lengths=64, distance=0).verdict == "undecided"


def gives_up(bits):
    output, run = [], 0
    for first, second in pairs(bits):
        run = run + 1 if first == second else 0
        if run in (0, 1000):
            output, run = [*output, first], 0
    return output


@pytest.mark.parametrize("keys", [{"source": "0.4..0.6"}, {"min-entropy": 0.9}])
def test_giving_up_after_a_long_run_is_refuted(keys):
    assert refutation(judge(gives_up, FEW, **keys)).witness.length >= 2000


def test_a_long_run_refutes_where_its_rows_are_free_and_others_are_fixed():
    def impatient(bits):
        if len(bits) >= 2000 and not any(bits):
            return [0]
        return von_neumann_on_each_states_exits(bits)

    found = refutation(judge(impatient, FEW, order=1, source="0.4..0.6,1/3"))
    assert (found.basis, found.witness.length) == ("proved", 2000)


def test_a_long_run_that_no_stated_source_makes_likely_refutes_nothing():
    assert judge(gives_up, FEW, source="fair").verdict == "pass"


@pytest.mark.parametrize("keys", [{}, {"min-entropy": 0.99}])
def test_a_fault_in_the_rest_of_a_word_is_refuted_on_a_fixed_source(keys):
    def stuck_tail(bits):
        return [sum(bits) % 2 if len(bits) < 32 or len(bits) % 32 != 31 else 0]

    found = refutation(judge(stuck_tail, FEW, source="fair", **keys))
    assert found.witness.length % 32 == 31


def test_reading_ahead_on_long_lines_is_refuted_on_a_fixed_source():
    def peeking(bits):
        return bits[-1] if len(bits) > 40 else bits[0], 1

    result = judge(peeking, FEW, kind="vfr", range=2, source="fair")
    assert refutation(result).witness.reason == "reads-ahead"


@pytest.mark.parametrize("keys", [{}, {"source": "0.4..0.6"}, {"source": "0.4"}])
def test_a_named_length_is_judged_from_states_whatever_the_sources(keys):
    def machine(bits):
        return {"output": word(von_neumann(bits)), "state": bits[len(bits) // 2 * 2 :]}

    assert judge(machine, FEW, lengths=100, **keys).strength == "all lengths"
    found = refutation(judge(xor_blocks(40), FEW, lengths=40, **keys))
    assert (found.basis, found.witness.reason) == ("proved", "biased")


def test_a_witness_from_tokens_stands_only_if_the_subject_gives_it():
    def fair_at_40(bits):
        """Its tokens are those of a constant 0, and the tests of tokens are off here."""
        output = [1 - bits[-1]] if len(bits) == 40 else [0]
        return {"output": output if len(bits) > 1 else [], "state": min(len(bits), 2)}

    assert judge(fair_at_40, FEW, lengths=40, source="fair").verdict == "pass"


def test_a_flaw_at_a_length_that_is_not_named_refutes_nothing():
    def only_at_40(bits):
        output = word(von_neumann(bits)) if len(bits) == 40 else Draw(0, 3)
        return {"output": output, "state": 0}

    assert judge(only_at_40, FEW, lengths=40).verdict == "pass"


@pytest.mark.parametrize("seed", range(6))
def test_a_vfrs_figures_agree_with_a_sum_over_its_inputs(seed):
    rng = random.Random(seed)
    words = {
        x: rng.choice([0, 1, 2, None, None]) for n in range(1, 6) for x in product((0, 1), repeat=n)
    }

    def vfr(bits):
        stops = ((words[tuple(bits[:n])], n) for n in range(1, len(bits) + 1))
        return next((each for each in stops if each[0] is not None), None)

    result = judge(vfr, kind="vfr", range=3, depth=5, order=1, source="0.3,0.8", distance=2)
    source = ((Fraction(7, 10), Fraction(3, 10)), (Fraction(1, 5), Fraction(4, 5)))
    assert result.bounds[-1].length == 5
    for bounds in result.bounds:
        found = chances(lambda x: (vfr(x)[0], 3) if vfr(x) else (0, 1), bounds.length, source, 0)[3]
        assert bounds.likeliest.chance == pytest.approx(max(found.values()) / sum(found.values()))


def patient_vfr(pairs_to_wait):
    """Von Neumann's first bit, with tokens. After so many equal pairs it gives up and says 0."""

    def vfr(bits):
        for count, (first, second) in enumerate(pairs(bits), 1):
            if first != second or count == pairs_to_wait:
                return f"{first & ~second} {2 * count}"
        return f"- @{len(bits)}.{bits[-1] if len(bits) % 2 else ''}"

    return vfr


def test_a_vfr_that_answers_long_inputs_without_a_token_is_still_judged_from_states():
    result = judge(patient_vfr(20), FEW, kind="vfr", range=2, depth=50, source="0.3")
    assert (refutation(result).basis, refutation(result).witness.length) == ("proved", 40)


@pytest.mark.parametrize("seed", range(4))
def test_a_vfrs_stream_is_claimed_whichever_symbols_it_answers_at_once(seed):
    def rejecting(rolls):
        return next((f"{roll} {at}" for at, roll in enumerate(rolls, 1) if roll < 4), "- @0")

    keys = {"kind": "vfr", "alphabet": 5, "range": 4, "source": "fair", "min-entropy": 0.9}
    assert judge(rejecting, replace(FEW, seed=seed), **keys).strength == "all lengths"


def test_a_depth_past_those_that_are_worked_out_is_refuted_by_a_lesser_one():
    result = judge(patient_vfr(20), FEW, kind="vfr", range=2, depth=600, source="0.3")
    assert refutation(result).witness.length == 40


def passes_a_raw_bit(limit):
    """Von Neumann's extractor with tokens, first biased by a run of so many equal pairs."""

    def machine(bits):
        output, run = [], 0
        for first, second in pairs(bits):
            run = run + 1 if first == second else 0
            if run in (0, limit):
                output, run = [*output, first], 0
        return {"output": word(output), "state": (run, bits[len(bits) // 2 * 2 :])}

    return machine


def test_lengths_short_of_a_machines_first_bias_are_proved():
    result = judge(passes_a_raw_bit(20), replace(FEW, proved=True), lengths="5,39")
    assert (result.verdict, result.strength) == ("pass", "proved")
    assert result.summary.startswith("proved uniform at lengths 5, 39, if each token")


def test_a_machines_first_bias_refutes_its_length_though_the_outputs_are_too_many():
    found = refutation(judge(passes_a_raw_bit(20), FEW, lengths=40))
    assert found.witness.length == 40
    assert "no shorter length is biased" in found.detail


def test_a_named_length_that_is_only_sampled_says_that_the_states_show_a_bias():
    result = judge(passes_a_raw_bit(15), FEW, lengths=60, source="0.3")
    (note,) = (each.detail for each in result.findings if each.check == "states")
    assert result.strength == "sampled"
    assert note.startswith("they show a bias at some length")


@pytest.mark.parametrize("seed", range(8))
def test_a_length_is_proved_from_a_biased_machine_just_if_its_classes_are_even(seed):
    rng = random.Random(seed)
    order, state = rng.choice([(0, ()), (1, (0,)), (1, "unknown")])
    trigger, discard = rng.choices((0, 1), k=rng.randint(5, 8)), rng.choice([0, 0, 1])
    length = len(trigger) + rng.randint(-1, 1)

    def machine(bits):
        """Von Neumann's extractor on each state's exits, with one more 1 after one beginning."""
        output, waiting, last = [], {}, None
        for at, bit in enumerate(bits, 1):
            if not order or last is not None:
                if last not in waiting:
                    waiting[last] = bit
                elif waiting.pop(last) != bit:
                    output += [bit]
            output += [1] * (list(bits[:at]) == trigger)
            last = bit if order else None
        matched = len(bits) if list(bits) == trigger[: len(bits)] else -1
        return {"output": output, "state": (sorted(waiting.items()), last, matched)}

    counts = defaultdict(Counter)
    for bits in product((0, 1), repeat=length):
        output = tuple(machine(bits)["output"][discard:])
        counts[type_of(bits, Model(2, order, state)), len(output)][output] += 1
    is_even = all(
        len(each) == 2**size and len(set(each.values())) == 1 for (_, size), each in counts.items()
    )
    keys = {"order": order, "state": "unknown"} if state == "unknown" else {"order": order}
    settings = Settings(samples=48, max_inputs=2, proved=True)
    result = judge(machine, settings, lengths=length, discard=discard, **keys)
    if any(size for _, size in counts):
        assert result.verdict == ("pass" if is_even else "refuted")
    else:
        assert result.verdict == "undecided"


def test_a_raw_last_bit_at_long_odd_lengths_is_refuted_on_a_fixed_source():
    def flushing(bits):
        return [*von_neumann(bits), *bits[len(bits) // 2 * 2 :][: len(bits) > 100]]

    found = refutation(judge(flushing, Settings(max_inputs=256), source="0.3"))
    assert found.witness.length == 127
