import pytest

from parsers.registry import BUILT_IN


@pytest.fixture(autouse=True)
def scripted_parsers(monkeypatch):
    monkeypatch.setitem(BUILT_IN, "scripted", "tests.parsers.fusion.scenes:Scripted")
    monkeypatch.setitem(BUILT_IN, "scripted-eeg", "tests.parsers.fusion.scenes:ScriptedEeg")
