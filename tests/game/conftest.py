import pytest


@pytest.fixture
def kite(tmp_path, monkeypatch):
    """The game in tests/game/kite, registered as an installed package would register it."""
    (info := tmp_path / "site" / "kite-1.dist-info").mkdir(parents=True)
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: kite\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[wingbeat.games]\nkite = tests.game.kite:KiteGame\n")
    monkeypatch.syspath_prepend(info.parent)
    return info.parent
