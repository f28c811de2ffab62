"""Clusters that differ from the client or break, each made of real Dask processes on loopback."""

import json
import shutil
import subprocess
import sys
from contextlib import ExitStack
from functools import partial

import pytest
from distributed import Client

from fairdie_conformance.claims.parsing import parse_claim
from fairdie_conformance.claims.settings import Settings
from fairdie_conformance.jobs.checking import check_claim
from fairdie_conformance.subjects.command import Command
from fairdie_conformance.support import cluster as connection
from fairdie_conformance.support.activity import Activity
from fairdie_conformance.support.workers import Workers
from tests.harness import ENVIRONMENT, FAIRDIE, ROOT, VON_NEUMANN, flat, script
from tests.watching import eventually

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
FAIR = 'for x in sys.stdin: print("".join(a for a, b in zip(x[::2], x[1:-1:2]) if a != b))'
BIASED = "for x in sys.stdin: print(x[0])"


def shadow(folder):
    """Return the environment of a machine without fairdie."""
    (folder / "bare").mkdir(exist_ok=True)
    (folder / "bare" / "fairdie_conformance.py").write_text("raise ModuleNotFoundError('none')")
    return {"PYTHONPATH": str(folder / "bare")}


class Cluster(ExitStack):
    """A scheduler that has no fairdie, and the workers that a test adds to it."""

    def __init__(self, folder):
        super().__init__()
        self.folder, file = folder, folder / "scheduler.json"
        flags = ["--port", "0", "--scheduler-file", file]
        self.scheduler = self.start("dask_scheduler", flags, shadow(folder))
        eventually(lambda: file.exists() and file.read_text().endswith("}"))
        self.address = json.loads(file.read_text())["address"]
        self.client = self.enter_context(Client(self.address, set_as_default=False))

    def start(self, program, flags, environment):
        words = [sys.executable, "-m", f"distributed.cli.{program}", *LOOPBACK, *flags]
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        process = subprocess.Popen(words, cwd=self.folder, env=ENVIRONMENT | environment, **quiet)
        self.enter_context(process)
        self.callback(process.kill)
        return process

    def workers(self):
        return self.client.scheduler_info()["workers"]

    def add_worker(self, *flags, **environment):
        before = set(self.workers())
        words = [self.address, "--no-nanny", "--nthreads", "1", *flags]
        process = self.start("dask_worker", words, environment)
        eventually(lambda: set(self.workers()) - before)
        return process

    def remove_workers(self):
        self.client.retire_workers(list(self.workers()), close_workers=True)
        eventually(lambda: not self.workers())

    def check(self, argv, folder=None, progress=lambda *_: None, **keys):
        claim, command = parse_claim({"lengths": "1-4"} | keys), Command(tuple(argv), folder=folder)
        workers = Workers(scheduler=self.address)
        return check_claim(claim, command, Settings(), workers, progress=progress)


@pytest.fixture(scope="module")
def foreign(tmp_path_factory):
    """One worker, whose folder, PATH and environment are not the client's."""
    folder = tmp_path_factory.mktemp("worker")
    with Cluster(folder) as cluster:
        cluster.add_worker(WORKER="1", PATH=f"{folder}:{ENVIRONMENT['PATH']}")
        yield cluster


@pytest.fixture(scope="module")
def spare(tmp_path_factory):
    with Cluster(tmp_path_factory.mktemp("spare")) as cluster:
        yield cluster


@pytest.fixture
def empty(spare):
    yield spare
    spare.remove_workers()


def program(path, source):
    path.write_text(f"#!{sys.executable} -S\nimport sys\n{source}\n")
    path.chmod(0o755)


@pytest.mark.parametrize(
    ("argv", "verdict"),
    [
        (VON_NEUMANN, "pass"),
        (script(BIASED), "refuted"),
        (script("for n, x in enumerate(sys.stdin): print(n % 2)"), "refuted"),
    ],
)
def test_a_scheduler_without_fairdie_gives_the_local_report(foreign, argv, verdict):
    local = check_claim(
        parse_claim({"lengths": "1-4"}), Command(tuple(argv)), Settings(), Workers()
    )
    assert foreign.check(argv) == local
    assert local.verdict == verdict


def test_a_subject_that_answers_at_random_is_still_refuted(foreign):
    noisy = script("for x in sys.stdin: print(os.urandom(1)[0] % 2)")
    assert foreign.check(noisy, lengths="8").verdict == "refuted"


def test_a_worker_without_the_runs_folder_does_not_use_its_own(foreign, tmp_path, monkeypatch):
    (tmp_path / "run").mkdir()
    program(tmp_path / "run" / "adapter.py", BIASED)
    program(foreign.folder / "adapter.py", FAIR)
    monkeypatch.chdir(tmp_path)
    result = foreign.check(["./adapter.py"], folder="run")
    assert result.verdict == "undecided"
    assert "does not have the run's folder" in result.summary


def test_a_worker_with_another_file_of_the_same_name(foreign, tmp_path, monkeypatch):
    program(tmp_path / "extractor", BIASED)
    monkeypatch.setenv("PATH", str(tmp_path))
    assert "does not have extractor" in foreign.check(["extractor"]).summary
    program(foreign.folder / "extractor", FAIR)
    result = foreign.check(["extractor"])
    assert result.verdict == "undecided"
    assert "has another extractor" in result.summary


@pytest.mark.parametrize(
    ("theirs", "ours", "cause"),
    [
        (FAIR, BIASED, "does not run the client's implementation"),
        (BIASED, FAIR, "does not run the client's implementation"),
        (FAIR, "sys.exit(1)", "got none"),
    ],
)
def test_the_same_files_with_other_answers_are_undecided(foreign, theirs, ours, cause):
    result = foreign.check(script(f"exec({theirs!r} if 'WORKER' in os.environ else {ours!r})"))
    assert result.verdict == "undecided"
    assert cause in result.summary


def test_a_worker_with_another_fairdie_or_none(empty, tmp_path):
    copy = tmp_path / "fairdie_conformance"
    shutil.copytree(ROOT / "conformance" / "fairdie_conformance", copy)
    empty.add_worker(PYTHONPATH=str(tmp_path))
    assert empty.check(VON_NEUMANN).verdict == "pass"
    with (copy / "gate" / "findings.py").open("a") as file:
        file.write("# changed\n")
    changed = empty.check(VON_NEUMANN)
    empty.remove_workers()
    empty.add_worker(**shadow(tmp_path))
    missing = empty.check(VON_NEUMANN)
    assert changed.verdict == missing.verdict == "undecided"
    assert "has another fairdie" in changed.summary
    assert "a worker has no fairdie" in missing.summary


def test_a_worker_paused_for_memory_holds_nothing_up(empty, monkeypatch):
    empty.add_worker("--memory-limit", "10MB")
    eventually(lambda: [each["status"] for each in empty.workers().values()] == ["paused"])
    with monkeypatch.context() as patch:
        patch.setattr(connection, "PATIENCE_SECONDS", 3)
        result = empty.check(VON_NEUMANN)
    assert result.verdict == "undecided"
    assert "paused for lack of memory" in result.summary
    empty.add_worker()
    assert empty.check(VON_NEUMANN).verdict == "pass"


def test_units_that_wait_on_a_worker_when_it_pauses_go_to_another(empty, tmp_path):
    def pause(dask_worker):
        dask_worker.memory_manager.memory_pause_fraction = 1e-9

    def once_started(*_):
        if (tmp_path / "started").exists() and not (tmp_path / "go").exists():
            empty.client.run(pause)
            eventually(lambda: [each["status"] for each in empty.workers().values()] == ["paused"])
            empty.add_worker()
            (tmp_path / "go").touch()

    empty.add_worker("--memory-limit", "4GB")
    held = f"""
open('{tmp_path}/started', 'a')
while not os.path.exists('{tmp_path}/go'):
    time.sleep(0.05)
"""
    assert empty.check(script(held + FAIR), progress=once_started).verdict == "pass"


def test_a_running_task_is_heard(foreign, tmp_path):
    seen = tmp_path / "seen"
    source = f"""
import os, time
from fairdie_conformance.support.activity import tell
for _ in range(1200):
    if not os.path.exists('{seen}'):
        tell("level 3", 0.75)
        time.sleep(0.05)
"""

    def heard(activities):
        if activities == {0: Activity("level 3", 0.75)}:
            seen.touch()

    with Workers(scheduler=foreign.address).started() as runner:
        list(runner([partial(exec, source)], heard))
    assert seen.exists()


def counting_run(cluster, log):
    """Start a check whose one unit would start the subject thousands of times."""
    subject = script(f"open(sys.argv[1], 'a').write('.')\n{FAIR}")
    flags = ["--lengths", "13", "--batch", "1", "--scheduler", cluster.address]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    run = subprocess.Popen([*FAIRDIE, "check", *flags, "--", *subject, log], **pipes)
    eventually(lambda: log.exists() and log.stat().st_size > 2)
    return run


def test_a_unit_stops_when_its_client_has_gone(foreign, tmp_path):
    with counting_run(foreign, tmp_path / "log") as run:
        run.kill()
    # The worker has one thread, so this waits for the unit.
    assert foreign.client.submit(abs, -1, pure=False).result(timeout=120) == 1
    assert (tmp_path / "log").stat().st_size < 1000


def test_a_lost_scheduler_is_undecided_without_a_traceback(tmp_path):
    with Cluster(tmp_path) as cluster:
        cluster.add_worker()
        cluster.client.close()
        with counting_run(cluster, tmp_path / "log") as run:
            cluster.scheduler.kill()
            text = run.communicate(timeout=120)[0]
    assert run.returncode == 3
    assert f"the scheduler at {cluster.address} was lost" in flat(text)
    assert "Traceback" not in text
    assert "distributed." not in text
