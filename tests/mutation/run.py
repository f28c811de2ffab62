"""Mutation testing of the reference. Run with `tox -e mutants`.

mutmut wants its sources under `src/`, so it works on a copy, in the folder given as the argument.
The run fails if a mutant survives that equivalent.toml does not explain.
"""

import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

from tests.harness import ROOT

# The larger brute-force cases are left out: a mutant that loops would be given time in proportion.
SETTINGS = """
[tool.mutmut]
source_paths = ["src/fairdie"]
timeout_multiplier = 1.5
timeout_constant = 4.0
pytest_add_cli_args_test_selection = [
    "tests/reference",
    "-k",
    "not (slimness or distances or 12_ or (brute_force and (4- or 3-1 or 3-2 or 3-3 or 2-3)))",
]
"""
NO_SHRINKING = """
settings.register_profile("mutation", settings.default, phases=["generate"], max_examples=30)
settings.load_profile("mutation")
"""


def main(folder):
    shutil.copytree(ROOT / "reference" / "fairdie", folder / "src" / "fairdie", dirs_exist_ok=True)
    shutil.copytree(ROOT / "tests", folder / "tests", dirs_exist_ok=True)
    (folder / "pyproject.toml").write_text(SETTINGS)
    with (folder / "tests" / "conftest.py").open("a") as conftest:
        conftest.write(NO_SHRINKING)

    def mutmut(*words):
        command = [sys.executable, "-m", "mutmut", *words]
        return subprocess.run(
            command, cwd=folder, check=True, capture_output=True, text=True
        ).stdout

    mutmut("run")
    fates = dict(
        line.strip().split(": ")
        for line in mutmut("results", "--all", "true").splitlines()
        if ": " in line
    )
    equivalent = tomllib.loads(Path(__file__).with_name("equivalent.toml").read_text())
    explained = {line for entry in equivalent.values() for line in entry["lines"]}
    survivors = [name for name, fate in fates.items() if fate not in ("killed", "timeout")]
    unexplained = 0
    for name in survivors:
        diff = mutmut("show", name).splitlines()
        change = " ".join(
            line[1:].strip() for line in diff if line[:1] == "+" and line[:3] != "+++"
        )
        if change not in explained:
            unexplained += 1
            print(f"{name} ({fates[name]}): {change}", flush=True)
    print(f"{len(fates)} mutants, {len(survivors)} survive, {unexplained} of those unexplained")
    return unexplained > 0 or not fates


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
