"""Plays rounds and whole sessions on a simulated clock."""

import json
from dataclasses import replace

from game.app import play_flow
from game.app.host import Abilities
from game.app.menu import Menu
from game.app.round_screen import RoundScreen
from game.app.stored import Preferences, Progress
from game.contract import game_named
from game.rules.level import all_levels
from streams.prescription import Prescription
from streams.vocabulary import Command, Press
from wingbeat.live.controls import Source

DT = 1 / 60
UP = Command.UP
FINGER = Source("finger", "finger", "hand", "LeapMotion", "live", "", (UP,), {UP: 0.0}, {UP: 0.5}, True)


def events_of(round):
    """What the round has sent since the last call, as a recording gives it back."""
    return json.loads(json.dumps([{"event": name, **fields} for name, fields in round.drain().events]))


def stamped(events):
    """Each event at the time of the latest step that one has named."""
    time, found = 0.0, []
    for event in events:
        time = event.get("tick", time * 60) / 60
        found.append((time, event))
    return found


class Stage:
    """A host that keeps what a recorder would."""

    name = "Zoë"

    def __init__(self):
        self.preferences, self.prescription = Preferences(language="en"), Prescription()
        self.progress = Progress(taught=["flight"])
        self.abilities, self.source = Abilities(tuple(Command)), FINGER
        self.time, self.events, self.markers = 0.0, [], []
        self.levels, self.checks, self.drain, self.exchange = all_levels, list, list, str
        self.pointer = self.cue = self.adapt = self.save = lambda *_: None

    def sources(self):
        return [self.source]

    def event(self, name, /, **fields):
        self.events.append((self.time, json.loads(json.dumps({"event": name, **fields}))))

    def mark(self, marker):
        self.markers.append((self.time, str(marker)))

    def begin_session(self, level, seed):
        self.event("start", level=level.name, seed=seed, prescription=self.prescription.model_dump())

    def end_session(self, **fields):
        self.event("end", **fields)

    def named(self, name):
        return [event for _, event in self.events if event["event"] == name]


def play_session(app, level=None, flow=play_flow.session, hands=None):
    """Go through a session's screens, always choosing the first item. Returns the screens."""
    host, screens, result = app.host, [], None
    steps = flow(app, play_flow.Wishes(1, level))
    while len(screens) < 30:
        try:
            screen = steps.send(result)
        except StopIteration:
            return screens
        screens.append(screen)
        screen.app, app.screen = app, screen
        screen.enter()
        screen.wait()
        player = game_named(screen.round.level.game).player(0.8) if isinstance(screen, RoundScreen) else None
        while not screen.done:
            assert host.time < 1000, "the session does not end"
            if player:
                (hands or through_sensor)(screen, player.act(screen.round))
            elif isinstance(screen, Menu):
                screen.press(Command.SHOOT, True)
            host.time += DT
            screen.age += DT
            screen.update(DT)
        result = screen.result
    raise AssertionError("the session does not end")


def through_sensor(screen, intent):
    host = screen.app.host
    if intent.press:
        screen.action(Press(host.time, intent.press, host.source.key))
    if intent.efforts:
        host.source = replace(host.source, efforts=intent.efforts)
