"""Which files a command names, and their hashes in the report."""

import json
from hashlib import sha256
from pathlib import Path

import pytest

from fairdie_conformance.claims.parsing import parse_claim
from fairdie_conformance.subjects.command import Command
from fairdie_conformance.subjects.fingerprint import file_hashes
from tests.harness import VON_NEUMANN, fairdie

FILES = ["run", "a b.py", "table.bin", "t8.bin", "t16.bin", "2.cfg", "8", "log", "solo.py"]
FILES += ["kit/__init__.py", "kit/__main__.py", "kit/core.py"]


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "kit").mkdir()
    (tmp_path / "empty").touch()
    for name in FILES:
        (tmp_path / name).write_text(f"raise SystemExit('{name} must not be run')")
    return tmp_path


def hashes(folder, *argv, function=None):
    return file_hashes(Command(argv, function, str(folder)), parse_claim({}))


@pytest.mark.parametrize(
    ("argv", "named"),
    [
        (["./run", "a b.py", "kit", "empty", "absent", "x" * 5000, "\0"], ["./run", "a b.py"]),
        (["./run", "--table=table.bin"], ["./run", "table.bin"]),
        (["./run", "{n}", "t{n}.bin", "{alphabet}.cfg"], ["./run", "t16.bin", "t8.bin", "2.cfg"]),
        (["sh", "-c", "./run<table.bin 2>> log"], ["sh", "./run", "table.bin"]),
        (["./run", "-m", "kit"], ["./run", "kit", "kit.__main__"]),
        (["./run", "-m", "table.bin"], ["./run", "table.bin"]),
    ],
)
def test_the_files_of_a_command(folder, argv, named):
    assert list(hashes(folder, *argv)) == named


@pytest.mark.parametrize(
    ("function", "named"),
    [
        ("a b.py:f", {"a b.py": "a b.py"}),
        ("solo:f", {"solo": "solo.py"}),
        ("kit.core:A.f", {"kit": "kit/__init__.py", "kit.core": "kit/core.py"}),
        ("absent.core:f", {}),
    ],
)
def test_the_files_of_a_python_function(folder, function, named):
    assert hashes(folder, function=function) == {
        name: sha256((folder / path).read_bytes()).hexdigest() for name, path in named.items()
    }


def test_a_changed_file_gets_a_new_hash(folder):
    before = hashes(folder, "./run")
    (folder / "run").write_text("other")
    assert before != hashes(folder, "./run") == {"./run": sha256(b"other").hexdigest()}


def test_the_report_records_the_hashes():
    done = fairdie("check", "--lengths", 2, "--json", "-", "--", *VON_NEUMANN)
    recorded = json.loads(done.stdout)["results"][0]["sha256"]
    example = Path(VON_NEUMANN[-1])
    assert recorded[f"file {example}"] == sha256(example.read_bytes()).hexdigest()
