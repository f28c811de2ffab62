"""The sentences on proofs for every length, and on what stands in their way."""

from fairdie_conformance.claims.claim import Claim
from fairdie_conformance.findings.machines import MachineFact, OfMachine, UnevenMachine
from fairdie_conformance.subjects.lines import decimal
from fairdie_conformance.support.text import shortened


def sentence(fact: MachineFact, claim: Claim) -> str:
    match fact:
        case OfMachine.TOKEN_TRUSTED:
            return "Each state token names the whole state. That was tested, and cannot be proved."
        case UnevenMachine(outputs, counts, is_shortest, machine):
            shown = (shortened(each, 30) for each in (*outputs, *map(decimal, counts)))
            uneven = "the outputs {} and {} come from {} and {}".format(*shown)
            uneven = f"{machine}, {uneven}" if machine else uneven
            shorter = "no shorter length is biased"
            if not is_shortest:
                shorter = "a shorter length may be biased too"
            return f"{uneven} of a class's equally likely inputs; {shorter}"
