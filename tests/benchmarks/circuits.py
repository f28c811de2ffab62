"""A design from its file to a proof, start-up included."""

from functools import partial

from tests.benchmarks.timing import check, seconds
from tests.harness import EXAMPLES
from tests.subjects.circuits import FOLDER


def rows(folder):
    design = ["--rtl", EXAMPLES / "debias.v"]
    bits = seconds(check, *design, "--parameter", "WIDTH=1")
    yield "von Neumann in Verilog, four timings: seconds", bits, "<=", 5
    yield "the same, released in bytes: seconds", seconds(check, *design), "<=", 5
    too_many = seconds(partial(check, code=3), *design, "--parameter", "WIDTH=32")
    yield "the same in words of 32 bits, to too many states: seconds", too_many, "<=", 10
    for name, simulator in (("simulated.v", "Icarus Verilog"), ("simulated.vhd", "GHDL")):
        tied = seconds(check, "--rtl", FOLDER / name, "--top", "watchful")
        yield f"with a health test, every transition run in {simulator}: seconds", tied, "<=", 5
