"""The gate at default flags on the whole population. Run with `tox -e population`.

An argument, `faulty` or `sound`, runs only that half.
"""

import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

from fairdie_conformance.claims.parsing import parse_claim
from fairdie_conformance.claims.settings import Settings
from fairdie_conformance.jobs.checking import check_claim
from fairdie_conformance.subjects.command import Command
from fairdie_conformance.support.workers import Workers
from tests.population import devices
from tests.population.counting import is_even

SEEDS = 20
LEAST_REFUTED = 0.95


def checked(program, device, settings=None):
    subject = Command((str(program), *device.arguments), timeout=600)
    return check_claim(parse_claim(device.claim), subject, settings or Settings(), Workers())


def proved_scope_is_true(program, device, result):
    """Count again, without the gate, at each length that a pass calls proved on all inputs."""
    whole = [each for each in result.findings if each.basis == "proved" and each.status == "holds"]
    lengths = whole[0].lengths if result.strength == "proved" else []
    return all(is_even(program, device, length) for length in lengths if length <= 20)


def measure_faulty(pool, program):
    population, escaped, fine = devices.faulty(), Counter(), True
    runs = [pool.submit(checked, program, each) for each in population]
    for device, run in zip(population, runs, strict=True):
        if (result := run.result()).verdict != "refuted":
            escaped[device.slip] += 1
            honest = result.verdict == "pass" and proved_scope_is_true(program, device, result)
            fine &= honest
            print(
                f"{device}: {result.verdict}: {result.summary}{'' if honest else ': WRONG'}",
                flush=True,
            )
    refuted = len(population) - escaped.total()
    print(f"{refuted} of {len(population)} faulty devices refuted; escaped: {dict(escaped)}")
    return fine and refuted >= LEAST_REFUTED * len(population)


def measure_sound(pool, program):
    cases = [(device, seed) for seed in range(SEEDS) for device in devices.sound()]
    runs, passed = [pool.submit(checked, program, each, Settings(seed)) for each, seed in cases], 0
    for (device, seed), run in zip(cases, runs, strict=True):
        if (result := run.result()).verdict == "pass":
            passed += 1
        else:
            print(f"{device}, seed {seed}: {result.verdict}: {result.summary}", flush=True)
    print(f"{passed} of {len(cases)} runs of {len(devices.sound())} sound devices passed")
    return passed == len(cases)


def main():
    halves = {"faulty": measure_faulty, "sound": measure_sound}
    with TemporaryDirectory() as folder, ProcessPoolExecutor() as pool:
        program = devices.build(Path(folder))
        met = [halves[name](pool, program) for name in sys.argv[1:] or halves]
    return not all(met)


if __name__ == "__main__":
    sys.exit(main())
