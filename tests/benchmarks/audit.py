"""The audit of a source, with nothing to replay."""

import subprocess
from functools import partial

from tests.benchmarks.timing import QUIET, release, side_by_side
from tests.conformance.audit.sources import sticky
from tests.harness import FAIRDIE


def audit(program, capture):
    words = [*program, "audit", capture, "--order", "4", "--block", "256"]
    subprocess.run(words, check=True, **QUIET)


def rows(folder):
    million, ten_million = folder / "million.bin", folder / "ten-million.bin"
    sticky(0.16, 10**6).tofile(million)
    sticky(0.16, 10**7).tofile(ten_million)
    runs = ((release(), million), (FAIRDIE, million), (FAIRDIE, ten_million))
    before, now, longer = side_by_side(*(partial(audit, *each) for each in runs))
    yield "audit of 10^6 bits at order 4: speed against the first release", before / now, ">=", 4
    yield "audit at order 4: 10^7 bits against 10^6", longer / now, "<=", 12
