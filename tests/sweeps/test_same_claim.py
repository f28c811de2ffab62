"""Every faulty and sound subject gets one verdict, however its claim is spelled."""

import pytest

from fairdie_conformance.claims.settings import Settings
from tests.conformance.gate.entropy.test_one_gate import WITH_INTERVALS, assert_same_verdict


@pytest.mark.parametrize("subject", WITH_INTERVALS, ids=str)
def test_full_intervals_give_the_verdict_of_the_plain_claim(subject):
    assert_same_verdict(subject, Settings())
