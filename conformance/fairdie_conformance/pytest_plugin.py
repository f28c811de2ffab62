"""Collects the claims of fairdie.toml as tests, when pytest is given --fairdie or the file itself.

Pytest imports this module in every project where fairdie is installed, whatever its own version.
So at its top it imports nothing else, and uses nothing that pytest 6 lacks.
"""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pytest

if TYPE_CHECKING:
    from fairdie_conformance.jobs.job import Job


class _ClaimItem(pytest.Item):
    def __init__(self, *, job: Job, **keywords: Any) -> None:
        super().__init__(**keywords)
        self.job = job

    def runtest(self) -> None:
        from fairdie_conformance.jobs.job import run_job
        from fairdie_conformance.reports.terminal import result_text
        from fairdie_conformance.support.errors import InputError
        from fairdie_conformance.support.text import printable
        from fairdie_conformance.support.workers import Workers

        try:
            result = run_job(self.job, Workers())
        except InputError as error:
            raise pytest.fail.Exception(printable(str(error)), pytrace=False) from None
        if result.verdict != "pass":
            pytest.fail(f"{result.verdict}\n{result_text(result)}", pytrace=False)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, 0, f"claim {self.name}"


class _ClaimFile(pytest.File):
    def collect(self) -> Iterator[pytest.Item]:
        from fairdie_conformance.jobs.job import load_jobs
        from fairdie_conformance.support.errors import InputError
        from fairdie_conformance.support.text import printable

        try:
            jobs = load_jobs(self.path, {})
        except InputError as error:
            raise self.CollectError(printable(str(error))) from None
        for job in jobs:
            yield _ClaimItem.from_parent(self, name=printable(job.name), job=job)


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addoption("--fairdie", action="store_true", help="also run the claims in fairdie.toml")


class _NamedFiles:
    """Collects a file of claims that is named on the command line, as in `pyproject.toml::name`."""

    def pytest_collect_file(
        self, file_path: Path, parent: pytest.Collector
    ) -> pytest.Collector | None:
        names = ("fairdie.toml", "pyproject.toml")
        if file_path.name in names and parent.session.isinitpath(file_path):
            from fairdie_conformance.claims.config import may_hold_claims

            if may_hold_claims(file_path):
                return _ClaimFile.from_parent(parent, path=file_path)
        return None


def pytest_configure(config: pytest.Config) -> None:
    if hasattr(pytest, "version_tuple"):
        config.pluginmanager.register(_NamedFiles())
    elif config.getoption("fairdie"):
        raise pytest.UsageError("--fairdie needs pytest 7 or later")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(session: pytest.Session, items: list[pytest.Item]) -> None:
    if not session.config.getoption("fairdie") or any(
        isinstance(each, _ClaimItem) for each in items
    ):
        return
    from fairdie_conformance.claims.config import find_config
    from fairdie_conformance.support.errors import InputError

    try:
        path = find_config(session.config.invocation_params.dir)
    except InputError:
        # Collecting the missing file reports it as an error, under pytest-xdist too.
        path = session.config.rootpath / "fairdie.toml"
    items.extend(session.genitems(_ClaimFile.from_parent(session, path=path)))
