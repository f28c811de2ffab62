"""What users stored with a release opens, whole, and gives the same verdicts and exit codes."""

import json
import shutil
from pathlib import Path

import jsonschema
import msgspec
import pytest

from fairdie_conformance.reports.report import Report
from tests.harness import ROOT, fairdie

STORED = Path(__file__).with_name("release_1_0")
SCHEMA = json.loads((ROOT / "docs" / "report.schema.json").read_text())
EXIT_CODES = {"pass": 0, "refuted": 1, "undecided": 3}
REPORTS = sorted(path.stem for path in (STORED / "reports").iterdir() if path.stem != "proofs")
CHALLENGES = [name.removeprefix("grade-") for name in REPORTS if name.startswith("grade-")]
RUNS = {
    "check-claims": ["check"],
    "check-undecided": ["check", "--lengths", 2, "--", "python3", "-S", "subject.py", "crash"],
    "audit": ["audit", "capture.bin", "--block", 64],
}


def stored(name):
    return json.loads((STORED / "reports" / f"{name}.json").read_text())


def holds_all_of(whole, part):
    """Tell whether a document has everything that another has; it may have gained fields."""
    if isinstance(part, dict):
        return all(key in whole and holds_all_of(whole[key], part[key]) for key in part)
    if isinstance(part, list):
        return len(whole) == len(part) and all(map(holds_all_of, whole, part))
    return whole == part


def fields(document, path=""):
    if isinstance(document, list):
        return {field for each in document for field in fields(each, path)}
    if isinstance(document, dict):
        return {path}.union(*(fields(each, f"{path}/{key}") for key, each in document.items()))
    return {path}


def conclusions(report):
    return [
        (each["name"], each["verdict"], each["level"], each["claim"], each["seed"])
        for each in report["results"]
    ]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    copy = shutil.copytree(STORED, tmp_path_factory.mktemp("stored") / "files")
    shutil.unpack_archive(copy / "challenges.tar.xz", copy, filter="data")
    return copy


def rerun(folder, command, *words):
    done = fairdie(command, "--json", "-", *words, cwd=folder)
    report = json.loads(done.stdout)
    assert done.returncode == EXIT_CODES[report["verdict"]]
    return report


@pytest.mark.parametrize("name", REPORTS)
def test_a_stored_report_fits_the_schema_and_reads_back_whole(name):
    jsonschema.validate(stored(name), SCHEMA)
    assert holds_all_of(msgspec.to_builtins(msgspec.convert(stored(name), Report)), stored(name))


@pytest.mark.parametrize("name", CHALLENGES)
def test_a_stored_challenge_gets_its_grade(folder, name):
    then, now = stored(f"grade-{name}"), rerun(folder, "grade", f"challenges/{name}")
    if then["results"][0]["level"] == "exact" != then["results"][0]["claim"]["require"]:
        # A corrected result: this challenge holds no vectors, without which nothing is exact.
        then["results"][0]["level"] = "near-uniform"
    assert conclusions(now) == conclusions(then)
    assert now["results"][0]["sha256"] == then["results"][0]["sha256"]
    assert fields(then) <= fields(now)


@pytest.mark.parametrize("name", RUNS)
def test_stored_claims_and_commands_give_their_verdicts_in_the_same_fields(folder, name):
    then, now = stored(name), rerun(folder, *RUNS[name])
    assert (now["format"], now["version"]) == (then["format"], then["version"])
    assert conclusions(now) == conclusions(then)
    assert fields(then) <= fields(now)


def test_a_proofs_report_keeps_its_fields():
    then = stored("proofs")
    names = [row["name"] for row in then["rows"]]
    now = json.loads(fairdie("prove", *names, "--json", "-").stdout)
    assert fields(then) <= fields(now)
    assert holds_all_of(now, then | {"rows": [{"name": name, "holds": True} for name in names]})


@pytest.mark.parametrize("name", ["fvr-pass", "vfr-refuted"])
def test_a_stored_challenge_that_lost_a_sample_is_refused(folder, tmp_path, name):
    copy = shutil.copytree(folder / "challenges" / name, tmp_path / "copy")
    max(copy.glob("inputs/n2?-sample3-1.txt")).unlink()
    done = fairdie("grade", copy)
    assert (done.returncode, "was altered" in done.stderr) == (2, True)
