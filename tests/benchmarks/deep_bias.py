"""Machines whose bias begins thousands of symbols deep, from the command to the witness."""

import sys
from functools import partial

from tests.benchmarks.timing import check, seconds
from tests.harness import ROOT

DESIGN = ["--rtl", ROOT / "tests" / "subjects" / "circuits" / "deep.v"]
FILTER = ["--", sys.executable, "-S", "-m", "tests.subjects.deep_machines"]


def design(fault, limit, width):
    values = {"FAULT": fault, "LIMIT": limit, "WIDTH": width}
    return [*DESIGN, *(f"--parameter={name}={value}" for name, value in values.items())]


DEEP = {
    "Verilog, a time-out of 600 pairs behind 4 bits": design(0, 600, 4),
    "Verilog, a time-out of 100 pairs behind 8 bits": design(0, 100, 8),
    "Verilog, a bit forced after 600 equal pairs": design(1, 600, 4),
    "Verilog, a bit forced in each 256th word": design(2, 256, 4),
    "Verilog, a 1 dropped after 2,000 idle clocks": design(3, 2000, 1),
    "tokens, a bit forced after 1,500 equal pairs": [*FILTER, "after_quiet", 1500],
    "tokens, a time-out at order 1": ["--order", 1, *FILTER, "blum_time_out", 1000],
    "tokens, each 1,024th bit repeated": [*FILTER, "repeating", 1024],
}


def rows(folder):
    for name, words in DEEP.items():
        yield f"{name}: seconds", seconds(partial(check, *words, code=1), runs=1), "<=", 20
