"""`extract` and the audit's replay, against the first release."""

import subprocess
from functools import partial

from fairdie_conformance.support.seeded import Seeded
from tests.benchmarks.timing import QUIET, ratio, release
from tests.harness import FAIRDIE


def sticky_bits(count):
    """Return bits that repeat the last one seven times in eight, as an oscillator's do."""
    bits = [0]
    for draw in Seeded("sticky").symbols(8, count - 1):
        bits.append(bits[-1] ^ (draw == 0))
    return bits


def speed_up(words):
    """Return the release's time over today's; `words` gives the flags for each side's name."""

    def run(command, side):
        subprocess.run([*command, *map(str, words(side))], check=True, **QUIET)

    return ratio(partial(run, release(), "then"), partial(run, FAIRDIE, "now"))


def extract_speed_up(folder, capture, flags):
    found = speed_up(lambda side: ["extract", capture, *flags, "-o", folder / side])
    assert (folder / "then").read_bytes() == (folder / "now").read_bytes()
    return found


def rows(folder):
    fair, sticky = folder / "fair.bin", folder / "sticky.bin"
    fair.write_bytes(bytes(Seeded("benchmark").symbols(2, 10**6)))
    flags = ["--order", 4, "--block", 4096]
    name = "a million fair bits, order 4, blocks of 4,096: against the release"
    yield f"extract, {name}", extract_speed_up(folder, fair, flags), ">=", 3
    replay = ["audit", fair, *flags, "--conditioned", folder / "then"]
    yield f"replay, {name}", speed_up(lambda side: replay), ">=", 3

    sticky.write_bytes(bytes(sticky_bits(6 * 4096)))
    found = extract_speed_up(folder, sticky, ["--order", 8, "--block", 4096])
    yield "extract, 6 blocks of 4,096 sticky bits, order 8: against the release", found, ">=", 5
