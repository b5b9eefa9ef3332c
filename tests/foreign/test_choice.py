"""Two devices of one name, of which the patient's own movement chooses theirs."""

import threading
from contextlib import ExitStack
from dataclasses import replace

import pytest

from game.app import stream_choice, words
from game.app.menu import Item, Menu
from game.app.window import App
from parsers.registry import BUILT_IN
from streams import lsl
from streams.outlet import Outlet
from tests.parsers.fusion.scenes import HAND_SPEC, hand
from tests.support import until
from wingbeat.hardware.probe import _live_offer
from wingbeat.live.session import Session
from wingbeat.playing.host import SessionHost
from wingbeat.playing.picking import StreamPicker
from wingbeat.profiles.profile import Profile

TWINS = [replace(HAND_SPEC, source_id=serial) for serial in ("a1", "b2")]


@pytest.mark.parametrize("mover", [0, 1])
def test_the_patients_movement_chooses_their_device_and_the_menu_comes_back(monkeypatch, mover):
    monkeypatch.setitem(BUILT_IN, "scripted", "tests.parsers.fusion.scenes:Scripted")
    monkeypatch.setenv("SDL_VIDEODRIVER", "dummy")
    profile = Profile.create("Ann")
    profile.save_mapping(hand("a"))
    with ExitStack() as stack:
        outlets = [stack.enter_context(Outlet(spec)) for spec in TWINS]
        session = stack.enter_context(Session(profile))
        host = SessionHost(session)
        host.preferences = host.preferences.model_copy(update={"language": "de"})
        app = App(host, threading.Event(), headless=True)
        stack.callback(words.use_language, "en")
        stack.callback(app.close)
        home, titles = Menu("Home", [Item("Play")]), set()
        offering = stream_choice.Offering(StreamPicker(session))
        flow = offering.around(app, (screen for screen in [home]))
        app._show(next(flow))
        until(session.controls.undecided)

        def frame():
            screen = app.screen
            titles.add(screen.title)
            listing = isinstance(screen, stream_choice.StreamMenu)
            moving = int(screen.age * 2) % 2 and (listing or getattr(screen, "at", 0) == 1)
            for index, outlet in enumerate(outlets):
                outlet.push([[float(moving and index == mover)]], [lsl.now()])
            offering.watch(app)
            app.step(flow, 0.05)
            return app.screen is home

        assert not frame()
        until(frame, 60)
        assert profile.mapping("a").settings["stream"] == f"Hand@{TWINS[mover].source_id}"
        assert {"Welches Gerät ist Ihres?", "Ist das Ihr Gerät?"} <= titles and not home.done
        until(lambda: session.controls.sources()[0].stream == "Hand" and not session.controls.undecided())


def test_a_new_patient_is_offered_each_twin_under_a_name_of_its_own():
    offers = [_live_offer(spec, TWINS, [], {}) for spec in TWINS]
    assert [offer.settings["stream"] for offer in offers] == [offer.label for offer in offers] == ["Hand@a1", "Hand@b2"]
