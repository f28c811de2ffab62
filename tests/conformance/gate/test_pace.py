"""Progress from inside units, and what a run makes of its workers' failures."""

import os
import time
from functools import partial

import pytest

from fairdie_conformance.claims.parsing import parse_claim
from fairdie_conformance.claims.settings import Settings
from fairdie_conformance.gate import run
from fairdie_conformance.gate.method import Coverage, Unit
from fairdie_conformance.gate.published import Published
from fairdie_conformance.jobs.checking import check_claim
from fairdie_conformance.subjects.command import Command
from fairdie_conformance.support.activity import tell
from fairdie_conformance.support.workers import Workers
from tests.harness import VON_NEUMANN


def checked(work, jobs, monkeypatch, progress=lambda *_: None):
    """Check a sound subject, and end with one optional unit that does `work`."""
    unit = Unit(Published(), 2, "last", work, optional=True)
    monkeypatch.setattr(run, "ALWAYS", (lambda record: [unit],))
    claim, command = parse_claim({"lengths": "2"}), Command(tuple(VON_NEUMANN))
    return check_claim(claim, command, Settings(), Workers(jobs), progress=progress)


def tell_until_seen(seen, examiner):
    deadline = time.monotonic() + 60
    while not seen.exists() and time.monotonic() < deadline:
        tell("level 3 of 4", share=0.75)
        time.sleep(0.01)
    return Coverage(length=2)


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_running_unit_moves_the_display(jobs, monkeypatch, tmp_path):
    seen = tmp_path / "seen"

    def progress(done, total, doing):
        if (done / total, doing) == (0.75, "published vectors, level 3 of 4"):
            seen.touch()

    checked(partial(tell_until_seen, seen), jobs, monkeypatch, progress)
    assert seen.exists()


def die(examiner):
    os._exit(1)


def test_a_workers_failure_in_an_optional_unit_is_undecided(monkeypatch):
    result = checked(die, 2, monkeypatch)
    assert result.verdict == "undecided"
    assert "a worker process died" in result.summary
