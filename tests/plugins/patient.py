"""Plays as a patient who wears the headband of `head_kit`, and tilts only when the screen's words ask for it.

python -m tests.plugins.patient PROFILE FOLDER

Needs a display. Saves a picture of the tilt's prompt in FOLDER, and prints the recording and all the words shown.
"""

import json
import os
import random
import socket
import sys
import threading
from pathlib import Path

import pygame

from game.app.canvas import Canvas
from game.app.menu import Menu
from game.app.teaching import Guide, Preview, TryOut
from wingbeat.playing.play import play
from wingbeat.profiles.profile import Profile

ASKED = "Tilt your head left"


class Patient:
    def __init__(self, folder):
        self.folder, self.tilted = folder, False
        self.frame, self.words = [], {}
        self.headband = socket.socket(type=socket.SOCK_DGRAM)
        self.headband.bind(("127.0.0.1", 0))
        threading.Thread(target=self.answer, daemon=True).start()

    def answer(self):
        noise = random.Random(0)
        while True:
            _, driver = self.headband.recvfrom(64)
            self.headband.sendto(str(noise.gauss(-20 if self.tilted else 3, 0.3)).encode(), driver)

    def read_the_screen(self):
        draw = Canvas.text

        def text(canvas, words, *arguments, **options):
            self.frame.append(words)
            draw(canvas, words, *arguments, **options)

        Canvas.text = text

    def __call__(self, app):
        screen, shown, self.frame = app.screen, self.frame, []
        self.words |= dict.fromkeys(shown)
        if "That was hard to tell apart" in shown:
            sys.exit(f"The calibration failed, with these words: {list(self.words)}")
        if isinstance(screen, Guide):
            self.tilted = ASKED in shown
            if self.tilted and screen.age - screen._began > 0.8 and not (self.folder / "prompt.png").exists():
                pygame.image.save(app.surface, self.folder / "prompt.png")
        elif screen.playing or isinstance(screen, TryOut):
            self.tilted = screen.age % 1.5 > 0.9
        else:
            self.tilted = False
            if isinstance(screen, Menu) and not isinstance(screen, Preview):
                self.choose(screen)

    @staticmethod
    def choose(menu):
        """The first choice, without the wait that a slow reader is given."""
        labels = [item.label for item in menu.items]
        if menu.age > 0.5:
            wanted = next((labels.index(label) for label in ("Play", "Close") if label in labels), 0)
            menu.finish(menu.items[wanted].value)


def main(profile, folder):
    patient = Patient(Path(folder))
    patient.read_the_screen()
    os.environ["HEADBAND_PORT"] = str(patient.headband.getsockname()[1])
    recording = play(Profile.open(profile), seed=1, seconds=6, on_frame=patient)
    print(json.dumps({"recording": str(recording), "words": list(patient.words)}))


if __name__ == "__main__":
    main(*sys.argv[1:])
