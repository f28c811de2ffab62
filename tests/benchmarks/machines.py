"""The two largest known machines, proved at every length from their tokens."""

import subprocess
import sys
from functools import partial

from tests.benchmarks.timing import QUIET, peak_megabytes, release, side_by_side
from tests.harness import FAIRDIE, ROOT

FILTER = [sys.executable, "-S", ROOT / "tests" / "subjects" / "machines.py"]
LARGEST = {
    "Peres's held tree of 7 cells (15,975 states)": ["--", *FILTER, "peres", 7, 1],
    "Blum's extractor at order 3 (54,846 states)": ["--order", 3, "--", *FILTER, "blum", 3],
}


def prove(fairdie, words):
    subprocess.run([*fairdie, "check", "--lengths", "all", *map(str, words)], check=True, **QUIET)


def rows(folder):
    for name, words in LARGEST.items():
        # The release takes most of a minute, so there are fewer turns than usual.
        sides = [partial(prove, each, words) for each in (release("1.1"), FAIRDIE)]
        before, now = side_by_side(*sides, turns=3)
        yield f"{name}: release 1.1 against this", before / now, ">=", 2
        yield f"{name}, every length, s", now, "<=", 120
        yield f"{name}, every length, MB", peak_megabytes("--lengths", "all", *words), "<=", 2000
