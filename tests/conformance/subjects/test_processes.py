"""Implementations that misbehave as processes."""

import json
import os
import pty
import random
import signal
import subprocess

import psutil
import pytest

from fairdie_conformance.claims.parsing import parse_claim
from fairdie_conformance.claims.settings import Settings
from fairdie_conformance.jobs.checking import check_claim
from fairdie_conformance.subjects import process
from fairdie_conformance.subjects.command import Command
from fairdie_conformance.support.workers import Workers
from tests.harness import ENVIRONMENT, FAIRDIE, VON_NEUMANN, fairdie, flat, run, script
from tests.watching import eventually, is_gone

EACH = """
for line in sys.stdin:
    x = line.strip()
    out = "".join(a for a, b in zip(x[::2], x[1::2]) if a != b)
    if x == "0110":
        {}
    print(out)
"""


def checked(argv, timeout=60, **keys):
    claim = parse_claim({"lengths": "3-5"} | keys)
    return check_claim(claim, Command(tuple(argv), timeout=timeout), Settings(), Workers())


@pytest.mark.parametrize(
    ("action", "problem"),
    [
        ("sys.exit('bad luck')", "exited with status 1"),
        ("os.kill(os.getpid(), 11)", "killed by signal 11"),
        ("sys.exit(0)", "lines for 16 inputs"),
        ("continue", "gave 15 lines for 16 inputs"),
        ("print(1)", "gave 17 lines for 16 inputs"),
        ("out = 'oops'", "malformed answer 'oops'"),
        ("out = '2 2'", "r must be less than M"),
        ("[os.write(1, b'1' * 2**20) for _ in iter(int, 1)]", "flooded its output"),
    ],
)
def test_a_broken_answer_is_undecided_and_its_input_is_named(action, problem):
    result = checked(script(EACH.format(action)))
    assert result.verdict == "undecided"
    assert problem in result.summary
    assert result.summary.endswith("on the input 0110")


def test_a_hang_is_undecided_and_its_input_is_named():
    result = checked(script(EACH.format("time.sleep(600)")), timeout=1.5, lengths=4)
    assert "did not finish within 1.5 s" in result.summary
    assert result.summary.endswith("on the input 0110")


def test_good_answers_with_a_bad_exit_status_do_not_pass():
    assert checked(script(EACH.format("pass") + "sys.exit(1)")).verdict == "undecided"


@pytest.mark.parametrize("argv", [["true"], ["false"], ["yes"], ["yes", "-"]], ids=" ".join)
def test_programs_that_ignore_their_input_do_not_pass(argv):
    assert checked(argv).verdict == "undecided"


def test_the_end_of_stderr_is_kept():
    noisy = "sys.stderr.write('x' * 10**7); sys.exit('last words')"
    finding = checked(script(noisy), lengths=1).findings[0]
    assert finding.stderr.endswith("last words")
    assert len(finding.stderr) <= 2000


def test_a_large_batch_arrives_whole_and_does_not_deadlock():
    data = random.Random(0).randbytes(10**7 + 1)
    assert process.run(["cat"], None, data, 60, 10**8).stdout == data


def test_a_command_may_leave_most_of_a_large_batch_unread():
    done = process.run(["head", "-c", "3"], None, b"0110\n" * 10**7, 60, 100)
    assert (done.stdout, done.problem) == (b"011", None)


def test_answers_that_depend_on_earlier_lines_are_refuted():
    # In rank order, counting lines gives each class of two a 0 and a 1, which looks even.
    counting = "for at, line in enumerate(sys.stdin): print(at % 2 if len(set(line)) == 3 else '')"
    result = checked(script(counting), lengths=2)
    assert result.findings[0].witness.reason == "not-repeatable"


def test_answers_that_depend_on_the_whole_batch_are_refuted():
    peeking = """
lines = sys.stdin.read().split()
for x in lines:
    print(int(x > x[::-1]) if x != x[::-1] and x[::-1] in lines else '')
"""
    assert checked(script(peeking), lengths=4).findings[0].witness.reason == "not-repeatable"


def test_placeholders_are_filled_and_other_braces_stay():
    claim = parse_claim(
        {"kind": "vfr", "range": "2^7", "alphabet": 12, "order": 2, "state": "11,0"}
    )
    words = ("{n}:{alphabet}:{order}", "{state}", "{range}/{target}", "{print $1} {other} {}")
    assert Command(words).words(claim, 9) == ["9:12:2", "11 0", "128/pow2", words[-1]]


def lingering(folder, then):
    """A filter that starts a child of its own, and notes both process IDs."""
    return script(
        "child = os.fork()\n"
        "if not child: time.sleep(600)\n"
        f"for pid in (os.getpid(), child): open(f'{folder}/{{pid}}', 'w').close()\n{then}"
    )


def test_a_background_child_neither_blocks_nor_survives(tmp_path):
    assert checked(lingering(tmp_path, EACH.format("pass"))).verdict == "pass"
    eventually(lambda: all(is_gone(path.name) for path in tmp_path.iterdir()))


@pytest.mark.parametrize(
    ("stop", "jobs"),
    [(signal.SIGINT, 1), (signal.SIGINT, 2), (signal.SIGTERM, 2), (signal.SIGKILL, 2)],
)
def test_an_interrupted_run_leaves_no_process_and_does_not_pass(tmp_path, stop, jobs):
    words = [*FAIRDIE, "check", "--jobs", str(jobs), "--", *lingering(tmp_path, "time.sleep(600)")]
    with subprocess.Popen(
        words,
        stderr=subprocess.PIPE,
        text=True,
        process_group=0,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as gate:
        eventually(lambda: len(list(tmp_path.iterdir())) == 2 * jobs)
        started = [each.pid for each in psutil.Process(gate.pid).children(recursive=True)]
        # Ctrl-C reaches the whole foreground group; the others reach one process.
        (os.killpg if stop == signal.SIGINT else os.kill)(gate.pid, stop)
        assert "Traceback" not in gate.communicate(timeout=60)[1]
    assert gate.returncode == (-stop if stop == signal.SIGKILL else 3)
    eventually(lambda: all(map(is_gone, started)))


def test_a_dead_local_worker_is_undecided():
    done = fairdie("check", "--jobs", 2, "--", *script("os.kill(os.getppid(), 9)"))
    assert done.returncode == 3
    assert "a worker process died" in flat(done.stdout)


def test_progress_is_a_bar_on_a_terminal_and_lines_elsewhere():
    words = ["check", "--lengths", "1-3", "--", *VON_NEUMANN]
    plain = fairdie(*words)
    assert "check: length 1" in plain.stderr
    assert "\x1b" not in plain.stderr + plain.stdout
    ours, theirs = pty.openpty()
    environment = {key: value for key, value in ENVIRONMENT.items() if key != "CI"} | {
        "TERM": "xterm"
    }
    fairdie(*words, capture_output=False, stdout=subprocess.DEVNULL, stderr=theirs, env=environment)
    assert "━" in os.read(ours, 2**16).decode(errors="replace")
    os.close(ours)
    os.close(theirs)


FUNCTIONS = """
import fairdie
def digits(bits):
    print("chatter")
    return (a for a, b in zip(bits[::2], bits[1::2]) if a != b)
def draw(bits): return fairdie.e2(bits, fairdie.Model())
def word(bits): return fairdie.g2(bits, fairdie.Model(), 3)
def pair(bits): return 2, 4
"""


@pytest.mark.parametrize(
    ("name", "flags", "code", "level"),
    [
        ("mine:digits", "--lengths 4", 0, "uniform"),
        ("mine.py:draw", "--lengths 4", 0, "exact"),
        ("mine:word", "--kind vfr --range 3 --depth 3", 0, "exact"),
        ("mine:pair", "--lengths 1", 3, None),
    ],
)
def test_python_functions(tmp_path, name, flags, code, level):
    (tmp_path / "mine.py").write_text(FUNCTIONS)
    done = run(*FAIRDIE, "check", "--python", name, *flags.split(), "--json", "-", cwd=tmp_path)
    assert (done.returncode, json.loads(done.stdout)["results"][0]["level"]) == (code, level)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--python", "nowhere:f"], "No module named 'nowhere'"),
        (["--python", "math"], "expected module:function"),
        (["--python", "math:pi"], "pi is not callable"),
        (["--", "./no-such-program"], "cannot start './no-such-program'"),
    ],
)
def test_an_implementation_that_does_not_exist_is_a_bad_flag(words, message):
    done = fairdie("check", *words)
    assert done.returncode == 2
    assert message in done.stderr
