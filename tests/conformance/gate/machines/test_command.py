"""Tokens as a user meets them."""

import json

import pytest

from fairdie_conformance.cli.starter import STARTERS
from fairdie_conformance.reports import html, junit, markdown, terminal
from fairdie_conformance.reports.report import report_of
from fairdie_conformance.subjects.adapter import answer_line
from fairdie_conformance.subjects.command import Command
from fairdie_conformance.subjects.lines import token_of
from tests.conformance.gate.machines.alone import proved
from tests.harness import fairdie, flat, judge, run, tool
from tests.subjects import machines
from tests.subjects.machines import with_tokens

FUNCTION = """
def extract(bits):
    pairs = zip(bits[::2], bits[1::2])
    return {"output": [a for a, b in pairs if a != b], "state": bits[len(bits) & ~1 :]}
"""
PROVED = "proved uniform at every length (3 states), if each token names the whole state"


def test_a_function_that_gives_its_state_is_proved_at_every_length_by_default(tmp_path):
    (tmp_path / "f.py").write_text(FUNCTION)
    flags = ["--python", "f.py:extract", "--samples", 48, "--max-inputs", 16, "--json", "r.json"]
    done = fairdie("check", *flags, cwd=tmp_path)
    assert done.stdout.splitlines()[-1] == f"PASS: {PROVED}"
    (result,) = json.loads((tmp_path / "r.json").read_text())["results"]
    assert (done.returncode, result["strength"]) == (0, "all lengths")
    assert result["machines"][0]["states"] == 3
    assert any(each["basis"] == "sampled" and each["lengths"] for each in result["findings"])


def test_different_states_of_a_function_get_different_tokens():
    states = ["a b", "a+b", "a%20b", "ab", ("a", "b"), "a\nb", None, "None", ""]
    lines = [answer_line({"output": [], "state": each}, False, 2) for each in states]
    assert len({token_of(each.encode()) for each in lines} - {None}) == len(states)


def test_named_lengths_need_no_proof_and_get_none():
    result = judge(with_tokens(machines.giving_up(100)), lengths="1-6")
    assert (result.verdict, result.strength, result.machines) == ("pass", "proved", [])


@pytest.mark.parametrize("language", STARTERS)
def test_each_starter_shows_a_token_that_is_proved(tmp_path, language):
    starter = STARTERS[language]
    tool({"c": "cc", "javascript": "node", "python": "python3"}[language])
    (tmp_path / starter.adapter).write_text(starter.files()[starter.adapter])
    assert run("sh", "-c", starter.build, cwd=tmp_path).returncode == 0
    result = proved(Command(starter.command, folder=str(tmp_path)))
    assert result.summary == PROVED


def test_every_rendering_shows_a_proof_and_a_hidden_state():
    sound = proved(with_tokens(machines.von_neumann()))
    hiding = proved(with_tokens(machines.von_neumann(), lambda state: "<script>"))
    report = report_of([sound, hiding])
    texts = {each: each.render(report) for each in (terminal, markdown, html)}
    for rendering, raw in (texts | {junit: junit.render(report, [0, 0])}).items():
        text = flat(raw).replace("\\", "")
        assert "every length (3 states), if each token names the whole state" in text
        assert "the token hides state" in text
        assert "Witness against uniform" not in text
        assert rendering not in (html, junit) or "@<script>" not in text
