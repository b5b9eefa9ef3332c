"""Which picture stands beside which menu item. One picture has one meaning, so all are given out here."""

from collections.abc import Callable
from functools import cache

import pygame

from game.app.figure import figure
from game.app.words import _, language
from game.view import signs
from streams.movements import Movement

# A name in `signs.SIGNS`, a movement, or a function that gives a picture so many pixels high.
Icon = str | Movement | Callable[[int], pygame.Surface]

# Each sign with the English labels that say what it means. Of a setting, the label is what precedes the colon.
MEANINGS: dict[str, tuple[str, ...]] = {
    "play": ("Play", "Play anyway", "Play on"),
    "go-on": ("Go on",),
    "back": ("Back",),
    "home": ("Back to the start",),
    "close": ("Close",),
    "finish": ("Finish for today",),
    "more": ("More…",),
    "wait": ("Keep waiting",),
    "rest": ("Keep resting",),
    "yes": ("Yes, use this one", "Yes, turn it on"),
    "no": ("No, leave it off",),
    "skip": ("Leave this one out", "Another day"),
    "exercise": ("Choose a movement",),
    "weekly": ("Start the check",),
    "bests": ("Your bests",),
    "map": ("My journey",),
    "birds": ("Birds",),
    "collection": ("Keepsakes",),
    "camera": ("Play with the camera",),
    "camera-off": ("Turn the camera off",),
    "settings": ("Settings",),
    "levels": ("Choose a level",),
    "mix": ("A mix of all",),
    "practise": ("Practise",),
    "note": ("Read all",),
    "new-player": ("New player",),
    "change-player": ("Change player",),
    "search": ("Look again",),
    "keyboard": ("Keyboard or gamepad",),
    "switch": ("One switch",),
    "other-way": ("Choose another way to play",),
    "device": ("Device and calibration",),
    "calibrate": ("Calibrate again",),
    "earlier": ("Earlier calibrations",),
    "keep": ("Keep my calibration",),
    "text-size": ("Text size",),
    "sound": ("Sound",),
    "speech": ("Read aloud",),
    "mirror": ("Mirror the screen",),
    "less-motion": ("Less motion",),
    "full-screen": ("Full screen",),
    "language": ("Language",),
    "choice-time": ("Time for each choice",),
    "all-movements": ("Up, down and a fist", "All of them", "Usual movements"),
    "up-and-down": ("Up and down",),
    "only-up": ("Only up",),
    "only-down": ("Only down",),
    "only-fist": ("Only a fist",),
    "fine": ("Fine",),
    "a-little-tired": ("A little tired",),
    "very-tired": ("Very tired",),
    "some-pain": ("Some pain",),
    "tired-with-pain": ("Tired, with some pain",),
    "strong-pain": ("Strong pain",),
}


@cache
def _by_label(in_language: str) -> dict[str, str]:
    return {_(label): name for name, labels in MEANINGS.items() for label in labels}


def icon_for(label: str) -> str:
    """The sign for a label in the language in use; empty if it has none."""
    return _by_label(language()).get(label.partition(":")[0], "")


def picture_of(icon: Icon, px: int) -> pygame.Surface:
    """An icon, `px` high."""
    if isinstance(icon, str):
        return signs.sign(icon, px)
    return figure(icon, 1, px) if isinstance(icon, Movement) else icon(px)
