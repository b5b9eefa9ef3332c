"""Animated pictures of the movements that a patient is asked for."""

import math
from functools import lru_cache

import pygame

from game.view import art
from streams.vocabulary import OTHER

STEPS = 12
_INK, _SKIN, _SHADE, _MARKED, _SLEEVE = "#1c2340", "#f6c9a0", "#dfa97d", "#ffd447", "#2a8fa8"
_ROUND = 'fill="none" stroke-linecap="round" stroke-linejoin="round"'
# Degrees, positive downward: the wrist, each joint of the index finger, each joint of the others, the thumb.
_RESTING = (0, 18, 22, 0)
_POSES = {
    "up": (0, -12, 22, 0),
    "down": (0, 52, 14, 0),
    "shoot": (0, 82, 86, -22),
    "fist": (0, 82, 86, -22),
    "open": (-6, -5, 0, 26),
    "extend": (-42, 12, 16, 0),
    "flex": (46, 12, 16, 0),
}
_BY_WRIST = {"up": "extend", "down": "flex"}  # an armband feels the wrist better than one finger


def _limb(points: list[tuple[float, float]], width: float, colour: str) -> str:
    path = "M" + "L".join(f"{x:.1f} {y:.1f}" for x, y in points)
    return "".join(
        f'<path d="{path}" {_ROUND} stroke="{paint}" stroke-width="{size}"/>'
        for paint, size in ((_INK, width + 6), (colour, width))
    )


def _finger(x: float, y: float, length: float, bend: float, colour: str, start: float = 0) -> str:
    points, angle = [(x, y)], start
    for share, give in ((0.45, 1.0), (0.31, 1.0 if bend > 0 else 0.5), (0.24, 0.7 if bend > 0 else 0.3)):
        angle += bend * give
        x, y = x + length * share * math.cos(math.radians(angle)), y + length * share * math.sin(math.radians(angle))
        points.append((x, y))
    return _limb(points, 17, colour)


def _hand(pose: str, share: float) -> str:
    wrist, index, others, thumb = (
        a + share * (b - a) for a, b in zip(_RESTING, _POSES.get(pose, _RESTING), strict=True)
    )
    behind = "".join(_finger(158 + 4 * n, 104 - 2 * n, 74 + 7 * n, others + 12 - 4 * n, _SHADE) for n in (0, 1, 2))
    palm = (
        f'<path d="M84 98C110 92 140 84 164 88C178 92 178 118 166 126C146 142 112 146 84 138Z" fill="{_SKIN}" '
        f'stroke="{_INK}" stroke-width="3"/>'
    )
    hand = (
        behind
        + palm
        + _finger(164, 99, 90, index, _MARKED if pose in ("up", "down") else _SKIN)
        + _finger(122, 128, 58, -10, _SKIN, 48 + thumb)
        + f'<ellipse cx="124" cy="119" rx="30" ry="16" fill="{_SKIN}"/>'
    )
    arm = (
        _limb([(40, 118), (88, 118)], 38, _SKIN)
        + f'<rect x="8" y="90" width="56" height="56" rx="9" fill="{_SLEEVE}" stroke="{_INK}" stroke-width="3"/>'
    )
    joint = f'<circle cx="90" cy="118" r="18.5" fill="{_SKIN}"/>'
    room = -_POSES.get(pose, _RESTING)[0]  # so that a bent wrist stays inside the picture
    return f'<g transform="translate(0 {room})">{arm}<g transform="rotate({wrist:.1f} 90 118)">{hand}</g>{joint}</g>'


def _foot(share: float) -> str:
    shoe = (
        f'<path d="M92 140H136C150 164 196 166 208 182C214 194 204 198 196 198H92C84 180 88 160 92 140Z" '
        f'fill="{_MARKED}" stroke="{_INK}" stroke-width="3"/>'
    )
    floor = f'<path d="M50 204H240" {_ROUND} stroke="{_INK}" stroke-width="4"/>'
    return f'{floor}<g transform="rotate({-24 * share:.1f} 104 184)">{shoe}</g>' + _limb(
        [(116, 44), (112, 136)], 44, _SLEEVE
    )


@lru_cache(maxsize=96)
def _painted(name: str, step: int, px: int) -> pygame.Surface:
    share = step / STEPS
    if name == "feet":
        shapes = _foot(share)
    elif name == "cross":
        shapes = f'<path d="M140 70V170M90 120H190" {_ROUND} stroke="{_INK}" stroke-width="10"/>'
    elif name.endswith(("-hand", "-hands")):
        right = f'<g transform="translate(215 205) rotate(-90) scale(.72) translate(0 -118)">{_hand("fist", share)}</g>'
        left = f'<g transform="translate(280 0) scale(-1 1)">{right}</g>'
        shapes = {"left-hand": left, "right-hand": right}.get(name, left + right)
    else:
        shapes = "" if name == "blank" else _hand(name, share)
    return art.paint(shapes, (round(px * 280 / 230), px), (0, 0, 280, 230))


def picture_name(cue: str, kind: str, show: str = "") -> str:
    """Which picture stands for this cue with this kind of sensor."""
    if show or kind == "eeg":
        return show or {"shoot": "feet", "up": "left-hand", "down": "right-hand"}.get(cue, "cross")
    name = cue.removeprefix(OTHER)
    return _BY_WRIST.get(name, name) if kind in ("emg", "pose") else name


def figure(name: str, share: float, px: int) -> pygame.Surface:
    """The movement `name`, `share` of the way from rest, `px` high."""
    return _painted(name, round(min(max(share, 0.0), 1.0) * STEPS), px)


def swing(seconds: float) -> float:
    """There and back, slowly, to show a movement over and over."""
    return min(1.0, 0.6 - 0.6 * math.cos(seconds * 2.4))
