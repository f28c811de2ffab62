"""Claims from flags and from configuration files."""

import json
import sys

import pytest

from fairdie import Model
from fairdie_conformance.claims.config import find_config
from fairdie_conformance.claims.parsing import parse_claim
from fairdie_conformance.jobs.job import load_jobs
from fairdie_conformance.support.errors import InputError
from tests.harness import VON_NEUMANN, fairdie, run, tool


def test_spellings():
    claim = parse_claim(
        {"alphabet": "0x100", "order": 2, "state": "255, 7", "lengths": "3,1-2, 2^4"}
    )
    assert (claim.model, claim.lengths) == (Model(256, 2, [255, 7]), (1, 2, 3, 16))
    assert parse_claim({"kind": "vfr", "range": "2^127 - 1"}).range == 2**127 - 1
    assert parse_claim({"order": 2, "state": [1, 0], "target": [1, 3]}).keys()["state"] == "10"


@pytest.mark.parametrize(
    "keys",
    [
        {},
        {"alphabet": 300, "order": 2, "state": "1 299", "target": "1,3,2^70", "lengths": "1-4,9"},
        {"kind": "vfr", "range": "2^128", "depth": 200, "order": 1, "state": "unknown"},
        {"kind": "plug-in", "beta": "0.25", "order": 2, "ordering": "colex", "require": "exact"},
        {"kind": "plug-in", "alphabet": 65536},
    ],
)
def test_a_claim_survives_being_spelled(keys):
    assert parse_claim(parse_claim(keys).keys()) == parse_claim(keys)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"kind": "fvt"}, "did you mean 'fvr'"),
        ({"require": "optimum"}, "did you mean 'optimal'"),
        ({"kind": "plug-in", "require": "uniform"}, "never uniform"),
        ({"kind": "plug-in", "order": 1, "state": "1"}, "all-zero past"),
        ({"kind": "plug-in", "beta": "0"}, "above 0"),
        ({"kind": "plug-in", "beta": "1/0"}, "a number like"),
        ({"kind": "vfr"}, "needs a range"),
        ({"kind": "vfr", "range": 1}, "at least 2"),
        ({"kind": "vfr", "range": "9^99999999999"}, "past the limit"),
        ({"kind": "vfr", "range": 3, "lengths": 4}, "does not apply"),
        ({"range": 3}, "does not apply to kind fvr"),
        ({"alphabet": "two"}, "whole number"),
        ({"alphabet": 65537}, "past the limit of 65536"),
        ({"order": 33}, "past the limit of 32"),
        ({"alphabet": 256, "order": 7}, "past the limit"),
        ({"order": 2, "state": "0"}, "the order is 2"),
        ({"order": 1, "state": "2"}, "symbols from 0 to 1"),
        ({"target": "2,4"}, "must hold 1"),
        ({"target": "pow1"}, "at least 2"),
        ({"target": "pw2"}, "did you mean 'pow2'"),
        ({"lengths": "9-3"}, "backwards"),
        ({"lengths": "0-3"}, "at least 1"),
        ({"lengths": ""}, "a list like"),
        ({"lengths": "1-99999999999"}, "past the limit of 131072"),
        ({"kind": "twice-universal", "lengths": 19}, "past the limit of 18"),
    ],
)
def test_bad_claims_are_explained(keys, message):
    with pytest.raises(InputError, match=message):
        parse_claim(keys)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[claims.a]\ncommand='x'\nordr=1", "claim 'a': unknown key 'ordr'; did you mean 'order'"),
        ("[claims.a]\ncommand='x'\nordering='collex'", "did you mean 'colex'"),
        ("[claims.a]\ncommand='x'\norder=true", "order must be a whole number"),
        ("[claims.a]\ncommand='x'\ntimeout=0", "above 0"),
        ("[claims.a]\ncommand=[1]", "list of strings"),
        ("[claims.a]\norder=1", "name one implementation"),
        ("[claim.a]\ncommand='x'", "did you mean 'claims'"),
        ("order=1\n[claims.a]\ncommand='x'", "belongs in a claim"),
        ("[claims]\ncommand='x'", "a claim is a table"),
        ("version=2\n[claims.a]\ncommand='x'", "reads version 1"),
        ("", "no claims"),
        ("[claims.a", "not valid TOML"),
    ],
)
def test_bad_configurations_are_explained(tmp_path, text, message):
    (tmp_path / "fairdie.toml").write_text(text)
    with pytest.raises(InputError, match=message):
        load_jobs(tmp_path / "fairdie.toml", {})


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_pyproject_is_found_from_a_folder_below(tmp_path, encoding):
    text = "[tool.fairdie.claims.a]\r\ncommand = 'x \"y z\"'\r\n"
    text += "[tool.fairdie.claims.b]\r\npython = 'm:f'"
    (tmp_path / "pyproject.toml").write_bytes(text.encode(encoding))
    (tmp_path / "src").mkdir()
    first, second = load_jobs(find_config(tmp_path / "src"), {"seed": "5", "order": None})
    assert (first.subject.argv, first.subject.folder) == (("x", "y z"), str(tmp_path))
    assert (second.subject.function, second.settings.seed) == ("m:f", 5)
    assert first.settings.false_alarm + second.settings.false_alarm <= 1e-9


def test_a_bare_check_runs_every_claim_and_exits_with_the_worst(tmp_path):
    claims = {"good": (VON_NEUMANN, 0), "crashing": (["false"], 0), "bad": (VON_NEUMANN, 1)}
    (tmp_path / "fairdie.toml").write_text(
        "".join(
            f"[claims.{name}]\ncommand={json.dumps(argv)}\norder={order}\nlengths=[2, 3]\n"
            for name, (argv, order) in claims.items()
        )
    )
    done = fairdie("check", "--json", "-", cwd=tmp_path)
    verdicts = [each["verdict"] for each in json.loads(done.stdout)["results"]]
    assert (done.returncode, verdicts) == (1, ["pass", "undecided", "refuted"])
    assert fairdie("check", "--claim", "good", "--claim", "crashing", cwd=tmp_path).returncode == 3
    assert "did you mean 'good'" in fairdie("check", "--claim", "god", cwd=tmp_path).stderr


@pytest.mark.parametrize("language", ["python", "c", "javascript"])
def test_init_writes_something_that_passes_and_overwrites_nothing(tmp_path, language):
    tool({"python": "python3", "c": "cc", "javascript": "node"}[language])
    steps = fairdie("init", "--language", language, cwd=tmp_path).stdout.rpartition("there: ")[2]
    assert run("sh", "-c", f"{steps.strip()} --lengths 5", cwd=tmp_path).returncode == 0
    (tmp_path / "fairdie.toml").write_text("mine")
    assert fairdie("init", cwd=tmp_path).returncode == 2
    assert (tmp_path / "fairdie.toml").read_text() == "mine"


def test_help_and_the_pytest_plugin_import_no_heavy_library():
    probe = (
        "import sys, fairdie_conformance.pytest_plugin\n"
        "assert not {'click', 'fairdie'} & set(sys.modules)\n"
        "from fairdie_conformance.cli import main\n"
        "main(['--help'], standalone_mode=False)\n"
        "print(*sys.modules)"
    )
    words = set(run(sys.executable, "-c", probe).stdout.split())
    heavy = {
        "numpy",
        "sympy",
        "networkx",
        "matplotlib",
        "gmpy2",
        "rich",
        "jinja2",
        "msgspec",
        "dask",
    }
    assert {"audit", "prove", "fairdie_conformance.cli.audit"} <= words
    assert not heavy & words


def test_a_replay_works_from_the_folder_where_it_was_printed(tmp_path):
    fairdie("init", tmp_path)
    (tmp_path / "below").mkdir()
    done = fairdie("check", "--order", 1, "--timeout", 500, "--json", "-", cwd=tmp_path / "below")
    witness = json.loads(done.stdout)["results"][0]["findings"][0]["witness"]
    assert "--timeout 500 " in witness["replay"]
    assert run("sh", "-c", witness["replay"], cwd=tmp_path / "below").returncode == 1
    assert run("sh", "-c", witness["by_hand"], cwd=tmp_path / "below").stdout == "1 @None\n"
