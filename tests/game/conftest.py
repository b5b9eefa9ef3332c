import threading

import pytest

from game.app import words
from game.app.window import App
from game.view import art
from tests.game.playing import Stage


@pytest.fixture
def app(monkeypatch):
    """The real screens on a host that keeps what a recorder would."""
    monkeypatch.setenv("SDL_VIDEODRIVER", "dummy")
    app = App(Stage(), threading.Event(), headless=True)
    yield app
    app.close()
    words.use_language("en")
    art.choose_bird("")


@pytest.fixture
def kite(tmp_path, monkeypatch):
    """The game in tests/game/kite, registered as an installed package would register it."""
    (info := tmp_path / "site" / "kite-1.dist-info").mkdir(parents=True)
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: kite\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[wingbeat.games]\nkite = tests.game.kite:KiteGame\n")
    monkeypatch.syspath_prepend(info.parent)
    return info.parent
