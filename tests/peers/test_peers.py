"""Extractors from public packages, judged as black boxes. Run with `tox -e peers`.

The expected figures come from a separate brute force.
"""

import json
import sys

import pytest

from tests.harness import fairdie, run, tool

NODE_ADAPTER = """
const { vonNeumannsExtractor } = require("randomness-extractors");
require("readline").createInterface({ input: process.stdin }).on("line", (line) => {
  console.log([...vonNeumannsExtractor([[...line].map(Number)])].join(""));
});
"""
PYTHON_ADAPTER = """
import sys, numpy
from randeval.extractors import *
extractor = {}
for line in sys.stdin:
    print(*extractor.extract(numpy.array(list(line.strip()), numpy.uint8)), sep="")
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("peers")
    done = run(
        tool("npm"), "install", "--prefix", path, "--ignore-scripts", "randomness-extractors@1.0.0"
    )
    assert done.returncode == 0, done.stderr
    (path / "adapter.js").write_text(NODE_ADAPTER)
    return path


def judged(folder, name, *flags):
    command = (
        ["node", "adapter.js"]
        if name == "npm"
        else [sys.executable, "-c", PYTHON_ADAPTER.format(name)]
    )
    done = fairdie("check", *flags, "--json", "-", "--", *command, cwd=folder)
    result = json.loads(done.stdout)["results"][0]
    print(f"\n{name} {' '.join(flags)}", done.stderr[done.stderr.index("\nFindings") :])
    return result


@pytest.mark.parametrize(
    ("name", "mean"),
    [
        ("npm", 3.00),
        ("PeresExtractor()", 5.00),
        ("AMLSExtractor()", 6.09),
        ("EliasExtractor(0.3)", None),
    ],
)
def test_uniform_at_order_0_and_not_optimal(folder, name, mean):
    result = judged(folder, name, "--lengths", "1-12")
    assert (result["verdict"], result["level"]) == ("pass", "uniform")
    assert mean in (None, round(result["yields"][-1]["achieved"], 2))


def test_von_neumann_is_refuted_at_order_1(folder):
    result = judged(folder, "npm", "--order", "1")
    assert result["verdict"] == "refuted"
    assert result["findings"][0]["witness"]["bias"]["value"] != "0"
