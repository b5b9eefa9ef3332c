"""A simulated patient over a Leap who makes the movement that the screen shows, whichever command it stands for."""

from contextlib import contextmanager
from unittest import mock

from game.app.first_lesson import FirstLesson
from game.app.menu import Menu
from game.app.play_flow import Rest
from game.app.round_screen import RoundScreen
from game.app.teaching import Guide, Preview, TryOut
from input.simulated_patient import Impairment
from streams.traits import traits_of
from streams.vocabulary import REST
from tests.game.app.patient import Patient, room_for

BODY = {
    "index-up": "up",
    "index-down": "down",
    "close": "shoot",
    "open": "other:open",
    "wrist-up": "other:extend",
    "wrist-down": "other:flex",
}


class Exerciser(Patient):
    """Menus are answered at once: with the first label in `wants` that is there, else with the first item."""

    def __init__(self, impairment=None, seed=0):
        super().__init__("finger", impairment or Impairment(), seed)
        self.answers, self.asked, self.on_screen = True, [], lambda screen: None

    def look(self, screen, now):
        if screen not in self.screens[-1:]:
            self.screens.append(screen)
        self.on_screen(screen)
        shown = traits_of(screen.lesson).shown(screen.prompt) if isinstance(screen, Guide) else None
        if (cue := BODY.get(shown.name, REST) if shown else REST) != self._cue:
            self._cue = cue
            self.body.hold(now, cue if self.awake else REST)
            self.asked += [(shown.name, traits_of(screen.lesson).side)] if cue != REST else []
        if isinstance(screen, FirstLesson):
            screen.back()
        elif isinstance(screen, Menu) and not isinstance(screen, Preview):
            self._answer(screen)
        elif self.awake and not self.body.busy(now) and (command := self._due(screen)):
            self.body.intend(now, BODY[traits_of(screen.app.host.sources()[0]).movement(command).name])

    def _answer(self, menu):
        if self.answers and menu.age > 1 and not (isinstance(menu, Rest) and menu.age < menu.seconds + 0.1):
            labels = [item.label for item in menu.items]
            menu.choose(next((labels.index(label) for label in self.wants if label in labels), 0))

    def _due(self, screen):
        if isinstance(screen, TryOut):
            return screen.command if screen._came is None else None
        return screen.round.wanted if isinstance(screen, RoundScreen) else None


@contextmanager
def exercising(patient, profile, headless=True):
    """A room whose `events` are those that a recorder would get, each with its time."""
    with room_for(patient, profile, headless) as room:
        session, room.events = room.app.host.session, []

        def keep(name, time=None, /, **fields):
            room.events.append((room.now, {**fields, "event": name}))

        room.named = lambda name: [event for _, event in room.events if event["event"] == name]
        # The samples come without LSL, so the stream is seen here as it is there.
        visible = mock.patch.object(session.controls, "visible", lambda: [patient.spec] * room.plugged_in)
        with mock.patch.object(session.announcer, "event", keep), visible:
            yield room
