"""Challenges and their grading."""

import json
import shutil
from dataclasses import replace

import pytest

from fairdie_conformance.claims.parsing import parse_claim
from fairdie_conformance.claims.settings import Settings
from fairdie_conformance.jobs.checking import check_claim
from fairdie_conformance.offline import challenge
from fairdie_conformance.offline.folder import Folder
from fairdie_conformance.subjects.adapter import answer_line
from fairdie_conformance.support.errors import InputError
from fairdie_conformance.support.workers import Workers
from tests.harness import fairdie, judge, refutation
from tests.subjects.faulty import FAULTY
from tests.subjects.parts import peres, von_neumann
from tests.subjects.sound import SOUND

SETTINGS = Settings(seed=11, samples=48, adaptive=False)
SUBJECTS = {str(each): each for each in FAULTY + SOUND}


def quiet(*_):
    pass


def answered(folder, function, settings=SETTINGS, **keys):
    claim = parse_claim(keys)
    challenge.write_challenge(folder, claim, settings, Workers(), quiet)
    assert not list((folder / "answers").iterdir())
    for path in (folder / "inputs").iterdir():
        results = (function(list(map(int, line))) for line in path.read_text().split())
        lines = (answer_line(each, claim.kind == "vfr", 2) + "\n" for each in results)
        (folder / "answers" / path.name).write_text("".join(lines))
    return folder


def graded(folder):
    return challenge.grade(folder, Workers(), quiet)


@pytest.mark.parametrize(
    ("name", "extent"),
    [
        ("peres", {"lengths": "1-7,30"}),
        ("textbook_elias", {"lengths": "1-5", "require": "exact"}),
        ("eager_peres", {"lengths": "1-9"}),
        ("rank_saturates_at_31_bits", {}),
        ("plug_in_in_colex", {"lengths": "6,30"}),
        ("die_on_complemented_input", {"depth": 10}),
        ("mixes_in_the_next_symbol", {"depth": 8}),
    ],
)
def test_grading_gives_the_findings_of_a_check(tmp_path, name, extent):
    subject = SUBJECTS[name]
    keys = subject.keys | extent
    results = (
        graded(answered(tmp_path, subject.function, **keys)),
        judge(subject.function, SETTINGS, **keys),
    )
    first, second = (
        [(f.check, f.status, f.basis, f.detail) for f in each.findings] for each in results
    )
    assert first == second
    assert results[0].verdict == ("refuted" if subject.reason else "pass")


def test_a_wide_vfr_is_graded_from_inputs_fixed_in_advance(tmp_path):
    subject = SUBJECTS["wide_value_counting_down"]
    folder = answered(tmp_path, subject.function, Settings(1, 48, 2**12), **subject.keys, depth=90)
    assert graded(folder).level == "optimal"


@pytest.fixture(scope="module")
def passing(tmp_path_factory):
    return answered(tmp_path_factory.mktemp("challenge"), peres, lengths="4-6,26")


def rotated(data):
    first, *rest = data.splitlines(keepends=True)
    return b"".join([*rest, first])


@pytest.mark.parametrize(
    ("name", "change", "verdict", "message"),
    [
        (
            "answers/n26-survey-again2.txt",
            None,
            "undecided",
            "cannot read answers/n26-survey-again2",
        ),
        ("answers/n26-survey-1.txt", lambda data: data[:-2], "undecided", "cut short"),
        ("answers/n6-all1-1.txt", lambda data: data + b"0\n", "undecided", "65 lines for 64"),
        ("answers/n6-all1-1.txt", lambda data: b"", "undecided", "0 lines"),
        (
            "answers/n6-all1-1.txt",
            lambda data: b"X" + data,
            "undecided",
            "line 1, gave the malformed",
        ),
        ("answers/n26-survey-1.txt", rotated, "refuted", "two answers"),
        ("inputs/n5-all1-1.txt", rotated, "undecided", "altered"),
        ("inputs/n5-all1-1.txt", None, "undecided", "cannot read"),
        ("challenge.json", lambda data: data.replace(b'"11"', b'"12"'), "undecided", "altered"),
        (
            "answers/n6-all1-1.txt",
            lambda data: data.decode().replace("\n", " \r\n").encode("utf-16"),
            "pass",
            "",
        ),
    ],
    ids=range(10),
)
def test_changed_files(passing, tmp_path, name, change, verdict, message):
    path = shutil.copytree(passing, tmp_path / "copy") / name
    path.write_bytes(change(path.read_bytes())) if change else path.unlink()
    result = graded(tmp_path / "copy")
    assert result.verdict == verdict
    assert message in result.summary


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [("4-6,26", "4-6", "was altered"), ('"version": 3', '"version": 4', "version 1, 2 or 3")],
)
def test_a_changed_manifest_is_refused(passing, tmp_path, old, new, message):
    path = shutil.copytree(passing, tmp_path / "copy") / "challenge.json"
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(InputError, match=message):
        graded(tmp_path / "copy")


def asked(path, claim, settings):
    """Return the start of the hash of a challenge's inputs."""
    settings, folder = replace(settings, adaptive=False), Folder(path, "rehearsing")
    return check_claim(claim, folder, settings, Workers()).sha256["inputs"][:16]


@pytest.mark.parametrize(
    ("keys", "digest"),
    [
        ({"order": 1, "lengths": "1-3,19,40", "require": "exact"}, "aceddd0bb59fe657"),
        ({"kind": "vfr", "range": "2^20", "alphabet": 3, "depth": 30}, "67405a5271498d83"),
        ({"kind": "plug-in", "lengths": "5,40"}, "373a4f547acd25f8"),
        ({"alphabet": 256, "order": 1, "state": "unknown", "lengths": "1,24"}, "cd2e1b444866026f"),
    ],
)
@pytest.mark.parametrize("version", [2, 3])
def test_challenges_with_named_lengths_keep_their_inputs(tmp_path, keys, digest, version):
    assert asked(tmp_path, parse_claim(keys), Settings(seed=1, plan_version=version)) == digest


def test_each_challenge_has_a_fresh_seed_and_overwrites_nothing(tmp_path):
    outputs = [fairdie("challenge", tmp_path / name, "--lengths", 3) for name in "aba"]
    assert [each.returncode for each in outputs] == [0, 0, 2]
    seeds = {
        json.loads((tmp_path / name / "challenge.json").read_text())["settings"]["seed"]
        for name in "ab"
    }
    assert len(seeds) == 2
    unanswered = fairdie("grade", tmp_path / "a")
    assert unanswered.returncode == 3
    assert outputs[0].stdout.split()[-1] in unanswered.stdout


def test_a_challenge_that_is_told_where_output_begins_finds_a_fault_there(tmp_path):
    def one_wrong_byte(bits):
        output = von_neumann(bits)
        output = output[: len(output) // 8 * 8]
        return [0] * 8 if output == [1] * 8 else output

    settings = Settings(seed=1, samples=48, max_inputs=2**16, output_from=16)
    assert refutation(graded(answered(tmp_path, one_wrong_byte, settings))).lengths == [16]


def test_grade_takes_flags_on_how_to_judge(passing):
    assert fairdie("grade", passing, "--proved").returncode == 3
    done = fairdie("grade", passing, "--discard", 1)
    assert (done.returncode, "discard 1" in done.stdout) == (0, True)


def test_a_version_2_challenge_without_lengths_keeps_its_inputs(tmp_path):
    settings = Settings(
        seed=1, samples=48, max_inputs=256, output_from=40, longest_run=4096, plan_version=2
    )
    assert asked(tmp_path, parse_claim({}), settings) == "4328d471fadbc969"


def test_a_challenge_without_lengths_takes_in_late_output_and_long_runs(tmp_path):
    flags = ["--seed", 1, "--samples", 48, "--max-inputs", 256, "--output-from", 40]
    assert fairdie("challenge", tmp_path, *flags).returncode == 0
    assert json.loads((tmp_path / "challenge.json").read_text())["version"] == 3
    assert {"n159-survey-1.txt", "n4096-runs-1.txt"} <= {each.name for each in tmp_path.glob("*/*")}


def adds_a_raw_bit_late(bits):
    return von_neumann(bits) + (bits[:1] if len(bits) >= 64 else [])


@pytest.mark.parametrize(("version", "keys"), [(2, {"source": "0.4..0.6"}), (3, {"shannon": "1"})])
def test_stored_samples_refute_the_same_claim_in_other_words(tmp_path, keys, version):
    settings = Settings(seed=1, samples=48, max_inputs=64, plan_version=version)
    extent = {} if version == 2 else {"lengths": "4,64"}
    folder = answered(tmp_path, adds_a_raw_bit_late, settings, **extent)
    assert refutation(challenge.grade(folder, Workers(), quiet, keys)).lengths == [64]


@pytest.mark.parametrize(
    "keys",
    [
        {"source": "0.4..0.6", "lengths": "4,24"},
        {"source": "0.3"},
        {"source": "0.3..0.4", "shannon": 0.9},
        {"distance": 0, "lengths": "2-5"},
    ],
)
def test_a_stated_claims_challenge_asks_the_same_whatever_the_answers(tmp_path, keys):
    settings = Settings(seed=1, samples=48, max_inputs=64)
    assert graded(answered(tmp_path, von_neumann, settings, **keys)).verdict == "pass"
