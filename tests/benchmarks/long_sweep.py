"""The memory of a long sweep. `tox -e long-sweep [-- LENGTH]` runs all 2^32 inputs of 32 bits."""

import resource
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil

from tests.benchmarks.timing import QUIET
from tests.harness import FAIRDIE

MOST_MEGABYTES = 1500


def build(name, folder):
    """Build one of the C subjects that lie beside this file."""
    program = folder / name
    subprocess.run(["cc", "-O2", "-o", program, Path(__file__).with_name(f"{name}.c")], check=True)
    return program


def largest_process(program, length, **streams):
    """Prove a subject optimal at one length; return the most megabytes that any process held."""
    flags = ["--lengths", length, "--max-inputs", "2^32", "--require", "optimal", "--proved"]
    words = [*FAIRDIE, "check", *flags, "--timeout", 3600, "--", program]
    gate, peak = psutil.Popen(list(map(str, words)), **streams), 0
    while gate.poll() is None:
        with suppress(psutil.Error):
            family = [gate, *gate.children(recursive=True)]
            peak = max(peak, *(each.memory_info().rss for each in family))
        time.sleep(0.25)
    assert gate.returncode == 0
    return peak / 1e6


def rows(folder):
    """Keeping the answers of the largest class of 28 bits would take some 800 MB."""
    peak = largest_process(build("table_elias", folder), 28, **QUIET)
    yield "MB of the largest process at n = 28", peak, "<=", 250


def main(length=32):
    with TemporaryDirectory() as folder:
        program, start = build("table_elias", Path(folder)), time.perf_counter()
        sampled = largest_process(program, length)
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    # The kernel's own high-water mark, in KiB on Linux, sees a peak between two samples.
    peak = max(sampled, usage.ru_maxrss * 1024 / 1e6 if sys.platform == "linux" else 0)
    print(f"wall time       {time.perf_counter() - start:,.0f} s")
    print(f"processor time  {usage.ru_utime + usage.ru_stime:,.0f} s")
    print(f"largest process {peak:,.0f} MB (at most {MOST_MEGABYTES:,})")
    return peak > MOST_MEGABYTES


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
