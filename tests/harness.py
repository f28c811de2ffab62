"""Ways to run the product in tests."""

import os
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest

from fairdie_conformance.claims.parsing import parse_claim
from fairdie_conformance.claims.settings import Settings
from fairdie_conformance.jobs.checking import check_claim
from fairdie_conformance.subjects.adapter import answer_line
from fairdie_conformance.subjects.batch_text import parse_answers
from fairdie_conformance.support.workers import Workers

ROOT = Path(__file__).parent.parent
EXAMPLES = ROOT / "conformance" / "examples"
VON_NEUMANN = [sys.executable, "-S", str(EXAMPLES / "von_neumann.py")]
FAIRDIE = [sys.executable, "-m", "fairdie_conformance"]
ENVIRONMENT = os.environ | {
    "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
}


@dataclass(frozen=True)
class InProcess:
    """A function as an implementation, without the cost of starting processes."""

    function: object

    def ask(self, claim, name, rows, text):
        settings = (claim.kind == "vfr", claim.target.base or 0)
        lines = "".join(answer_line(self.function(row), *settings) + "\n" for row in rows.tolist())
        return parse_answers(lines.encode(), claim, rows), lines.encode()

    def rerun(self, flags):
        return None

    def by_hand(self, claim, length, lines):
        return None


def judge(function, settings=None, **keys):
    return check_claim(parse_claim(keys), InProcess(function), settings or Settings(), Workers())


def refutation(result):
    """Return the first required finding that is refuted."""
    return next(each for each in result.findings if each.status == "refuted" and each.required)


def run(*words, **options):
    options = {"capture_output": True, "text": True, "env": ENVIRONMENT, "timeout": 300} | options
    return subprocess.run(list(map(str, words)), check=False, **options)


def fairdie(*words, **options):
    done = run(*FAIRDIE, *words, **options)
    assert "Traceback" not in str(done.stderr)
    return done


def flat(text):
    """Undo line wrapping."""
    return " ".join(text.split())


def script(source):
    """Return the command of a Python filter."""
    return [sys.executable, "-S", "-c", f"import os, sys, time\n{source}"]


def tool(*names):
    """Find a program. Only outside CI may its absence skip a test."""
    found = next(filter(None, map(shutil.which, names)), None)
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{names[0]} is not installed")
    return found


def build_peres(folder):
    program = folder / "peres"
    flags = ["-O2", "-std=c99", "-Wall", "-Wextra", "-Werror"]
    subprocess.run([tool("cc", "gcc"), *flags, "-o", program, EXAMPLES / "peres.c"], check=True)
    return program
