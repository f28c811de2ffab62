"""Each row holds for the real subjects, and is refuted when one of them is wrong."""

from dataclasses import replace
from fractions import Fraction
from functools import partial
from math import log2

import pytest

from fairdie import Draw, Model, Target, Word, plug_in
from fairdie.fvr import narrow
from fairdie_conformance.proofs.catalogue import catalogue
from fairdie_conformance.proofs.runner import run_row
from fairdie_conformance.proofs.statement import Scale
from fairdie_conformance.proofs.subjects import Subjects
from tests.brute import sequences

REAL = Subjects()
ROWS = catalogue()


def memoryless(function):
    return lambda sequence, model, *rest: function(sequence, Model(model.alphabet), *rest)


def bias_for_coins_only(machine, model):
    return REAL.first_bias(machine, Model(model.alphabet))


def miscounted_bias(machine, model):
    found = REAL.first_bias(machine, model)
    return found and replace(found, common=replace(found.common, count=found.common.count + 1))


def multinomials_only(type_class):
    """Whittle's formula with its cofactor forgotten."""
    size = 1
    for state in {step[:-1] for step, _ in type_class.counts}:
        exits = tuple((step[-1:], n) for step, n in type_class.counts if step[:-1] == state)
        size *= REAL.class_size(replace(type_class, start=(), counts=exits))
    return size


def modulo_bias(sequence, model, target):
    draw = REAL.e1(sequence, model, "lex")
    size = narrow(Draw(0, draw.range), target).range
    return Draw(draw.value % size, size)


def largest_block_only(sequence, model, target):
    """Uniform, but wasteful."""
    first = narrow(Draw(0, REAL.e1(sequence, model, "lex").range), target)
    draw = REAL.e2(sequence, model, target)
    return draw if draw.range == first.range else Draw(0, 1)


def pairs_only(sequence, model, target):
    return REAL.e2(sequence, model, Target([1, 2]))


def von_neumann(bits):
    return Draw(bits[0], 2) if bits[0] != bits[1] else Draw(0, 1)


def lazy_g1(model, size, depth):
    """Universal, but it puts off every word until the last level."""
    words = REAL.g1(model, size, depth)
    for _ in range(depth):
        words = {
            word + ending: value
            for word, value in words.items()
            for ending in ([()] if len(word) == depth else [(0,), (1,)])
        }
    return words


def g1_short_of_a_word(model, size, depth):
    return dict(list(REAL.g1(model, size, depth).items())[:-1])


def g1_with_extensions(model, size, depth):
    words = REAL.g1(model, size, depth)
    return words | {(*word, 0): value for word, value in words.items()}


def g2_with_default(sequence, model, size, depth):
    return REAL.g2(sequence, model, size, depth) or Word(0, depth)


def g2_renumbered(sequence, model, size, depth):
    word = REAL.g2(sequence, model, size, depth)
    return word and Word(size - 1 - word.value, word.consumed)


def zeros_if_unknown(sequence, model, target):
    assumed = Model(model.alphabet, model.order) if model.state == "unknown" else model
    return REAL.e2(sequence, assumed, target)


def g1_that_gives_up(model, size, depth):
    words = REAL.g1(model, size, 8)
    rest = (x for x in sequences(2, 8) if not any(x[:end] in words for end in range(9)))
    return words | dict.fromkeys(rest, 0)


def constant_value(*arguments):
    return Draw(0, plug_in(*arguments).range)


def stops_on_class_size(type_class, alphabet, threshold):
    return REAL.class_size(type_class) >= threshold


def stops_late(type_class, alphabet, threshold):
    return REAL.stops(type_class, alphabet, threshold << threshold.bit_length() // 4)


def stops_early(type_class, alphabet, threshold):
    return REAL.stops(type_class, alphabet, 1 + threshold // 64)


def stops_unless_it_began_badly(type_class, alphabet, threshold):
    return type_class.length < 8 and REAL.stops(type_class, alphabet, threshold)


def heavy_tail(source, size, depth):
    for level in REAL.truncations(source, size, depth):
        yield replace(level, log_failure=-3 * log2(level.depth)) if level.depth > 6 else level


def at_the_entropy_limit(source, size, depth):
    *_, last = REAL.truncations(source, size, depth)
    return [replace(last, expected_input=log2(size) / REAL.entropy_rate(source))]


def wrong_past_brute_force(source, size, depth):
    """Right wherever brute force can see it."""
    levels = REAL.truncations(source, size, depth)
    return at_the_entropy_limit(source, size, depth) if size > 100 else levels


def g2_in_64_bits(sequence, model, size, depth):
    return REAL.g2(sequence, model, min(size, 2**64), depth)


def g2_late_when_large(sequence, model, size, depth):
    return REAL.g2(sequence, model, size << 32 if size > 2**64 else size, depth)


def rate_off_by(factor):
    return lambda source: REAL.entropy_rate(source) * factor


def rate_off_at_order_2(source):
    return REAL.entropy_rate(source) * (1.01 if source.model.order == 2 else 1)


def input_a_quarter_dearer(source, size, depth):
    *_, last = REAL.truncations(source, size, depth)
    more = REAL.free_parameters(source.model) / 8 * log2(log2(size)) / REAL.entropy_rate(source)
    return [replace(last, expected_input=last.expected_input + more * (size > 100))]


def output_a_quarter_dearer(source, target, lengths):
    less = REAL.free_parameters(source.model) / 8
    outputs = REAL.expected_outputs(source, target, lengths)
    return {n: output - less * log2(n) * (n > 6) for n, output in outputs.items()}


def blind_to_memory(sequence, alphabet, target, *_):
    return REAL.e2(sequence, Model(alphabet), target)


def not_greedy_if_listed(size, target):
    """A split into allowed blocks that loses little, but is not the greedy one."""
    if target.listed and size == 6:
        return [(3, 2)] if 3 in target else [(5, 1), (1, 1)]
    return REAL.decomposition(size, target)


def e2_best_if_listed(sequence, model, target):
    draw = REAL.e1(sequence, model, "lex")
    if target == Target("1,3,4") and draw.range == 6:
        return Draw(draw.value % 3, 3)
    return narrow(draw, target)


def order_0_when_long(sequence, alphabet, beta=None):
    return REAL.estimate_order(sequence, alphabet, beta) if len(sequence) < 100 else 0


def plug_in_capped(sequence, alphabet, target, ordering="lex", beta=None):
    order = order_0_when_long(sequence, alphabet, beta)
    return REAL.e2(sequence, Model(alphabet, order), target)


# Each entry is a row, the subject to replace, its replacement, and what the row must then say.
WRONG = [
    ("fact-1", "final_state", lambda each: each.start, "final state"),
    ("type-classes", "type_of", memoryless(REAL.type_of), "the same classes"),
    ("whittle", "class_size", multinomials_only, "four counts agree"),
    ("lemma-1", "e2", modulo_bias, "is 0"),
    ("lemma-1", "e1", memoryless(REAL.e1), "is 0"),
    ("lemma-1", "e2", zeros_if_unknown, "state='unknown'"),
    ("lemma-1", "e2", lambda *_: Draw(0, 1), "gives output"),
    ("lemma-1", "e2", lambda *_: Draw(2, 2), "is 0"),
    ("lemma-2", "entropy_ceiling", lambda c: c**c.denominator, "entropy is at most"),
    ("lemma-3", "estimate_order", lambda x, a, b=1: REAL.estimate_order(x, a, 2 * b), "minimises"),
    ("lemma-4", "spread_ceiling", lambda size, mass: (size - 1) * mass, "within its bound"),
    ("lemma-4", "spread_ceiling", lambda size, mass: 2 * size * mass, "attained"),
    ("lemma-5", "g2", g2_with_default, "is 0"),
    ("lemma-5", "g2", memoryless(REAL.g2), "is 0"),
    ("lemma-5", "g2", lambda *_: None, "gives output"),
    ("lemma-6", "g1", lazy_g1, "G1 alone leaves fewer"),
    ("lemma-7", "cut", lambda each, u: REAL.cut(each, u[::-1]), "cut returns"),
    ("lemma-8", "cut", lambda each, u: REAL.cut(each, (0,)), "recursion"),
    ("lemma-9", "stops", stops_early, "where the sampled word ends"),
    ("lemma-10", "entropy_rate", rate_off_by(1.001), "H times"),
    ("lemma-11", "stops", stops_late, "bounded above"),
    ("lemma-11", "stops", stops_unless_it_began_badly, "the dictionary ends"),
    ("lemma-12", "stops", stops_late, "where the sampled word ends"),
    ("lemma-12", "entropy_rate", rate_off_by(1.01), "the lengths agree"),
    ("lemma-13", "d_tilde", lambda model, size, n: REAL.d_tilde(model, 1, n), "has M words"),
    ("lemma-13", "d_tilde", lambda model, size, n: REAL.d_tilde(model, size + 1, n), "definition"),
    ("lemma-14", "cut", lambda each, u: REAL.cut(each, u[-1:]), "some ancestor"),
    ("lemma-15", "d_tilde_star", partial(REAL.d_tilde_star, threshold=int.__floordiv__), "has M"),
    ("lemma-16", "hanging_threshold", lambda size, left_over: size, "bounded above"),
    ("lemma-16", "stops", stops_on_class_size, "settles over half"),
    ("corollary-1", "both_ones", von_neumann, "not universal"),
    ("corollary-1", "distance", lambda *_: Fraction(0), "means universal"),
    ("theorem-1", "e1", lambda x, model, _: REAL.e2(x, model, Target("pow2")), "no partition"),
    ("theorem-1", "e1", memoryless(REAL.e1), "admissible"),
    ("theorem-2", "e2", pairs_only, "splits a class greedily"),
    ("theorem-2", "e2", e2_best_if_listed, "splits a class greedily"),
    ("theorem-2", "decomposition", not_greedy_if_listed, "is greedy"),
    ("theorem-2", "entropy_ceiling", lambda c: Fraction(1), "decomposition loses"),
    ("theorem-2", "decomposition", lambda size, _: [(1, size)], "is greedy"),
    ("theorem-3", "e2", largest_block_only, "no partition"),
    ("theorem-3", "e2", modulo_bias, "admissible"),
    ("theorem-4", "twice_universal", plug_in, "D is within"),
    ("theorem-4", "twice_universal", lambda *_: Draw(0, 1), "E2 on U"),
    ("theorem-4", "estimate_order", order_0_when_long, "on a long input"),
    ("theorem-4", "distance", lambda *given: REAL.distance(*given) / 2, "distance returns"),
    ("theorem-5", "g1", g1_short_of_a_word, "equally often"),
    ("theorem-5", "g1", g1_with_extensions, "extends another"),
    ("theorem-6", "g1", lazy_g1, "fewest undecided"),
    ("theorem-6", "g1", lambda *_: {(0,): 0, (1,): 1}, "always admissible"),
    ("theorem-7", "truncations", heavy_tail, "decays exponentially"),
    ("theorem-7", "g1", g1_short_of_a_word, "equals the failure probability"),
    ("theorem-8", "truncations", at_the_entropy_limit, "what the sum says"),
    ("theorem-8", "truncations", wrong_past_brute_force, "agree with the sum"),
    ("theorem-9", "entropy_rate", rate_off_by(1.01), "agree with the sum"),
    ("theorem-9", "entropy_rate", rate_off_at_order_2, "over H"),
    ("theorem-9", "truncations", input_a_quarter_dearer, "agree with the sum"),
    ("model-cost", "expected_outputs", output_a_quarter_dearer, "agree with the sum"),
    ("theorem-4", "twice_universal", blind_to_memory, "D is within its bound; source = noisy"),
    ("remark-7", "plug_in", blind_to_memory, "D is within its bound; source = noisy"),
    *(
        (row, *fault)
        for row in ("theorem-8", "theorem-9")
        for fault in [
            ("g1", g1_short_of_a_word, "equally often"),
            ("g1", lambda model, size, depth: REAL.g1(model, size, depth - 1), "agrees with G1"),
            ("g2", memoryless(REAL.g2), "agrees with G1"),
            ("g2", g2_with_default, "agrees with G1"),
            ("g2", g2_in_64_bits, "waits for a class"),
            ("g2", g2_late_when_large, "far past M"),
        ]
    ),
    ("example-1", "shorter_variant", REAL.iterated_von_neumann, "the length is"),
    ("example-1", "iterated_von_neumann", lambda x: REAL.g2(x, Model(), 3, 3), "afresh"),
    ("example-1", "g1", g1_that_gives_up, "within the bounds"),
    ("remark-5", "e2", zeros_if_unknown, "admissible"),
    ("remark-5", "e2", largest_block_only, "no partition"),
    ("remark-7", "plug_in", constant_value, "D is within"),
    ("remark-7", "plug_in", plug_in_capped, "on a long input"),
    ("remark-10", "g2", memoryless(REAL.g2), "only set the state"),
    ("remark-10", "g1", lazy_g1, "fewest undecided"),
    ("g1-equals-g2", "g2", g2_renumbered, "agrees with G1"),
    ("model-cost", "e1", memoryless(REAL.e1), "E1's range"),
    ("model-cost", "block_entropy", lambda source, n: n, "agree with the sum"),
    ("model-cost", "expected_outputs", lambda _, __, ns: {n: n for n in ns}, "brute force"),
    ("all-lengths", "first_bias", lambda machine, model: None, "the same length"),
    ("all-lengths", "first_bias", bias_for_coins_only, "counts are right"),
    ("all-lengths", "first_bias", miscounted_bias, "counts are right"),
]


def test_every_numbered_statement_has_a_row():
    numbered = {"fact-1", "corollary-1", "example-1", "remark-5", "remark-7", "remark-10"}
    numbered |= {f"lemma-{n}" for n in range(1, 17)} | {f"theorem-{n}" for n in range(1, 10)}
    assert numbered <= set(ROWS)


def test_every_row_has_a_wrong_variant():
    assert {entry[0] for entry in WRONG} == set(ROWS)


def test_asymptotic_rows_claim_only_numerical_evidence():
    asymptotic = {f"lemma-{n}" for n in (3, 9, 10, 11, 12, 16)}
    asymptotic |= {"theorem-7", "theorem-8", "theorem-9", "model-cost", "theorem-4", "remark-7"}
    assert {name for name, row in ROWS.items() if row.method == "numerical evidence"} == asymptotic


@pytest.mark.parametrize("name", ROWS)
def test_a_row_holds(name):
    row = run_row(ROWS[name], REAL, Scale.SMALL)
    assert row.holds, row.failure
    assert row.range
    assert row.claim


@pytest.mark.parametrize(
    ("name", "subject", "wrong", "reason"), WRONG, ids=[f"{each[0]}:{each[1]}" for each in WRONG]
)
def test_a_wrong_variant_is_refuted(name, subject, wrong, reason):
    row = run_row(ROWS[name], replace(REAL, **{subject: wrong}), Scale.SMALL)
    assert not row.holds
    assert row.failure.startswith("not true that")
    assert reason in row.failure
