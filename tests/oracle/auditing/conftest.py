import pytest


@pytest.fixture(autouse=True)
def unhurried_shrinking(monkeypatch):
    """No test here depends on the speed of the machine."""
    monkeypatch.setattr("closura.auditing.diagnosis.SHRINK_SECONDS", 600)
