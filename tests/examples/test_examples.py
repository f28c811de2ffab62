"""The examples for users to copy are built and judged."""

import json

import pytest

from fairdie_vectors import load
from tests.harness import EXAMPLES, VON_NEUMANN, build_peres, fairdie, flat, run, tool


def result(*words):
    return json.loads(fairdie("check", "--json", "-", *words).stdout)["results"][0]


def mean_at(found, length):
    return next(round(each["achieved"], 2) for each in found["yields"] if each["length"] == length)


def test_von_neumann_in_python_passes_a_default_check():
    found = result("--", *VON_NEUMANN)
    assert (found["verdict"], found["level"], mean_at(found, 12)) == ("pass", "uniform", 3)
    assert {64, 128, 1024} <= {
        n for each in found["findings"] if each["basis"] == "sampled" for n in each["lengths"]
    }


def test_peres_in_c_is_uniform_at_order_0_only(tmp_path):
    peres = build_peres(tmp_path)
    found = result("--lengths", "1-20,256", "--samples", 100, "--", peres)
    assert (found["verdict"], found["level"], mean_at(found, 12)) == ("pass", "uniform", 6.09)

    witness = result("--order", 1, "--", peres)["findings"][0]["witness"]
    assert run("sh", "-c", witness["by_hand"]).stdout.split() == [
        witness["evidence"][0]["answer"][0]
    ]
    replayed = run("sh", "-c", witness["replay"] + " ")
    assert replayed.returncode == 1
    assert witness["bias"]["polynomial"] in flat(replayed.stdout)


@pytest.mark.parametrize(
    "family", ["e1", "e2", "unknown-state-fvr", "g2", "g2-truncated", "unknown-state-vfr"]
)
def test_javascript_gives_every_published_answer(family):
    for group in load(family)["groups"]:
        parameters = dict(group["parameters"])
        depth = parameters.pop("depth", None)
        separator = " " if parameters["alphabet"] > 10 else ""
        inputs = (case["input"].split() if separator else case["input"] for case in group["cases"])
        flags = [word for key, value in parameters.items() for word in (f"--{key}", value)]
        text = "".join(separator.join(symbols[:depth]) + "\n" for symbols in inputs)
        done = run(tool("node"), EXAMPLES / "universal.mjs", *flags, input=text)
        assert done.stdout.splitlines() == [
            "-" if case["r"] is None else f"{case['r']} {case.get('M') or case['consumed']}"
            for case in group["cases"]
        ], parameters


@pytest.mark.parametrize(
    ("claim", "extent"),
    [("--order 2 --state 01", "--lengths 6,12"), ("--kind vfr --range 3 --order 1", "--depth 7")],
)
def test_javascript_is_exact_at_the_gate(claim, extent):
    command = [tool("node"), EXAMPLES / "universal.mjs", *claim.split()]
    found = result(*claim.split(), *extent.split(), "--require", "exact", "--", *command)
    assert found["verdict"] == "pass"
    assert any(
        "published cases" in each["detail"]
        for each in found["findings"]
        if each["status"] == "holds"
    )
