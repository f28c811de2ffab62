"""The speed and memory of the exhaustive check."""

import subprocess
from functools import partial
from itertools import product
from pathlib import Path

from tests.benchmarks.timing import QUIET, check, peak_megabytes, seconds, side_by_side
from tests.harness import EXAMPLES, build_peres


def build_per_state(folder):
    """Build the C example for order 1: Peres on each state's exits, less the tied last ones.

    The example itself is refuted at order 1 in the first shard, so only this variant makes the gate
    do all of its work there.
    """
    source = (Path(__file__).with_name("per_state.c"), "-I", EXAMPLES)
    subprocess.run(["cc", "-O2", "-o", folder / "per_state", *source], check=True)
    return folder / "per_state"


def rows(folder):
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
        ("order 0", ["--", peres], 0, 1.7),
        ("order 0, with a JSON report", ["--json", folder / "report.json", "--", peres], 0, 3),
        ("order 1, refuted", ["--order", 1, "--", peres], 1, 3),
        ("order 1, per state", ["--order", 1, "--", per_state], 0, 3),
    ]
    for name, words, code, most in runs:
        gated = partial(check, "--lengths", 22, *words, code=code)
        gate, bare = side_by_side(gated, partial(alone, words[-1]), turns=31)
        yield f"n = 22, {name}: against one process per input", per_input * 2**22 / gate, ">=", 1000
        yield f"n = 22, {name}: against the example alone", gate / bare, "<=", most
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
