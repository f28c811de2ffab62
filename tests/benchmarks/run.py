"""The speed and memory targets, each a ratio within one run. Run with `tox -e benchmarks`."""

import subprocess
import sys
import time
from functools import partial
from itertools import product
from math import comb
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import psutil

import fairdie
from fairdie import Model, Target
from fairdie_conformance.arithmetic import fast
from fairdie_conformance.support.seeded import Seeded
from tests.harness import EXAMPLES, FAIRDIE, VON_NEUMANN, build_peres

QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}


def seconds(work, *arguments, runs=3):
    """Return the best time of some runs."""
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        work(*arguments)
        times.append(time.perf_counter() - start)
    return min(times)


def side_by_side(*works):
    """Time several works in turns, so that a change in the machine's speed touches all alike."""
    rounds = [[seconds(work, runs=1) for work in works] for _ in range(7)]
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
    while gate.poll() is None:
        try:
            family = [gate, *gate.children(recursive=True)]
            peak = max(peak, sum(each.memory_full_info().pss for each in family))
        except psutil.Error:
            continue
        time.sleep(0.005)
    assert gate.returncode == 0
    return peak / 1e6


def build_per_state(folder):
    """Build the C example for order 1: Peres on each state's exits, less the tied last ones.

    The example itself is refuted at order 1 in the first shard, so only this variant makes the gate
    do all of its work there.
    """
    source = (Path(__file__).with_name("per_state.c"), "-I", EXAMPLES)
    subprocess.run(["cc", "-O2", "-o", folder / "per_state", *source], check=True)
    return folder / "per_state"


def gate_rows(folder):
    peres = build_peres(folder)
    per_state, inputs = build_per_state(folder), folder / "inputs"
    inputs.write_text("".join("".join(bits) + "\n" for bits in product("01", repeat=22)))

    def alone(program):
        with inputs.open() as file:
            subprocess.run([program], stdin=file, check=True, **QUIET)

    def one_process_each():
        for _ in range(500):
            subprocess.run([peres], input=b"01" * 11 + b"\n", capture_output=True, check=True)

    per_input = seconds(one_process_each) / 500
    runs = [
        ("order 0", 0, peres, 0),
        ("order 1, refuted", 1, peres, 1),
        ("order 1, per state", 1, per_state, 0),
    ]
    for name, order, program, code in runs:
        gated = partial(check, "--lengths", 22, "--order", order, "--", program, code=code)
        gate, bare = side_by_side(gated, partial(alone, program))
        yield f"n = 22, {name}: against one process per input", per_input * 2**22 / gate, ">=", 1000
        yield f"n = 22, {name}: against the example alone", gate / bare, "<=", 3
    for order, program in ((0, peres), (1, per_state)):
        small, large = (
            peak_megabytes("--lengths", n, "--order", order, "--", program) for n in (20, 24)
        )
        yield f"order {order}: MB at n = 24", large, "<=", 500
        yield (
            f"order {order}: memory at n = 24 against n = 20, 16 times the inputs",
            large / small,
            "<=",
            4,
        )


def usual_rank(bits):
    left, ones, rank = len(bits), sum(bits), 0
    size = comb(left, ones)
    for bit in bits:
        with_zero = size * (left - ones) // left
        rank, size = (rank + with_zero, size - with_zero) if bit else (rank, with_zero)
        left, ones = left - 1, ones - bit
    return rank


def arithmetic_rows():
    million = Seeded("benchmark").symbols(2, 10**6)
    bits, block = million[:131_072], million[:4096]
    assert usual_rank(bits) == fast.rank(bits, Model())
    memoryless = partial(fast.rank, bits, Model())
    yield (
        "rank, n = 131,072: against the usual loop",
        ratio(partial(usual_rank, bits), memoryless),
        ">=",
        10,
    )
    sizes = (partial(fast.rank, million[:n], Model()) for n in (10**6, 10**5))
    yield "rank: n = 10^6 against 10^5", ratio(*sizes), "<=", 25
    with_memory = partial(fast.rank, bits, Model(2, 1))
    yield "rank, n = 131,072: order 1 against order 0", ratio(with_memory, memoryless), "<=", 3
    engines = (partial(each.e2, block, Model(2, 4), Target()) for each in (fairdie, fast))
    yield "E2, order 4, n = 4096: against the slim reference", ratio(*engines), ">=", 30
    engines = (partial(each.g2, block, Model(2, 1), 2**256) for each in (fairdie, fast))
    yield "G2, order 1, M = 2^256: against the slim reference", ratio(*engines), ">=", 5


def waiting_rows():
    yield (
        "seconds for a default check of von Neumann in Python",
        seconds(check, "--", *VON_NEUMANN),
        "<=",
        5,
    )
    yield (
        "seconds for the demo",
        seconds(lambda: subprocess.run([*FAIRDIE, "demo"], check=True, **QUIET)),
        "<=",
        15,
    )
    claim = ["--kind", "vfr", "--range", 3]
    yield (
        "seconds to walk `fairdie answer` to depth 128, M = 3",
        seconds(check, *claim, "--depth", 128, "--", *FAIRDIE, "answer", *claim),
        "<=",
        30,
    )


def main():
    missed = 0
    with TemporaryDirectory() as folder:
        for rows in (arithmetic_rows(), gate_rows(Path(folder)), waiting_rows()):
            for name, value, side, target in rows:
                met = value >= target if side == ">=" else value <= target
                missed += not met
                print(
                    f"{name:<72}{value:>9,.1f}  {side} {target:<5} {'met' if met else 'MISSED'}",
                    flush=True,
                )
    return missed > 0


if __name__ == "__main__":
    sys.exit(main())
