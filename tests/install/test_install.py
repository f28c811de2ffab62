"""The distribution works away from the checkout. Run with `tox -e install`."""

import sys
import zipfile

import pytest

from tests.harness import ROOT, run


def succeeded(*words, **options):
    done = run(*words, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def wheel(folder):
    succeeded(sys.executable, "-m", "build", "--outdir", folder, ROOT)
    path = next(folder.glob("*.whl"))
    with zipfile.ZipFile(path) as archive:
        tops = {name.split("/")[0] for name in archive.namelist() if ".dist-info" not in name}
    assert tops == {"fairdie", "fairdie_conformance", "fairdie_vectors"}
    return path


def git_url(folder):
    return f"git+{ROOT.as_uri()}"


@pytest.fixture(scope="module")
def programs(tmp_path_factory):
    environment = tmp_path_factory.mktemp("environment")
    succeeded(sys.executable, "-m", "venv", environment)
    return environment / "bin"


@pytest.mark.parametrize("source", [wheel, git_url])
def test_the_demo_the_vectors_and_the_templates_are_installed(source, programs, tmp_path):
    succeeded(programs / "pip", "install", "--quiet", "--no-compile", source(tmp_path))
    try:
        assert "REFUTED" in succeeded(programs / "fairdie", "demo", cwd=tmp_path)
        succeeded(programs / "fairdie", "vectors", "export", "cases", cwd=tmp_path)
        succeeded(programs / "fairdie", "init", cwd=tmp_path)
        succeeded(programs / "fairdie", "check", "--lengths", 4, "--html", "out.html", cwd=tmp_path)
        assert "fairdie-report" in succeeded(
            programs / "fairdie", "check", "--schema", cwd=tmp_path
        )
    finally:
        succeeded(programs / "pip", "uninstall", "--yes", "fairdie")


def test_pytest_6_still_runs_beside_fairdie(programs, tmp_path):
    succeeded(programs / "pip", "install", "--quiet", "--no-compile", "pytest<7", wheel(tmp_path))
    (tmp_path / "test_mine.py").write_text("def test_mine():\n    assert 1 + 1 == 2\n")
    assert "1 passed" in succeeded(programs / "pytest", "-q", cwd=tmp_path)
    assert "needs pytest 7" in run(programs / "pytest", "--fairdie", cwd=tmp_path).stderr
