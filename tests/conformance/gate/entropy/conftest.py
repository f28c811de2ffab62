import pytest

from fairdie_conformance.gate.machines import behaviour


@pytest.fixture(autouse=True)
def _tokens_taken_on_trust(monkeypatch):
    """The long inputs that test a machine's tokens have tests of their own, and are slow here."""
    monkeypatch.setattr(behaviour, "check_tokens", lambda asker, explored: 0)
