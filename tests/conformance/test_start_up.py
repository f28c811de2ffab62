"""A check does no work that its output does not show."""

import json
import sys

from tests.harness import VON_NEUMANN, fairdie, run

LISTING_MODULES = """
import atexit, sys
from fairdie_conformance.cli import main
atexit.register(lambda: print(*sys.modules, file=sys.stderr))
main(sys.argv[1:])
"""
SLOW_TO_LOAD = {"distributed", "gmpy2", "importlib.metadata", "jinja2", "rich", "scipy", "sympy"}


def test_a_pass_at_listed_lengths_loads_no_slow_library_but_numpy():
    words = ["check", "--jobs", 1, "--lengths", 8, "--", *VON_NEUMANN]
    done = run(sys.executable, "-c", LISTING_MODULES, *words)
    assert done.returncode == 0
    assert set(done.stderr.split()) & {"numpy", *SLOW_TO_LOAD} == {"numpy"}


def test_the_adapter_loads_neither_claims_nor_numpy():
    listing = "import sys, fairdie_conformance.subjects.adapter; print(*sys.modules)"
    loaded = set(run(sys.executable, "-c", listing).stdout.split())
    assert "fairdie" in loaded
    assert not loaded & {"fairdie_conformance.claims", "numpy", *SLOW_TO_LOAD}


def test_asking_for_a_file_adds_digests_to_it_and_changes_nothing_printed(tmp_path):
    def checked(*flags):
        return fairdie("check", *flags, "--", *VON_NEUMANN, cwd=tmp_path).stdout

    for order in (0, 1):
        flags = ["--lengths", 6, "--order", order]
        assert checked(*flags) == checked(*flags, "--json", f"{order}.json")
    first, second = (
        json.loads((tmp_path / f"{order}.json").read_text())["results"][0]["sha256"]
        for order in (0, 1)
    )
    assert first["inputs"] != second["inputs"]
    assert first["answers"] != second["answers"]
    assert first["vectors"] == second["vectors"]
