"""The sentences on proofs for every length, and on what stands in their way."""

from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.findings.machines import MachineFact, OfMachine, UnevenMachine


def sentence(fact: MachineFact, claim: Claim) -> str:
    match fact:
        case OfMachine.TOKEN_TRUSTED:
            return "Each state token names the whole state. That was tested, and cannot be proved."
        case UnevenMachine(is_shortest):
            return "no shorter length is biased" if is_shortest else "a shorter may be biased too"
