"""The walk of a VFR's tree: its speed against the first release, and its depth."""

import json
import subprocess
from functools import partial

from tests.benchmarks.long_sweep import build
from tests.benchmarks.timing import QUIET, check, release, seconds
from tests.harness import FAIRDIE

DIE = ["--kind", "vfr", "--range", "3"]


def walk_itself(fairdie):
    words = [*fairdie, "check", *DIE, "--depth", "128", "--", *fairdie, "answer", *DIE]
    subprocess.run(words, check=True, **QUIET)


def rows(folder):
    # The release takes half a minute, so there are fewer turns than usual.
    sides = [partial(walk_itself, each) for each in (release(), FAIRDIE)]
    ratios = sorted(seconds(sides[0], runs=1) / seconds(sides[1], runs=1) for _ in range(3))
    yield "`fairdie answer` to depth 128, M = 3: the release against this", ratios[1], ">=", 4
    report, die = folder / "walk.json", build("three_sided_die", folder)
    taken = seconds(partial(check, *DIE, "--depth", 1024, "--json", report, "--", die))
    (result,) = json.loads(report.read_text())["results"]
    yield "depth to which a C subject is walked, M = 3", result["failure"]["depth"], ">=", 1024
    yield "seconds for that walk", taken, "<=", 30
