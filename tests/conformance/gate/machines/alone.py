"""The proof for every length by itself, so that no other check can find a fault for it."""

from unittest.mock import patch

import pytest

from fairdie_conformance.claims.parsing import parse_claim
from fairdie_conformance.claims.settings import Settings
from fairdie_conformance.gate import causes, run
from fairdie_conformance.gate.examiner import Examiner
from fairdie_conformance.gate.machines import planning
from fairdie_conformance.gate.machines.behaviour import found_machines
from fairdie_conformance.jobs.checking import check_claim
from fairdie_conformance.subjects.machine import NoMachineError
from fairdie_conformance.support.seeded import Seeded
from fairdie_conformance.support.workers import Workers
from tests.harness import InProcess


def proved(subject, settings=None, **keys):
    claim = parse_claim({"depth" if keys.get("kind") == "vfr" else "lengths": "all"} | keys)
    subject = InProcess(subject) if callable(subject) else subject
    with patch.object(run, "ALWAYS", ()), patch.object(causes, "explained", lambda it, *_: it):
        stages = ((planning.units,),)
        return check_claim(claim, subject, settings or Settings(), Workers(), stages=stages)


def examiner_of(subject, seed=0, **keys):
    subject = InProcess(subject) if callable(subject) else subject
    return Examiner(parse_claim(keys), subject, "machine", Seeded(seed), 0)


def refusal(examiner):
    """Return why a subject has no machine."""
    with pytest.raises(NoMachineError) as caught:
        list(found_machines(examiner))
    return caught.value
