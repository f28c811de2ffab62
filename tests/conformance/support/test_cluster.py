"""The same units on local cores and on a Dask cluster, here on loopback."""

import socket

import pytest
from distributed import LocalCluster

from fairdie_conformance.claims.parsing import parse_claim
from fairdie_conformance.claims.settings import Settings
from fairdie_conformance.jobs.checking import check_claim
from fairdie_conformance.subjects.command import Command
from fairdie_conformance.support import cluster as connection
from fairdie_conformance.support.errors import InputError
from fairdie_conformance.support.workers import Workers
from tests.harness import VON_NEUMANN, fairdie, script

# While the file exists, the first filter to remove it kills the worker that started it.
SABOTEUR = """
if sys.argv[2] == "7":
    try:
        os.remove(sys.argv[1])
        os.kill(os.getppid(), 9)
    except FileNotFoundError:
        pass
for x in sys.stdin:
    print("".join(a for a, b in zip(x[::2], x[1:-1:2]) if a != b))
"""


@pytest.fixture(scope="module")
def cluster():
    with LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        silence_logs=100,
    ) as running:
        yield running


def checked(argv, where, lengths="1-10,40"):
    return check_claim(
        parse_claim({"lengths": lengths}), Command(tuple(argv)), Settings(samples=48), where
    )


def test_a_killed_workers_units_are_redone_or_give_up(cluster, tmp_path):
    trigger = tmp_path / "armed"
    argv = [*script(SABOTEUR), str(trigger), "{n}"]
    serial = checked(argv, Workers())
    trigger.touch()
    assert checked(argv, Workers(scheduler=cluster.scheduler_address)) == serial
    assert serial.verdict == "pass"
    assert not trigger.exists()

    always = checked(
        script("os.kill(os.getppid(), 9)"), Workers(scheduler=cluster.scheduler_address), "2"
    )
    assert always.verdict == "undecided"
    assert "lost work" in always.summary


def test_a_cluster_without_workers_is_undecided(monkeypatch):
    monkeypatch.setattr(connection, "PATIENCE_SECONDS", 1)
    with LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address="127.0.0.1:0") as empty:
        assert (
            "no workers" in checked(VON_NEUMANN, Workers(scheduler=empty.scheduler_address)).summary
        )


def test_a_scheduler_that_is_not_there_is_a_bad_flag(monkeypatch):
    monkeypatch.setattr(connection, "CONNECT_SECONDS", 1)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="cannot reach a Dask scheduler"):
            checked(VON_NEUMANN, Workers(scheduler=f"tcp://127.0.0.1:{reserved.getsockname()[1]}"))


@pytest.mark.parametrize("order", [0, 1])
def test_the_report_does_not_depend_on_the_number_of_jobs(order):
    flags = ["--order", order, "--lengths", "1-6,30", "--samples", 48, "--json", "-"]
    one, three = (fairdie("check", "--jobs", jobs, *flags, "--", *VON_NEUMANN) for jobs in (1, 3))
    assert (one.returncode, one.stdout) == (three.returncode, three.stdout)
    assert one.returncode == order
