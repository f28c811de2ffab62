"""Jobs: a claim with its subject and settings, from flags or from the file of claims."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.claims.config import read_claims
from fairdie_conformance.claims.parsing import KEYS, parse_claim
from fairdie_conformance.claims.settings import SETTING_KEYS, Settings, parse_settings
from fairdie_conformance.jobs.checking import check_claim
from fairdie_conformance.reports.progress import Progress, no_progress
from fairdie_conformance.reports.report import Result
from fairdie_conformance.subjects.circuit.design import Design
from fairdie_conformance.subjects.command import Implementation
from fairdie_conformance.subjects.naming import SUBJECT_KEYS, Subject, parse_subject
from fairdie_conformance.support.errors import InputError, unknown_name
from fairdie_conformance.support.workers import Workers

_JOB_KEYS = (*KEYS, *SETTING_KEYS, *SUBJECT_KEYS)


@dataclass(frozen=True)
class Job:
    name: str
    claim: Claim
    subject: Subject
    settings: Settings


def parse_job(name: str, values: Mapping[str, object], folder: Path) -> Job:
    """Build a job from all its keys."""
    for key in values:
        if key not in _JOB_KEYS:
            raise unknown_name("key", key, _JOB_KEYS)
    claim = parse_claim({key: values.get(key) for key in KEYS})
    return Job(name, claim, parse_subject(values, folder), parse_settings(values))


def load_jobs(path: Path, overrides: Mapping[str, object]) -> list[Job]:
    """Read all claims of a file. `overrides` that are not None replace the file's values."""
    given = {key: value for key, value in overrides.items() if value is not None}
    jobs = []
    for name, values in read_claims(path, _JOB_KEYS).items():
        try:
            if not isinstance(values, dict):
                raise InputError("a claim is a table, like [claims.my-extractor]")
            jobs.append(parse_job(name, values | given, path.parent))
        except InputError as error:
            raise InputError(f"{path}, claim {name!r}: {error}") from None
    # The bound on a false alarm is for the whole run, so the claims share it.
    share = Settings.false_alarm / len(jobs)
    return [replace(job, settings=replace(job.settings, false_alarm=share)) for job in jobs]


def implementation_of(job: Job) -> Implementation:
    """Return what gives a job's answers. A design gives them under its first timing."""
    if isinstance(job.subject, Design):
        from fairdie_conformance.gate.circuits.schedule import any_bench

        return any_bench(job.subject, job.claim, job.settings)
    return job.subject


def run_job(job: Job, workers: Workers, progress: Progress = no_progress) -> Result:
    """Judge a job's subject, once it is seen to load."""
    if isinstance(job.subject, Design):
        from fairdie_conformance.jobs.designs import check_design

        return check_design(job.claim, job.subject, job.settings, workers, job.name, progress)
    job.subject.check_loads(job.claim)
    return check_claim(job.claim, job.subject, job.settings, workers, job.name, progress)
