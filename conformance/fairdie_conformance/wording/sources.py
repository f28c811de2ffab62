"""The sentences on stated sources and thresholds."""

from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.findings.sources import Missed, SourceFact
from fairdie_conformance.reports.bound_phrases import missed_text


def sentence(fact: SourceFact, claim: Claim) -> str:
    match fact:
        case Missed(figure):
            return missed_text(figure)
