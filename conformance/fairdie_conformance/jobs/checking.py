"""Having the gate judge a subject, and wording what it found."""

from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.claims.settings import Settings
from fairdie_conformance.gate.plan import Stages
from fairdie_conformance.gate.run import judge_claim
from fairdie_conformance.reports.progress import Progress, no_progress
from fairdie_conformance.reports.report import Result
from fairdie_conformance.subjects.command import Implementation
from fairdie_conformance.support.workers import Workers
from fairdie_conformance.wording.results import result_of


def check_claim(
    claim: Claim,
    implementation: Implementation,
    settings: Settings,
    workers: Workers,
    name: str = "claim",
    progress: Progress = no_progress,
    stages: Stages | None = None,
) -> Result:
    """Judge an implementation. The result does not depend on where or how fast units ran."""
    return result_of(judge_claim(claim, implementation, settings, workers, progress, stages), name)
