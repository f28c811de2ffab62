"""Stated sources and thresholds by every way in, and in every rendering."""

import json

import pytest

from fairdie_conformance.reports import html, markdown, terminal
from fairdie_conformance.reports.bound_tables import figure_text
from fairdie_conformance.reports.report import report_of
from fairdie_conformance.testing import assert_conforms
from tests.conformance.gate.entropy.conditioners import parity
from tests.harness import fairdie, judge, script

XOR = script("for line in sys.stdin: print(line.count('1') % 2)")
CLAIM = ["--source", "0.45..0.55", "--min-entropy", "0.98"]


def answered(folder, *flags):
    assert fairdie("challenge", folder, *flags).returncode == 0
    for path in folder.glob("inputs/*.txt"):
        lines = (f"{line.count('1') % 2}\n" for line in path.read_text().splitlines())
        (folder / "answers" / path.name).write_text("".join(lines))
    return folder


def test_a_file_of_claims_takes_numbers_and_lists(tmp_path):
    (tmp_path / "fairdie.toml").write_text(
        f"[claims.xor]\ncommand = {json.dumps(XOR)}\nlengths = 8\norder = 1\n"
        'source = ["0.48..0.52", 0.5]\nshannon = 0.9998\ndistance = 1e-5\n'
    )
    done = fairdie("check", "--json", "report.json", cwd=tmp_path)
    (result,) = json.loads((tmp_path / "report.json").read_text())["results"]
    assert (done.returncode, result["level"]) == (0, "bounded")
    assert [each["threshold"] for each in result["bounds"][0]["figures"]] == [
        None,
        "0.9998",
        "1e-05",
    ]


def test_assert_conforms_takes_a_threshold():
    keys = {"source": "0.45..0.55", "min_entropy": 0.98}
    assert_conforms(lambda bits: [sum(bits) % 2], lengths=2, **keys)
    with pytest.raises(AssertionError, match=r"min-entropy is 0\.862496"):
        assert_conforms(lambda bits: [sum(bits) % 2], lengths=1, **keys)


def test_a_challenge_keeps_its_threshold_and_can_be_graded_against_another(tmp_path):
    folder = answered(tmp_path / "c", "--lengths", "2-4", *CLAIM)
    assert fairdie("grade", folder).returncode == 0
    assert fairdie("grade", folder, "--min-entropy", "0.99").returncode == 1


def test_a_challenge_for_every_source_can_be_graded_on_some(tmp_path):
    folder = answered(tmp_path / "c", "--lengths", "2-4")
    assert "min-entropy at least 0.985644" in fairdie("grade", folder, *CLAIM).stdout
    (folder / "answers" / next(folder.glob("inputs/n4*.txt")).name).unlink()
    assert fairdie("grade", folder, *CLAIM).returncode == 3


def test_every_rendering_has_the_figures_and_the_caveat():
    report = report_of([judge(parity, lengths="2-4", source="0.4..0.6", shannon=0.99)])
    for render in (terminal.render, markdown.render, html.render):
        text = " ".join(render(report).split())
        assert all(each in text for each in ("0.943416", "0.998846", "likeliest", "starts afresh"))
    assert all(f"Worst case by {each}" in text for each in ("source", "length"))


def test_a_certified_figure_is_rounded_to_its_safe_side():
    assert figure_text("shannon", 0.9999999, "worse") == "0.999999"
    assert figure_text("distance", 1.0000001e-7, "worse") == "1.00001e-07"
    assert figure_text("min-entropy", 0.9000001, "better") == "0.900001"
