"""Ways to measure, and the releases to measure against."""

import os
import subprocess
import sys
import time
from functools import cache
from statistics import median

import psutil

from tests.harness import FAIRDIE, ROOT

RELEASES = {"1.0": "1690f2c", "1.1": "afabfbe"}
QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}


def seconds(work, *arguments, runs=3):
    """Return the best time of some runs."""
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        work(*arguments)
        times.append(time.perf_counter() - start)
    return min(times)


def side_by_side(*works, turns=7):
    """Time several works in turns, so that a change in the machine's speed touches all alike."""
    rounds = [[seconds(work, runs=1) for work in works] for _ in range(turns)]
    return [median(times) for times in zip(*rounds, strict=True)]


def ratio(first, second):
    numerator, denominator = side_by_side(first, second)
    return numerator / denominator


def check(*words, code=0):
    assert (
        subprocess.run([*FAIRDIE, "check", *map(str, words)], check=False, **QUIET).returncode
        == code
    )


def peak_megabytes(*words):
    """Return the most memory that a check's processes held together, shared pages split."""
    gate, peak = psutil.Popen([*FAIRDIE, "check", *map(str, words)], **QUIET), 0
    # Looking costs time itself, so a long run is looked at less often.
    start = time.perf_counter()
    while gate.poll() is None:
        try:
            family = [gate, *gate.children(recursive=True)]
            peak = max(peak, sum(each.memory_full_info().pss for each in family))
        except psutil.Error:
            continue
        time.sleep(min(max((time.perf_counter() - start) / 200, 0.005), 0.2))
    assert gate.returncode == 0
    return peak / 1e6


@cache
def release(version="1.0"):
    """Return a release's command: the like of $FAIRDIE_RELEASE_1_1, or one installed from git."""
    if given := os.environ.get(f"FAIRDIE_RELEASE_{version.replace('.', '_')}"):
        return [given]
    home = ROOT / ".tox" / f"release-{RELEASES[version]}"
    if not (home / "bin" / "fairdie").exists():
        subprocess.run([sys.executable, "-m", "venv", home], check=True)
        source = f"git+{ROOT.as_uri()}@{RELEASES[version]}"
        subprocess.run([home / "bin" / "pip", "install", "--quiet", source], check=True)
    return [str(home / "bin" / "fairdie")]
