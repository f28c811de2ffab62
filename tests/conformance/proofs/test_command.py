import json
from dataclasses import replace

import pytest
from click.testing import CliRunner

from fairdie_conformance.cli import main
from fairdie_conformance.proofs import runner
from fairdie_conformance.proofs.runner import run_row
from fairdie_conformance.proofs.statement import Scale, some, statement
from fairdie_conformance.proofs.subjects import Subjects
from fairdie_conformance.reports.proofs import Report


def prove(*arguments):
    return CliRunner().invoke(main, ["prove", *map(str, arguments)])


def test_selected_rows_run_once_each_and_reach_the_json(tmp_path):
    result = prove("lemma-4", "theorem-7", "lemma-4", "--json", tmp_path / "rows.json")
    assert result.exit_code == 0
    assert "PASS: 1 row exact on the range shown, 1 with numerical evidence only" in result.stdout
    assert "proved" not in result.stdout
    assert result.stdout.isascii()
    document = json.loads((tmp_path / "rows.json").read_text())
    assert (document["format"], document["version"]) == ("fairdie-proofs", 1)
    assert (document["scale"], document["holds"]) == ("default", True)
    assert [(row["name"], row["method"]) for row in document["rows"]] == [
        ("lemma-4", "exhaustive"),
        ("theorem-7", "numerical evidence"),
    ]


def test_deep_examines_more_and_json_on_stdout_stands_alone():
    default, deep = (
        json.loads(prove("lemma-8", "--json", "-", *more).stdout) for more in ([], ["--deep"])
    )
    assert deep["scale"] == "deep"
    assert deep["rows"][0]["cases"] > default["rows"][0]["cases"]


def test_one_failing_row_gives_exit_1_and_the_others_still_run(monkeypatch):
    wrong = replace(Subjects(), spread_ceiling=lambda size, mass: 0)
    monkeypatch.setattr(runner, "Subjects", lambda: wrong)
    result = prove("lemma-4", "theorem-7", "--json", "-")
    assert result.exit_code == 1
    assert "FAIL: 1 of 2 rows: lemma-4" in result.stderr
    document = json.loads(result.stdout)
    assert not document["holds"]
    assert [row["holds"] for row in document["rows"]] == [False, True]
    assert "weights = (0, 1)" in document["rows"][0]["failure"]


def test_an_interrupted_run_does_not_pass(monkeypatch):
    def interrupt(size, mass):
        raise KeyboardInterrupt

    monkeypatch.setattr(runner, "Subjects", lambda: Subjects(spread_ceiling=interrupt))
    result = prove("lemma-4")
    assert result.exit_code == 3
    assert "PASS" not in result.output


def test_a_mistyped_row_gets_a_suggestion():
    result = prove("lemma-4", "theorm-6")
    assert result.exit_code == 2
    assert "did you mean 'theorem-6'?" in result.stderr
    assert not result.stdout


def examines_nothing(tally, subjects, scale):
    return "everything"


def loops_over_nothing(tally, subjects, scale):
    tally.require(True, "one part holds")
    for _ in some("widget", []):
        tally.require(True, "another part holds")
    return "everything"


def crashes(tally, subjects, scale):
    tally.require(True, "one part holds")
    return str(1 // 0)


@pytest.mark.parametrize(
    ("check", "reason"),
    [(examines_nothing, "no case"), (loops_over_nothing, "no widget"), (crashes, "crashed")],
)
def test_an_empty_or_broken_check_fails(check, reason):
    row = run_row(statement("exhaustive")(check), Subjects(), Scale.SMALL)
    assert (row.holds, row.range) == (False, None)
    assert reason in row.failure


def test_a_report_of_no_rows_does_not_hold():
    assert not Report(Scale.SMALL, ()).holds
