from fractions import Fraction

import pytest
from click.testing import CliRunner

from fairdie import Model
from fairdie_conformance.cli import main
from fairdie_conformance.yields import report
from fairdie_conformance.yields.source import parse_source


def run(flags, *more):
    return CliRunner().invoke(main, ["yield", *flags.split(), *map(str, more)])


def rows(result):
    assert result.exit_code == 0, result.output
    return [line.split() for line in result.stdout.split("\n\n")[1].splitlines()[1:]]


def test_an_fvr_row_sets_the_output_beside_the_limit_and_the_cost():
    assert rows(run("--lengths 12")) == [["12", "7.7559", "0.6463", "12.0000", "4.2441", "1.7925"]]


def test_default_lengths_fit_the_model():
    assert rows(run(""))[-1][0] == "1024"
    assert [row[0] for row in rows(run("--alphabet 16 --order 1"))] == ["2", "4"]


def test_a_vfr_is_followed_until_it_has_settled():
    found = rows(run("--kind vfr --range 3"))
    assert found[0] == ["3", "3.0000", "2.50e-1"]
    assert found[-1] == ["33", "3.9412", "9.31e-10"]


def test_a_given_depth_is_the_last_row_even_if_nothing_stops():
    assert rows(run("--kind vfr --range 2^64 --depth 10")) == [["10", "10.0000", "1.00e+0"]]


def test_a_vfr_that_the_limit_cuts_short_says_so(monkeypatch):
    monkeypatch.setattr(report, "STEPS", 500)
    assert "past the limit on work" in run("--kind vfr --range 3").stdout


def test_weights_and_probabilities_spell_the_same_source():
    model = Model(2, 1)
    assert parse_source("4:1,1:4", model) == parse_source("0.2,4/5", model)
    assert parse_source("1/4", model).rows[1,] == [Fraction(3, 4), Fraction(1, 4)]


@pytest.mark.parametrize(
    ("flags", "name", "mark"),
    [("--lengths 4,8", "a.PNG", b"PNG"), ("--kind vfr --range 6", "a.svg", b"<svg")],
)
def test_the_plot_has_the_format_of_its_name(tmp_path, flags, name, mark):
    assert run(flags, "--plot", tmp_path / name).exit_code == 0
    assert mark in (tmp_path / name).read_bytes()[:400]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--source 0", "above 0"),
        ("--source 1.5", "below 1"),
        ("--source 0.3,0.7", "order 0 has 1 state"),
        ("--source half", "a number like"),
        ("--source 0.4..0.6", "numbers in place of intervals"),
        ("--alphabet 3 --source 0.5", "needs 3 weights"),
        ("--order 8", "limit of 256"),
        ("--kind plug-in", "no yield"),
        ("--kind vfr", "needs a range"),
        ("--plot a.bmp", ".png, .svg or .pdf"),
        ("--order 1 --lengths 1024", "lengths up to 8"),
        ("--order 1 --lengths 1-800", "fewer lengths"),
        ("--order 1 --kind vfr --range 2 --depth 5000", "depths up to"),
        ("--kind vfr --range 2^128 --source 0.0001", "this range takes about"),
    ],
)
def test_bad_or_oversized_requests_are_refused(flags, message):
    result = run(flags)
    assert result.exit_code == 2
    assert message in result.stderr
    assert not result.stdout
