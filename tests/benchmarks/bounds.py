"""What a certified bound costs, beside asking the subject for every input."""

import json
import sys
import time

from fairdie_conformance.claims.thresholds import flaw_of
from tests.benchmarks.timing import check, seconds
from tests.harness import fairdie

# 16 bits to 8, by a hash. Output 0 is made likelier where the exits of the states are mixed, so
# the worst of the sources lies inside the box.
LOPSIDED_HASH = """
import hashlib, sys
for line in sys.stdin:
    past = "00" + line.strip()
    exits = {}
    for at in range(len(past) - 2):
        exits.setdefault(past[at : at + 2], []).append(past[at + 2])
    mixed = sum(len(set(each[:2])) == 2 for each in exits.values())
    print(format(0 if mixed >= 3 else hashlib.sha256(line.encode()).digest()[0], "08b"))
"""
CLAIM = ["--order", 2, "--source", "0.35..0.7", "--lengths", 16]
SUBJECT = ["--", sys.executable, "-S", "-c", LOPSIDED_HASH]


def attained(folder, measure, threshold):
    """Check a threshold; return the verdict, and the worst figures that any source gave."""
    report = folder / "bounds.json"
    fairdie("check", *CLAIM, f"--{measure}", threshold, "--json", report, *SUBJECT)
    (result,) = json.loads(report.read_text())["results"]
    figures = result["bounds"][0]["figures"]
    return result["verdict"], {each["measure"]: each["attained"] for each in figures}


def rows(folder):
    plain = seconds(lambda: check("--order", 2, "--lengths", 16, *SUBJECT, code=1), runs=1)
    for measure, figure in attained(folder, "distance", 2)[1].items():
        verdict = "refuted"
        # A refutation shows a worse source, so go on until a threshold beside it holds.
        while verdict == "refuted":
            close = f"{flaw_of(measure, flaw_of(measure, figure) + 1e-5):.9f}"
            start = time.perf_counter()
            verdict, figures = attained(folder, measure, close)
            taken, figure = time.perf_counter() - start, figures[measure]
        assert verdict == "pass"
        name = f"{measure} within 1e-5, 16 bits to 8, 4 parameters, over a plain check"
        yield name, taken / plain, "<=", 30
