"""Plays Wingbeat from its first start as a patient would: by looking at the screen and moving.

python -m tests.game.app.robot sensor|switch FOLDER

Saves a picture of each screen in FOLDER and prints their names. Needs a display and an empty WINGBEAT_HOME.
"""

import re
import subprocess
import sys
from pathlib import Path

import pygame

from game.app.first_lesson import FirstLesson
from game.app.flight import Flight
from game.app.menu import Menu
from game.app.teaching import Guide, Preview, TryOut
from input.simulated import SimulatedHand
from streams.vocabulary import Command
from wingbeat.playing.play import play

WANTED = ("One switch", "Play", "A little tired", "Close")


class Robot:
    def __init__(self, hand, folder):
        self.hand, self.folder = hand, folder
        self.seen, self.last, self.cue, self.acted, self.hidden = set(), None, None, -9.0, None

    def __call__(self, app):
        screen = app.screen
        if screen is not self.last:
            self.last, self.acted = screen, -9.0
        self.photograph(app)
        if self.hand:
            self.move(screen)
        elif screen.age - self.acted > 1 and self.switch_due(screen):
            self.acted = screen.age
            subprocess.run(["xdotool", "mousemove", "640", "10", "key", "space"], check=True)

    def photograph(self, app):
        screen = app.screen
        name = getattr(screen, "title", "") or type(screen).__name__
        if isinstance(screen, Guide):
            name, ripe = f"guide {screen.prompt.cue}", screen.age - screen._began > 1
        elif isinstance(screen, Flight):
            name = "paused" if screen.trouble else "flight"
            ripe = screen.trouble or (screen.round.time > 7 and screen.round.due)
        else:
            ripe = screen.age > (3 if isinstance(screen, Preview) else 0.55)
        name = re.sub(r"\W+", "-", name.lower()).strip("-")
        if ripe and name not in self.seen:
            self.seen.add(name)
            pygame.image.save(app.surface, self.folder / f"{name}.png")
            print(name, flush=True)

    @staticmethod
    def wanted(menu):
        labels = [item.label for item in menu.items]
        return next((labels.index(label) for label in WANTED if label in labels), 0)

    def switch_due(self, screen):
        if isinstance(screen, Flight):
            return screen.round.due
        if isinstance(screen, FirstLesson):
            return True
        return isinstance(screen, Menu) and screen.age > 0.7 and screen.at == self.wanted(screen)

    def move(self, screen):
        hand = self.hand
        cue = screen.prompt.cue if isinstance(screen, Guide) else "rest"
        if cue != self.cue:
            self.cue = cue
            hand.hold(cue)
        if isinstance(screen, Flight) and screen.round.time > 4:
            self.hidden = self.hidden or screen.age
            hand.hide(screen.age < self.hidden + 1.5)
        if hand.busy or screen.age < 0.7:
            return
        if isinstance(screen, Flight) and screen.playing:
            hand.intend(screen.round.wanted)
        elif isinstance(screen, TryOut) and self.acted < 0:
            self.acted = screen.age
            hand.intend(screen.command)
        elif isinstance(screen, Preview | FirstLesson):
            hand.intend(Command.DOWN)
        elif isinstance(screen, Menu) and screen.app.host.abilities.commands:
            hand.intend(Command.SHOOT if screen.at == self.wanted(screen) else Command.DOWN)


def main(control, folder):
    hand = SimulatedHand(seed=2) if control == "sensor" else None
    if hand:
        hand.start()
    try:
        print(play(None, seed=1, seconds=14, on_frame=Robot(hand, Path(folder))))
    finally:
        if hand:
            hand.stop()


if __name__ == "__main__":
    main(*sys.argv[1:])
