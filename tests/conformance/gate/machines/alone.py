"""The proof for every length by itself, so that no other check can find a fault for it."""

from unittest.mock import patch

from fairdie_conformance.claims.parsing import parse_claim
from fairdie_conformance.claims.settings import Settings
from fairdie_conformance.gate import causes, run
from fairdie_conformance.gate.machines import planning
from fairdie_conformance.jobs.checking import check_claim
from fairdie_conformance.support.workers import Workers
from tests.harness import InProcess


def proved(subject, settings=None, **keys):
    claim = parse_claim({"depth" if keys.get("kind") == "vfr" else "lengths": "all"} | keys)
    subject = InProcess(subject) if callable(subject) else subject
    with patch.object(run, "ALWAYS", ()), patch.object(causes, "explained", lambda it, *_: it):
        stages = ((planning.units,),)
        return check_claim(claim, subject, settings or Settings(), Workers(), stages=stages)
