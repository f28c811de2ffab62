"""The sentences on designs."""

from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.findings.circuits import CircuitFact, HeldWire


def sentence(fact: CircuitFact, claim: Claim) -> str:
    match fact:
        case HeldWire(name, value):
            return f"The wire `{name}` stays at {value}."
