"""Animated pictures of the movements that a patient is asked for."""

import math
from functools import lru_cache

import pygame

from game.app.figure_shapes import NEUTRAL, shapes_of
from game.view import art
from streams.movements import Movement, find_movement
from streams.vocabulary import OTHER

STEPS = 12


@lru_cache(maxsize=96)
def _painted(shapes: str, px: int) -> pygame.Surface:
    return art.paint(shapes, (round(px * 280 / 230), px), (0, 0, 280, 230))


def figure(name: str | Movement, share: float, px: int, side: str = "") -> pygame.Surface:
    """A movement, or one of Wingbeat's own by name, `share` of the way from rest and `px` high."""
    movement = find_movement(name) if isinstance(name, str) else name
    share = round(min(max(share, 0.0), 1.0) * STEPS) / STEPS
    return _painted(shapes_of(movement.animation if movement else NEUTRAL, share, side), px)


def picture_name(cue: str, kind: str, show: str = "") -> str:
    """The short name of a cue's movement, for callers that have a `kind`. The screens use `Traits.shown`."""
    imagined = {"shoot": "feet", "up": "left-hand", "down": "right-hand"}
    name = cue.removeprefix(OTHER)
    by_wrist = {"up": "extend", "down": "flex"}.get(name, name)
    return show or {"eeg": imagined.get(cue, "cross"), "emg": by_wrist, "pose": by_wrist}.get(kind, name)


def swing(seconds: float) -> float:
    """There and back, slowly, to show a movement over and over."""
    return min(1.0, 0.6 - 0.6 * math.cos(seconds * 2.4))
