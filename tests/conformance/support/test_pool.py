"""Local processes: order, failures, abandoning, and forking with no other thread."""

import os
import pty
import signal
import subprocess
import sys
import time
from contextlib import closing
from functools import partial

import psutil
import pytest

from fairdie_conformance.subjects import process
from fairdie_conformance.support.errors import InputError
from fairdie_conformance.support.pool import Pool
from fairdie_conformance.support.workers import Workers
from tests.harness import ENVIRONMENT, VON_NEUMANN, fairdie, run, script
from tests.watching import eventually, is_gone

# Python 3.12 and later warn of a fork while there are threads; this finds them in any version.
COUNTING_THREADS = """
import os, sys, threading
from fairdie_conformance.cli import main
os.register_at_fork(before=lambda: print("threads", threading.active_count(), flush=True))
main(sys.argv[1:])
"""


def wait_for(path, value):
    while not path.exists():
        time.sleep(0.01)
    return value


def timed(value):
    return time.monotonic_ns(), value


def refuse():
    raise InputError("no")


def test_results_come_in_order_when_the_first_ends_last(tmp_path):
    tasks = [partial(wait_for, tmp_path / "go", -1), *(partial(abs, n) for n in range(9))]
    results = Workers(2).results([*tasks, (tmp_path / "go").touch])
    assert list(results) == [-1, *range(9), None]


def test_of_the_last_tasks_the_costliest_start_first_and_results_keep_their_order():
    tasks = [partial(timed, number) for number in range(5)]
    with closing(Pool(1)) as pool:
        results = list(pool.run(tasks, costs=[1, 9, 1, 2, 3]))
    assert [number for _, number in results] == [0, 1, 2, 3, 4]
    assert [number for _, number in sorted(results)] == [0, 1, 2, 4, 3]


def test_an_error_is_raised_in_its_turn():
    results = Workers(2).results([partial(abs, 1), refuse, partial(abs, 2)])
    assert next(results) == 1
    with pytest.raises(InputError, match="no"):
        next(results)


def test_processes_serve_several_lots_and_an_abandoned_task_is_killed(tmp_path):
    with Workers(2).started() as runner:
        first = set(runner([os.getpid, os.getpid]))
        with closing(runner([os.getpid, partial(wait_for, tmp_path / "never", 0)])) as results:
            idle = next(results)
        assert len(first) == 2
        assert {pid for pid in first if psutil.pid_exists(pid)} == {idle}
        assert list(runner([partial(abs, n) for n in range(5)])) == list(range(5))
    assert not psutil.pid_exists(idle)


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere workers are spawned")
def test_a_run_under_a_bar_forks_with_no_other_thread():
    ours, theirs = pty.openpty()
    environment = ENVIRONMENT | {"CI": "", "TERM": "xterm"}
    words = ["check", "--jobs", 2, "--lengths", "1-3", "--", *VON_NEUMANN]
    streams = {"capture_output": False, "stdout": subprocess.PIPE, "stderr": theirs}
    done = run(sys.executable, "-c", COUNTING_THREADS, *words, env=environment, **streams)
    os.close(ours)
    os.close(theirs)
    assert [line for line in done.stdout.splitlines() if "threads" in line] == ["threads 1"] * 2


def group_and_straggler():
    """Run a command that leaves a child behind. Return its group and that child."""
    text = "child = os.fork() or time.sleep(600); print(os.getpgrp(), child)"
    return tuple(map(int, process.run(script(text), None, b"", 60, 100).stdout.split()))


def two_commands():
    first = group_and_straggler()
    eventually(lambda: is_gone(first[1]))
    return first[0], group_and_straggler()[0]


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_tasks_commands_share_a_group_that_is_emptied_between_them_and_given_up(jobs):
    [(first, second)] = Workers(jobs).results([two_commands])
    assert first == second != os.getpgrp()
    assert not psutil.pid_exists(first)


def test_commands_still_run_where_ended_children_vanish_at_once():
    ignoring = partial(signal.signal, signal.SIGCHLD, signal.SIG_IGN)
    done = fairdie("check", "--lengths", "2-4", "--", *VON_NEUMANN, preexec_fn=ignoring)
    assert done.returncode == 0
