"""What users stored with a release opens, whole, and gives the same verdicts and exit codes."""

import json
import shlex
import shutil
from pathlib import Path

import jsonschema
import msgspec
import pytest

from fairdie_conformance.reports.report import Report
from tests.harness import ROOT, fairdie

STORED = Path(__file__).parent
SCHEMA = json.loads((ROOT / "docs" / "report.schema.json").read_text())
EXIT_CODES = {"pass": 0, "refuted": 1, "undecided": 3}
REPORTS = sorted(
    (path.parent.parent.name, path.stem)
    for path in STORED.glob("release_*/reports/*.json")
    if path.stem != "proofs"
)
CHALLENGES = [(release, name) for release, name in REPORTS if name.startswith("grade-")]
RUNS = {
    ("release_1_0", "check-claims"): "check",
    ("release_1_0", "check-undecided"): "check --lengths 2 -- python3 -S subject.py crash",
    ("release_1_0", "audit"): "audit capture.bin --block 64",
    ("release_1_1", "check-claims"): "check",
    ("release_1_1", "audit"): (
        "audit capture.bin --block 16 --min-entropy 0.9 --note 'Board 7' "
        "-- python3 -S subject.py xor"
    ),
}


def stored(release, name):
    return json.loads((STORED / release / "reports" / f"{name}.json").read_text())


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
    for archive in copy.glob("release_*/challenges.tar.xz"):
        shutil.unpack_archive(archive, archive.parent, filter="data")
    return copy


def rerun(folder, command, *words):
    done = fairdie(command, "--json", "-", *words, cwd=folder)
    report = json.loads(done.stdout)
    assert done.returncode == EXIT_CODES[report["verdict"]]
    return report


@pytest.mark.parametrize(("release", "name"), REPORTS)
def test_a_stored_report_fits_the_schema_and_reads_back_whole(release, name):
    then = stored(release, name)
    jsonschema.validate(then, SCHEMA)
    assert holds_all_of(msgspec.to_builtins(msgspec.convert(then, Report)), then)


@pytest.mark.parametrize(("release", "name"), CHALLENGES)
def test_a_stored_challenge_gets_its_grade(folder, release, name):
    then = stored(release, name)
    now = rerun(folder / release, "grade", name.replace("grade-", "challenges/"))
    if then["results"][0]["level"] == "exact" != then["results"][0]["claim"]["require"]:
        # A corrected result: this challenge holds no vectors, without which nothing is exact.
        then["results"][0]["level"] = "near-uniform"
    assert conclusions(now) == conclusions(then)
    assert now["results"][0]["sha256"] == then["results"][0]["sha256"]
    assert fields(then) <= fields(now)


@pytest.mark.parametrize(("release", "name"), RUNS)
def test_stored_claims_and_commands_give_their_verdicts_in_the_same_fields(folder, release, name):
    then, now = stored(release, name), rerun(folder / release, *shlex.split(RUNS[release, name]))
    assert (now["format"], now["version"]) == (then["format"], then["version"])
    assert conclusions(now) == conclusions(then)
    assert fields(then) <= fields(now)


def test_a_proofs_report_keeps_its_fields():
    then = stored("release_1_0", "proofs")
    names = [row["name"] for row in then["rows"]]
    now = json.loads(fairdie("prove", *names, "--json", "-").stdout)
    assert fields(then) <= fields(now)
    assert holds_all_of(now, then | {"rows": [{"name": name, "holds": True} for name in names]})


@pytest.mark.parametrize("name", ["fvr-pass", "vfr-refuted"])
def test_a_stored_challenge_that_lost_a_sample_is_refused(folder, tmp_path, name):
    copy = shutil.copytree(folder / "release_1_0" / "challenges" / name, tmp_path / "copy")
    max(copy.glob("inputs/n2?-sample3-1.txt")).unlink()
    done = fairdie("grade", copy)
    assert (done.returncode, "was altered" in done.stderr) == (2, True)
