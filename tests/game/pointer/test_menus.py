import math
import threading

import numpy as np
import pytest

from game.app.menu import Item, Menu
from game.app.window import App
from streams import catalog
from streams.vocabulary import Command, Press
from tests.outputs.test_desktop import profile_of
from tests.parsers.examples import pointer
from wingbeat.live.session import Session
from wingbeat.playing.host import SessionHost
from wingbeat.profiles.profile import Profile


@pytest.mark.parametrize("movement", ["pointer", "radar"])
def test_a_menu_of_the_game_is_worked_by_stick_and_by_radar(tmp_path, monkeypatch, movement):
    monkeypatch.setenv("SDL_VIDEODRIVER", "dummy")
    profile = Profile(profile_of(tmp_path, "pointer", pointer.example, fusion={"lock_movement": movement}))
    menu, chosen, stop = Menu("Choose", [Item(name, name) for name in "abc"]), [], threading.Event()

    def flow():
        chosen.append((yield menu))

    def on_frame(app):
        app.on_frame = lambda _: stop.set()  # one more frame must do
        (x, y), now = app.canvas.rect(menu._boxes()[2][1]).center, app.host.now()
        dx, dy = x - app.pointer.position[0], y - app.pointer.position[1]
        if movement == "pointer":
            rows = np.array([[dx, dy, 0, 0], [0, 0, 1, 0]])
            parser = profile.mappings()[0].build(catalog.MOUSE.rate)
            actions = parser.step(np.array([now, now + 1]), rows.astype(float))
        else:
            app.pointer.radar.at(now)
            first = app.pointer.radar._began + 2 + 16 * math.atan2(dx, -dy) / math.tau + 0.2
            second = first + 2 + 8 * math.hypot(dx, dy) / math.hypot(*app.surface.get_rect().center) + 0.2
            actions = [Press(time, Command.SHOOT, "pointer") for time in (first, second)]
        session.controls.deliver(actions)

    with Session(profile, simulated=True) as session:
        app = App(SessionHost(session), stop)
        app.on_frame = on_frame
        try:
            assert app.pointer.scanning == (movement == "radar")
            app.run(flow())
        finally:
            app.close()
    assert chosen == ["c"]
