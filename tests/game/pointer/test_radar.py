import math
import threading
from types import SimpleNamespace

import pygame
import pytest

from game.pointer.overlay import MenuPointer
from game.pointer.practice import Practice, Result
from game.pointer.radar import Radar, RadarSettings
from streams.vocabulary import Command, Move, Press
from tests.game.pointer.watcher import Watcher
from wingbeat.live import pointer as outputs_pointer


def test_the_delay_is_taken_off_both_clicks():
    radar = Radar((800, 600), RadarSettings())
    radar.at(0)
    assert radar.click(2 + 4 + 1, delay=1) is None  # a quarter turn
    assert radar.click(7.5, delay=1) is None  # an echo
    assert radar.click(7 + 2 + 4 + 1, delay=1) == pytest.approx((400 + 250, 300))


def test_a_wrong_angle_is_undone_by_waiting():
    radar = Radar((800, 600), RadarSettings(passes=1))
    radar.at(0)
    radar.click(6, delay=0)
    assert radar.at(14).distance is not None
    assert radar.at(15).distance is None and radar.at(15).angle > math.pi / 2


def test_the_menu_pointer_follows_the_mode():
    pointer, click = MenuPointer((800, 600), ["pointer"], {}), Press(1, Command.SHOOT, "brain")
    assert pointer.handle(Move(0, 30, -900)) is None and pointer.handle(Press(0, Command.UP)) is None
    assert pointer.handle(click) == (430, 0)
    pointer.notice({"event": "mode", "movement": "radar"})
    pointer.draw(pygame.Surface((800, 600)), 0)
    assert [pointer.handle(Press(time, Command.SHOOT)) for time in (6, 12)] == [None, (650, 300)]


def test_practice_counts_time_clicks_and_misses():
    practice = Practice((800, 600), began=10)
    assert practice.click(11, None) is practice.click(12, practice.centre(1)) is None
    assert practice.click(14, practice.centre(0)) == Result(1, 4, 3, 1)


@pytest.mark.parametrize(("allowed_for", "targets"), [(1, 20), (0, 0)])
def test_one_switch_a_second_late_takes_all_targets(display, monkeypatch, allowed_for, targets):
    """The real screen under Xvfb, on a stepped clock. Without the correction, the same person hits nothing."""
    monkeypatch.setenv("DISPLAY", display)
    monkeypatch.setenv("SDL_VIDEODRIVER", "x11")
    monkeypatch.setenv("SDL_FRAMEBUFFER_ACCELERATION", "0")
    size, clock, late, events, stop = (640, 400), [0.0], [], [], threading.Event()
    settings = RadarSettings(turn_seconds=3, reach_seconds=1.5, wait_seconds=0.2, brain_delay=allowed_for)
    watcher = Watcher(size, lambda *area: pygame.surfarray.array3d(pygame.display.get_surface().subsurface(area)))

    def drain():
        if not late and watcher.wants_click():
            late.append(Press(clock[0] + 1, Command.SHOOT, "switch"))
        clock[0] = late[0].time if late else clock[0] + 1 / 50
        if clock[0] > (400 if targets else 10):
            stop.set()
        return [late.pop()] if late else []

    session = SimpleNamespace(
        controls=SimpleNamespace(notices=list, drain=drain),
        announcer=SimpleNamespace(event=lambda *_, **fields: events.append(fields)),
        frame=lambda **_: None,
    )
    monkeypatch.setattr(
        outputs_pointer, "any_pointer", lambda *_: MenuPointer(size, [], {"switch": allowed_for}, settings)
    )
    monkeypatch.setattr(outputs_pointer, "lsl", SimpleNamespace(now=lambda: clock[0]))
    monkeypatch.setattr(outputs_pointer, "PRAISE_SECONDS", 0)
    monkeypatch.setattr(pygame.time, "Clock", lambda: SimpleNamespace(tick=lambda rate: None))
    monkeypatch.setattr(pygame.display, "get_desktop_sizes", lambda: [size])
    totals = outputs_pointer.run_practice(session, stop, muted=True).totals()
    assert [event["target"] for event in events] == list(range(1, targets + 1))
    assert (totals["clicks"], totals["misses"]) == (40, 0) if targets else totals["clicks"] > 0
