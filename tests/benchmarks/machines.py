"""The two largest known machines, proved at every length from their tokens."""

import sys
import time

from tests.benchmarks.timing import peak_megabytes
from tests.harness import ROOT

FILTER = [sys.executable, "-S", ROOT / "tests" / "subjects" / "machines.py"]
LARGEST = {
    "Peres's held tree of 7 cells (15,975 states)": ["--", *FILTER, "peres", 7, 1],
    "Blum's extractor at order 3 (54,846 states)": ["--order", 3, "--", *FILTER, "blum", 3],
}


def rows(folder):
    for name, words in LARGEST.items():
        start = time.perf_counter()
        peak = peak_megabytes("--lengths", "all", *words)
        yield f"{name}, every length, s", time.perf_counter() - start, "<=", 120
        yield f"{name}, every length, MB", peak, "<=", 2000
