import threading
from contextlib import ExitStack, closing

import pytest

from game.app import words
from game.app.window import App
from tests.settings.scratch import scratch_profile
from wingbeat.live.session import Session
from wingbeat.playing.host import SessionHost


class Unrecorded(SessionHost):
    """The real host on real files, without the recorder's process."""

    def begin_session(self, level, seed):
        pass


@pytest.fixture
def start(monkeypatch):
    """Starts Wingbeat with these preferences. The window and the sound card are SDL's stand-ins."""
    monkeypatch.setenv("SDL_VIDEODRIVER", "dummy")
    monkeypatch.setenv("SDL_AUDIODRIVER", "dummy")
    with ExitStack() as stack:

        def started(speech=False, **chosen):
            preferences = {"control": "keys", "language": "en"} | chosen
            profile = stack.enter_context(scratch_profile(preferences=preferences))
            session = stack.enter_context(Session(profile, simulated=True))
            app = stack.enter_context(closing(App(Unrecorded(session), threading.Event())))
            app.read_aloud(speech)
            return app

        yield started
    words.use_language("en")
