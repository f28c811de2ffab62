"""The published files."""

import json
import shutil
from collections import Counter
from hashlib import sha256
from math import comb

import jsonschema
import pytest

import fairdie
import fairdie_vectors
from fairdie import Draw, Model, TypeClass
from fairdie_conformance.arithmetic import fast
from fairdie_conformance.captures.conditioning import Totals, condition
from fairdie_conformance.claims.parsing import parse_claim
from fairdie_conformance.subjects.lines import NO_WORD, parse_input
from fairdie_conformance.subjects.reference import reference_answer
from fairdie_conformance.subjects.tables import as_rows
from fairdie_conformance.vectors.cases import FLAGS
from fairdie_conformance.vectors.compare import differences
from fairdie_vectors import FOLDER, families, load
from tests import harness
from tests.subjects.faulty import FAULTY


def cases(family, **keys):
    """Yield each case with its claim, its symbols and its block length."""
    for group in load(family)["groups"]:
        parameters = dict(group["parameters"])
        block = parameters.pop("block", None)
        claim = parse_claim(parameters | keys)
        for case in group["cases"]:
            yield (
                case,
                claim,
                parse_input(case.get("input", "").encode(), claim.model.alphabet),
                block,
            )


def test_version_1_never_changes():
    digest = "46c1f462f3b619adf1f5791cb0bbf541f59f07230e1057d205564e5211e44f4b"
    assert fairdie_vectors.manifest_digest() == digest


def test_the_generator_gives_the_published_bytes():
    done = harness.fairdie("vectors", "check")
    assert (done.returncode, done.stdout) == (0, "all 21 files match, byte for byte\n")


def test_the_manifest_covers_every_file():
    found = {str(path.relative_to(FOLDER)): path.read_bytes() for path in FOLDER.rglob("*.*")}
    listed = json.loads(found.pop("manifest.json"))["sha256"]
    assert listed == {name: sha256(data).hexdigest() for name, data in found.items()}
    assert sum(map(len, found.values())) <= 5_000_000


def test_there_are_enough_cases_each_with_its_own_id():
    names = Counter(c["id"] for f in families() for g in load(f)["groups"] for c in g["cases"])
    assert len(names) == names.total() >= 10_000


@pytest.mark.parametrize("family", families())
def test_a_file_fits_the_schema_that_it_names(family):
    content = load(family)
    schema = json.loads((FOLDER / content["$schema"]).read_text())
    jsonschema.validate(content, schema)
    used = {
        flag for group in content["groups"] for case in group["cases"] for flag in case["flags"]
    }
    assert used == set(content["flags"])
    content["groups"] = [content["groups"][0] | {"cases": [{"id": "x", "flags": []}]}]
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(content, schema)


@pytest.mark.parametrize(
    "family",
    ["e1", "e2", "g2", "g2-truncated", "unknown-state-fvr", "unknown-state-vfr", "plug-in"],
)
def test_the_fast_generators_give_every_answer(family):
    for case, claim, symbols, _ in cases(family):
        expected = (
            NO_WORD
            if case["r"] is None
            else (int(case["r"]), int(case.get("M") or case["consumed"]))
        )
        assert reference_answer(claim, symbols) == expected, case["id"]
        if "digits" in case:
            assert claim.target.base ** len(case["digits"]) == expected[1]
            assert int(case["digits"] or "0", claim.target.base) == expected[0]


def type_in(case, claim):
    steps = [
        (tuple(parse_input(step.encode(), claim.model.alphabet)), n) for step, n in case["counts"]
    ]
    return TypeClass(claim.model.state, tuple(steps))


def test_the_fast_arithmetic_gives_every_size_rank_and_order():
    for case, claim, _, _ in cases("class-size"):
        assert fast.class_size(type_in(case, claim)) == int(case["size"]), case["id"]
    for case, claim, symbols, _ in cases("rank"):
        draw = Draw(int(case["rank"]), int(case["size"]))
        assert fast.e1(symbols, claim.model, claim.ordering) == draw, case["id"]
        type_class = fairdie.type_of(symbols, claim.model)
        assert list(fast.unrank(type_class, draw.value, claim.ordering)) == symbols, case["id"]
    for case, claim, symbols, _ in cases("order-estimate", kind="plug-in"):
        assert fast.estimate_order(symbols, claim.model.alphabet, claim.beta) == case["order"]


def streamed(claim, symbols, block, carry=True):
    totals = Totals()
    pieces = list(condition(as_rows([symbols], claim.model.alphabet), claim, block, totals, carry))
    if block:
        return [(str(each.value), str(each.range)) for each in pieces], totals.read - totals.used
    words = [(str(each.value) if each.range > 1 else None, each.samples) for each in pieces]
    return words, totals.read - totals.used


@pytest.mark.parametrize("family", ["fvr-stream", "vfr-stream"])
def test_extraction_gives_every_stream_and_the_flags_tell_its_faults(family):
    for case, claim, symbols, block in cases(family):
        outputs = [(each["r"], each.get("M") or each["consumed"]) for each in case["outputs"]]
        assert streamed(claim, symbols, block) == (outputs, case["dropped"]), case["id"]
        reset = streamed(claim, symbols, block, carry=False)[0]
        assert (reset != outputs) == ("state-carried" in case["flags"]), case["id"]
        if block:
            padded = streamed(claim, symbols + [0] * (-len(symbols) % block), block)[0]
            assert (padded != outputs) == ("leftover" in case["flags"])


def test_sizes_lie_on_both_sides_of_each_machine_word():
    for case, _, _, _ in cases("class-size"):
        if case["flags"][:1] and case["flags"][0].startswith("near-2^"):
            bits = int(case["flags"][0].removeprefix("near-2^"))
            assert (int(case["size"]) >= 2**bits) == ("/above" in case["id"])


def test_every_flag_is_shown_true_by_some_fault():
    impossible = [
        (type_in(c, claim), c)
        for c, claim, _, _ in cases("class-size")
        if "no-such-class" in c["flags"]
    ]
    for type_class, case in impossible:
        counts = Counter(dict(type_class.counts))
        unchecked = comb(counts[0, 0] + counts[0, 1], counts[0, 1]) * comb(
            counts[1, 0] + counts[1, 1], counts[1, 1]
        )
        assert unchecked != int(case["size"])
    assert impossible
    shown = {each.flag for each in FAULTY} | {"state-carried", "leftover", "no-such-class"}
    assert shown >= set(FLAGS)


def test_differences_are_given_case_by_case(tmp_path):
    shutil.copytree(FOLDER, tmp_path, dirs_exist_ok=True)
    files = {str(path.relative_to(FOLDER)): path.read_bytes() for path in FOLDER.rglob("*.json")}
    (tmp_path / "e2.json").write_bytes(
        files["e2.json"].replace(b'"10","r":"1"', b'"10","r":"0"', 1)
    )
    (tmp_path / "e1.json").write_bytes(files["e1.json"].replace(b"\n", b"\r\n"))
    (tmp_path / "g2.json").write_bytes(files["g2.json"][:5000])
    (tmp_path / "rank.json").rename(tmp_path / "ranks.json")
    found = sorted(differences(tmp_path, files))
    assert found[1] == 'e2.json: e2/a2-k0-pow2-lex/x10: r is "0", should be "1"'
    assert [line.split(" (")[0] for line in found[:1] + found[2:]] == [
        "e1.json: no case differs, but other bytes do",
        "g2.json: not a vector file",
        "rank.json: missing",
        "ranks.json: not a published file",
    ]


def test_the_loader_refuses_an_altered_file(tmp_path, monkeypatch):
    shutil.copy(FOLDER / "manifest.json", tmp_path)
    (tmp_path / "e1.json").write_text("{}")
    monkeypatch.setattr(fairdie_vectors, "FOLDER", tmp_path)
    with pytest.raises(ValueError, match="does not match its manifest"):
        load("e1")


def test_fresh_cases_are_the_references_and_repeat_by_seed(tmp_path):
    flags = ["--alphabet", 5, "--order", 1, "--lengths", "9,30", "--count", 4, "--seed", 7]
    for name in "ab":
        harness.fairdie("vectors", "export", tmp_path / name, *flags)
    inputs, answers = (
        (tmp_path / "a" / f"{name}.txt").read_text().splitlines() for name in ("inputs", "answers")
    )
    draws = [fairdie.e2(map(int, line), Model(5, 1)) for line in inputs]
    assert answers == [f"{draw.value} {draw.range}" for draw in draws]
    assert len(set(inputs)) == 8
    assert (tmp_path / "b" / "inputs.txt").read_text().splitlines() == inputs
    refusal = harness.fairdie("vectors", "export", tmp_path / "c", "--alphabet", 5)
    assert (refusal.returncode, "--seed" in refusal.stderr) == (2, True)
