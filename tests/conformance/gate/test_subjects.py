"""The gate and the vectors against the collections of faulty and sound implementations."""

from ast import literal_eval
from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import count, product

import pytest
import sympy

import fairdie
import fairdie_vectors
from fairdie import MarkovSource, Model
from fairdie_conformance.claims.parsing import parse_claim
from fairdie_conformance.claims.settings import Settings
from fairdie_conformance.subjects.tables import as_rows
from fairdie_conformance.vectors.matching import matching_cases
from tests import brute
from tests.harness import InProcess, judge, refutation
from tests.subjects.faulty import FAULTY
from tests.subjects.sound import SOUND

FEW = Settings(samples=150)
UNEVEN = [
    each
    for each in FAULTY
    if (each.level, each.reason) == ("uniform", "unbalanced") and each.length < 10
]


def extent(subject, lengths):
    if subject.keys.get("kind") != "vfr":
        return {"lengths": lengths} | subject.keys
    return subject.keys | ({"depth": 24} if isinstance(subject.keys["range"], int) else {})


def answer_of(subject, claim, symbols):
    rows = as_rows([symbols], claim.model.alphabet)
    return InProcess(subject.function).ask(claim, "", rows, b"")[0][0]


def test_the_collections_are_large_enough():
    assert len(FAULTY) >= 30
    assert len(SOUND) >= 10


@pytest.mark.parametrize("subject", FAULTY, ids=str)
def test_a_faulty_subject_is_refuted_for_the_right_reason(subject):
    settings = Settings() if subject.reason in ("skewed", "crowded") else FEW
    result = judge(subject.function, settings, require=subject.level, **extent(subject, "1-9"))
    finding = refutation(result)
    assert (result.verdict, finding.check) == ("refuted", subject.level)
    assert finding.witness.reason == subject.reason
    assert subject.length in (None, finding.witness.length)


@pytest.mark.parametrize("subject", SOUND, ids=str)
def test_a_sound_subject_passes_at_its_level(subject):
    short = "1-9" if "alphabet" not in subject.keys else "1-4"
    lengths = short if subject.keys.get("kind") == "twice-universal" else f"{short},67"
    result = judge(subject.function, FEW, **extent(subject, lengths))
    assert (result.verdict, result.level) == ("pass", subject.level)
    missed = [each for each in result.findings if each.status == "refuted"]
    assert bool(missed) == (subject.level != "exact")


def outputs_by_brute_force(subject, length):
    claim = parse_claim(subject.keys)
    answers = {
        x: answer_of(subject, claim, x) for x in brute.sequences(claim.model.alphabet, length)
    }
    if claim.kind == "vfr":
        return {x: (r, claim.range) if r >= 0 else (0, 1) for x, (r, _) in answers.items()}
    return answers


def is_even(outputs, members):
    counts = Counter(outputs[x] for x in members)
    return all(counts[r, m] == counts[0, m] for _, m in list(counts) for r in range(m))


@pytest.mark.parametrize("subject", UNEVEN, ids=str)
def test_the_witness_is_the_shortest_and_its_bias_is_the_true_one(subject):
    model = parse_claim(subject.keys).model
    witness = refutation(judge(subject.function, **extent(subject, "1-9"))).witness
    for length in count(1):
        outputs = outputs_by_brute_force(subject, length)
        if not all(is_even(outputs, members) for members in brute.classes(model, length)):
            break
    assert witness.length == length

    first, second = (literal_eval(each[1:]) for each in witness.bias.event.split(" - "))
    example = brute.symbols(witness.evidence[0].inputs[0])
    members = next(each for each in brute.classes(model, length) if example in each)
    # A VFR's witness counts the words of this length, not the continuations of shorter ones.
    earlier = outputs_by_brute_force(subject, length - 1) if "range" in subject.keys else {}
    fresh = [x for x in members if earlier.get(x[:-1], (0, 1)) == (0, 1)]
    counts = [sum(outputs[x] == draw for x in fresh) for draw in (first, second)]
    assert [each.count for each in witness.evidence] == counts
    assert counts[0] > counts[1]
    assert int(witness.class_size) == len(members)

    def bias(parameters):
        rows = {}
        for state in brute.sequences(model.alphabet, model.order):
            suffix = "_" + "".join(map(str, state)) if state else ""
            rest = [parameters(f"p{symbol}{suffix}") for symbol in range(1, model.alphabet)]
            rows[state] = [1 - sum(rest), *rest]
        source = MarkovSource(model, rows)
        same_start = (
            x for x in outputs if brute.type_key(x, model)[0] == brute.type_key(example, model)[0]
        )
        return sum(
            source.probability(x) * ((outputs[x] == first) - (outputs[x] == second))
            for x in same_start
        )

    assert witness.bias.whole_length
    stated = bias(lambda name: Fraction(witness.bias.source.get(name, "1/9")))
    assert stated == Fraction(witness.bias.value) != 0

    def elsewhere(name):
        return Fraction(1, 7 + sum(name.encode()) % 11)

    polynomial = sympy.sympify(witness.bias.polynomial)
    values = {each: sympy.Rational(elsewhere(each.name)) for each in polynomial.free_symbols}
    assert polynomial.subs(values) == sympy.Rational(bias(elsewhere))


@cache
def flags_by_case():
    groups = (
        group
        for name in fairdie_vectors.families()
        for group in fairdie_vectors.load(name)["groups"]
    )
    return {case["id"]: case["flags"] for group in groups for case in group["cases"]}


@pytest.mark.parametrize("subject", FAULTY, ids=str)
def test_the_vectors_alone_catch_a_faulty_subject(subject):
    claim = parse_claim({key: value for key, value in subject.keys.items() if key != "lengths"})
    cases = [
        case
        for case in matching_cases(claim)
        if subject.flag is None or subject.flag in flags_by_case()[case.name]
    ]
    assert bool(cases) == subject.published
    assert not cases or any(
        answer_of(subject, claim, each.symbols) != each.answer for each in cases
    )


def test_failing_vectors_are_named_even_after_a_refutation():
    subject = next(each for each in FAULTY if str(each) == "leading_zeros_lost")
    result = judge(subject.function, lengths="2-4", require="exact")
    named = result.findings[-2].witness.cases
    assert "e2/a2-k0-pow2-lex/x01" in named
    assert "e2/a2-k0-pow2-lex/x10" not in named


@pytest.mark.parametrize(("alphabet", "length", "slip"), list(product([2, 3], [6], [0, 7, 19])))
def test_one_wrong_answer_anywhere_is_found(alphabet, length, slip):
    model = Model(alphabet, 1)
    rich = [x for x in brute.sequences(alphabet, length) if fairdie.e2(x, model).range > 1]

    def subject(symbols):
        draw = fairdie.e2(symbols, model)
        return fairdie.Draw(draw.value ^ (tuple(symbols) == rich[slip]), draw.range)

    assert judge(subject, alphabet=alphabet, order=1, lengths=length).verdict == "refuted"
