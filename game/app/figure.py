"""Animated pictures of the movements that a patient is asked for."""

import math
from functools import lru_cache

import pygame

from game.app.puppets import PUPPETS, mirrored, moved
from game.view import art
from streams.movements import FIGURES, Animation, Movement, find_movement
from streams.vocabulary import OTHER

STEPS = 12
_NEUTRAL = Animation("dot", {"x": 1})


def _drawing(animation: Animation, share: float) -> str:
    (x, y), (dx, dy) = animation.pivot, animation.shift
    transform = f"translate({share * dx:.1f} {share * dy:.1f}) rotate({share * animation.turn:.1f} {x} {y})"
    return animation.still + moved(animation.moving, transform)


def _posed(animation: Animation, share: float) -> str:
    puppet = PUPPETS[animation.figure]
    start = {**dict.fromkeys(FIGURES[animation.figure], 0.0), **puppet.resting, **animation.start}
    joints = {joint: at + share * (animation.pose.get(joint, at) - at) for joint, at in start.items()}
    room = -animation.pose.get("wrist", 0)  # so that a bent wrist stays inside the picture
    return moved(puppet.draw(joints, animation.pose.keys()), f"translate(0 {room})")


def _shapes(animation: Animation, share: float, side: str) -> str:
    if animation.still or animation.moving:
        shapes, sided = _drawing(animation, share), True
    else:
        shapes = _posed(_NEUTRAL if animation == Animation() else animation, share)
        sided = PUPPETS[animation.figure].sided
    return mirrored(shapes) if sided and side == "right" else shapes


@lru_cache(maxsize=96)
def _painted(shapes: str, px: int) -> pygame.Surface:
    return art.paint(shapes, (round(px * 280 / 230), px), (0, 0, 280, 230))


def figure(name: str | Movement, share: float, px: int, side: str = "") -> pygame.Surface:
    """A movement, or one of Wingbeat's own by name, `share` of the way from rest and `px` high."""
    movement = find_movement(name) if isinstance(name, str) else name
    share = round(min(max(share, 0.0), 1.0) * STEPS) / STEPS
    return _painted(_shapes(movement.animation if movement else _NEUTRAL, share, side), px)


def picture_name(cue: str, kind: str, show: str = "") -> str:
    """The short name of a cue's movement, for callers that have a `kind`. The screens use `Traits.shown`."""
    imagined = {"shoot": "feet", "up": "left-hand", "down": "right-hand"}
    name = cue.removeprefix(OTHER)
    by_wrist = {"up": "extend", "down": "flex"}.get(name, name)
    return show or {"eeg": imagined.get(cue, "cross"), "emg": by_wrist, "pose": by_wrist}.get(kind, name)


def swing(seconds: float) -> float:
    """There and back, slowly, to show a movement over and over."""
    return min(1.0, 0.6 - 0.6 * math.cos(seconds * 2.4))
