"""How soon a subject whose tokens are past the limits is told so, with all the ordinary checks."""

import os
import sys

from tests.benchmarks.timing import check

VON_NEUMANN = """
import sys
for line in sys.stdin:
    bits = line.strip()
    output = "".join(a for a, b in zip(bits[::2], bits[1::2]) if a != b)
    whole = len(output) // {width} * {width}
    print(output[:whole] or "-", f"@{{bits[len(bits) & ~1:]}}.{{output[whole:]}}.{{{more}}}")
"""
THRESHOLD = ["--lengths", 64, "--source", "0.4..0.6", "--min-entropy", 0.9]
CASES = {
    "too many states: a 32-bit packer": (32, 0, []),
    "too many states: the same, under a threshold at length 64": (32, 0, THRESHOLD),
    "too many states: a 17-bit packer, half as many again as the limit": (17, 0, []),
    "too deep: a token that counts samples": (1, "len(bits)", []),
    "too deep: the same, with an 8-bit packer": (8, "len(bits)", []),
}


def rows(folder):
    for name, (width, more, flags) in CASES.items():
        command = [sys.executable, "-S", "-c", VON_NEUMANN.format(width=width, more=more)]
        start = sum(os.times()[:4])
        check(*flags, "--jobs", 1, "--", *command, code=3)
        yield f"{name}, processor s", sum(os.times()[:4]) - start, "<=", 10
