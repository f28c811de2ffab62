"""How long the stream of a conditioner that is never cleared takes to decide."""

import sys
from functools import partial

from tests.benchmarks.timing import check, seconds

# All 8 bits of the register are the word, after each 32 samples.
FREE_CRC = """
import sys
for line in sys.stdin:
    register, count, words = 0, 0, []
    for bit in line.strip():
        register = (register << 1 & 255) ^ (0x1D if register >> 7 != int(bit) else 0)
        count = (count + 1) % 32
        if not count:
            words.append(format(register, "08b"))
    print("".join(words) or "-", f"@{count}.{register}")
"""
CLAIM = ["--order", 2, "--source", "0.28..0.32,0.48..0.52,0.43..0.47,0.68..0.72"]


def rows(folder):
    words = [*CLAIM, "--min-entropy", 0.98, "--", sys.executable, "-S", "-c", FREE_CRC]
    taken = seconds(partial(check, *words), runs=1)
    yield "a free-running CRC-8 on an order-2 box: seconds", taken, "<=", 30
