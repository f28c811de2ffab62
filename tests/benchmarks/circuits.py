"""A design from its file to a proof, start-up included."""

from tests.benchmarks.timing import check, seconds
from tests.harness import EXAMPLES


def rows(folder):
    design = ["--rtl", EXAMPLES / "debias.v"]
    bits = seconds(check, *design, "--parameter", "WIDTH=1")
    yield "von Neumann in Verilog, four timings: seconds", bits, "<=", 5
    yield "the same, released in bytes: seconds", seconds(check, *design), "<=", 5
