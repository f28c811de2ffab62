"""The plugin and the assertion helper, as another project uses them."""

import json
import sys

import pytest

from fairdie_conformance.testing import assert_conforms
from tests.harness import VON_NEUMANN, run

USERS_TEST = """
from fairdie_conformance.testing import assert_conforms

def keep(pair):
    return pair[0] != pair[1]

def test_mine():
    assert_conforms(lambda x: [p[0] for p in zip(x[::2], x[1::2]) if keep(p)], lengths=4)
"""


@pytest.fixture
def project(tmp_path):
    claim = f"command={json.dumps(VON_NEUMANN)}\nlengths=3\n"
    (tmp_path / "fairdie.toml").write_text(f"[claims.good]\n{claim}[claims.bad]\n{claim}order=1\n")
    (tmp_path / "test_mine.py").write_text(USERS_TEST)
    return lambda *flags: run(sys.executable, "-m", "pytest", "-q", *flags, cwd=tmp_path).stdout


def test_claims_are_collected_only_on_request(project):
    assert "1 passed in" in project("--import-mode=importlib")
    assert "2 tests collected" in project("fairdie.toml", "--fairdie", "--collect-only")
    assert "1 passed, 2 deselected" in project("--fairdie", "-k", "good")


def test_claims_run_under_xdist_and_fail_with_the_witness(project):
    output = project("--fairdie", "-n", "2")
    assert "1 failed, 2 passed" in output
    assert "fairdie.toml::bad" in output
    assert "Witness against uniform" in output


def test_a_claim_in_pyproject_is_rerun_by_its_id(project, tmp_path):
    claims = tmp_path / "fairdie.toml"
    (tmp_path / "pyproject.toml").write_text(
        claims.read_text().replace("[claims", "[tool.fairdie.claims")
    )
    claims.unlink()
    assert "pyproject.toml::good" in project("--fairdie", "--collect-only")
    assert "1 passed in" in project("pyproject.toml::good")


def test_a_bad_configuration_is_an_error(project, tmp_path):
    (tmp_path / "fairdie.toml").write_text("[claims.a]\nordr=1")
    output = project("--fairdie")
    assert "did you mean 'order'" in output
    assert "1 error" in output


def test_the_helper_fails_with_the_witness_or_the_crash():
    with pytest.raises(AssertionError, match=r"(?s)^refuted.*[01] -> [01]"):
        assert_conforms(lambda bits: bits, lengths=1)
    with pytest.raises(AssertionError, match=r"(?s)^undecided.*ZeroDivisionError"):
        assert_conforms(lambda bits: 1 // 0, lengths=1, max_inputs=100)
    with pytest.raises(ValueError, match="did you mean 'lengths'"):
        assert_conforms(len, length=3)
