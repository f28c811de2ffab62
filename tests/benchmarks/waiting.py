"""How long a user waits."""

import subprocess

from tests.benchmarks.timing import QUIET, check, seconds
from tests.harness import FAIRDIE, VON_NEUMANN, build_peres


def rows(folder):
    yield (
        "seconds for a default check of von Neumann in Python",
        seconds(check, "--", *VON_NEUMANN),
        "<=",
        20,
    )
    peres = build_peres(folder)
    yield "seconds for a default check of the C example", seconds(check, "--", peres), "<=", 5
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
