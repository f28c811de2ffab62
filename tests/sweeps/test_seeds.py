"""No sound subject is refused at long lengths, whatever the seed. Run with `tox -e seeds`."""

import pytest

from fairdie_conformance.claims.settings import Settings
from fairdie_conformance.gate.exhaustive import small_classes
from tests.harness import judge
from tests.subjects.sound import SOUND

SAMPLED = [each for each in SOUND if each.keys.get("kind") != "twice-universal"]


@pytest.mark.parametrize("seed", range(100))
@pytest.mark.parametrize("subject", SAMPLED, ids=str)
def test_a_sound_subject_passes_under_every_seed(subject, seed, monkeypatch):
    # Whole classes are proved, not sampled, so a few do here; they would take most of the time.
    monkeypatch.setattr(small_classes, "_SMALL_CLASS_INPUTS", 300)
    extent = {"depth": 256} if subject.keys.get("kind") == "vfr" else {"lengths": 128}
    settings = Settings(seed, samples=100, max_inputs=2**12)
    result = judge(subject.function, settings, require=subject.level, **subject.keys, **extent)
    assert result.verdict == "pass", result.summary
    assert any(each.basis == "sampled" and each.check == subject.level for each in result.findings)
