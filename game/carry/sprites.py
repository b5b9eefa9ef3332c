"""What only `carry` draws: the loads, the nests, and the eggs and chicks in them."""

import random
from functools import lru_cache
from typing import Literal

import pygame

from game.view import art
from game.view.palette import GOLD, INK, PAPER, css
from game.view.props import dots, fill, line

Mood = Literal["egg", "cracked", "asleep", "calm", "eager", "happy"]
STAGES = 12  # loads after which a nest has all its finery
_INK = css(INK)
_INKED = f'stroke="{_INK}" stroke-linejoin="round" stroke-linecap="round"'
_LEAF = "M0 0C4-16 22-20 32-16C30-2 14 6 0 0Z"
_DOWN = (("#ffdf5e", "#f7bd34"), ("#ffc09a", "#ff9a70"), ("#a8e4e4", "#6cc6cc"))


def _edged(colour: str, outline: str, width: float = 4, turned: str = "") -> str:
    return f'<path d="{outline}" fill="{colour}" {_INKED} stroke-width="{width}" transform="{turned}"/>'


def _stick(colour: str, width: float, course: str) -> str:
    return line(_INK, width + 7, course) + line(colour, width, course)


def _woven(course: str) -> str:
    return line("#6b4428", 9, course) + line("#f6d59a", 5.5, course)


def _disc(colour: str, radius: float, x: float, y: float, width: float = 4) -> str:
    return f'<circle cx="{x}" cy="{y}" r="{radius}" fill="{colour}" {_INKED} stroke-width="{width}"/>'


def _flower(x: float, y: float, colour: str) -> str:
    petals = [(x + dx, y + dy) for dx, dy in ((0, -6), (6, -2), (4, 5), (-4, 5), (-6, -2))]
    return dots(_INK, 7, *petals) + dots(colour, 4.8, *petals) + dots("#f7b733", 3.4, (x, y))


def _square(shapes: str, px: int) -> pygame.Surface:
    return art.paint(shapes, (px, px), (0, 0, 100, 100))


def _dew(left: float) -> str:
    drop = _edged("#8fdcf7", "M0-52C10-36 22-28 22-16C22 8-22 8-22-16C-22-28-10-36 0-52Z", 4 / left)
    drop += line("#ffffff", 4.5, "M-12-15Q-13-23-7-29")
    cup = _edged("#7ccb6b", "M6 56Q50 74 94 52Q84 90 48 90Q16 88 6 56Z") + line("#3f9457", 3, "M24 73Q50 84 76 71")
    return f'<g transform="translate(50 66) scale({left:.2f})">{drop}</g>{cup}'


LOADS = {
    "twig": _edged("#7ccb6b", _LEAF, 4, "translate(58 44) rotate(-22)")
    + _edged("#a4dc82", _LEAF, 4, "translate(30 56) rotate(-100) scale(0.9)")
    + _stick("#c98a52", 8, "M9 68Q44 52 91 62M42 59Q52 52 58 44")
    + line("#e8b882", 2.5, "M16 64Q26 60 36 58")
    + _flower(72, 66, "#ffd0da"),
    "berry": _stick("#5cb868", 3, "M32 56Q38 30 52 16Q62 34 68 58")
    + _edged("#7ccb6b", _LEAF, 4, "translate(52 22) rotate(10)")
    + _disc("#e8465a", 19, 30, 66)
    + _disc("#ff5f6d", 20, 68, 70)
    + dots("#ffe3e3", 4.5, (23, 59), (61, 62)),
}


@lru_cache(maxsize=256)
def load(name: str, px: int, angle: int = 0, quarters: int = 4) -> pygame.Surface:
    """What is carried, turned by `angle`. Of dew, so many `quarters` are left."""
    shapes = _dew(0.4 + 0.15 * quarters) if name == "dew" else LOADS[name]
    return art.paint(f'<g transform="rotate({angle} 50 50)">{shapes}</g>', (px, px), (-8, -8, 116, 116))


def _egg(cracked: bool, shade: str) -> str:
    shell = _edged("#f2fbfa", "M50 30C68 30 77 58 77 72C77 102 23 102 23 72C23 58 32 30 50 30Z")
    specks = dots(shade, 3.4, (42, 46), (60, 56), (36, 66), (54, 72), (67, 74))
    return shell + specks + (line(_INK, 3, "M30 52L40 58L47 48L56 59L62 48L70 53") if cracked else "")


def _face(mood: Mood) -> str:
    if mood in ("asleep", "happy"):
        bend = 7 if mood == "asleep" else -9
        eyes = line(_INK, 3.4, f"M30 46q6 {bend} 12 0M58 46q6 {bend} 12 0")
    else:
        y = 40 if mood == "eager" else 45
        eyes = dots(_INK, 6, (36, y), (64, y)) + dots("#ffffff", 2.3, (34.5, y - 2.4), (62.5, y - 2.4))
    if mood == "eager":
        beak = _edged("#ff9f2e", "M50 42L63 56L50 75L37 56Z", 3) + fill("#c9364a", "M50 49L57 57L50 68L43 57Z")
    else:
        beak = _edged("#ff9f2e", "M42 54Q50 47 58 54L50 63Z", 3)
    return dots("#ff9c8c", 5.5, (27, 57), (73, 57)) + eyes + beak


@lru_cache(maxsize=128)
def chick(px: int, kind: int, mood: Mood) -> pygame.Surface:
    """One of three chicks, or its egg."""
    light, shade = _DOWN[kind % len(_DOWN)]
    if mood in ("egg", "cracked"):
        return _square(_egg(mood == "cracked", shade), px)
    lift = {"eager": 35, "happy": 60}.get(mood, -35)
    wing = _edged(shade, "M4-7Q-12-12-20 0Q-10 10 4 7Z", 3.6, f"translate(22 66) rotate({lift})")
    wings = f'{wing}<g transform="translate(100 0) scale(-1 1)">{wing}</g>'
    tuft = _edged(shade, "M46 24Q36 16 38 9Q46 11 49 17Q51 7 59 6Q61 16 55 24Z", 3.4)
    body = _edged(light, "M50 20C72 20 82 38 82 58C82 106 18 106 18 58C18 38 28 20 50 20Z")
    return _square(wings + tuft + body + line("#fffbe6", 3.5, "M29 35Q33 28 40 26") + _face(mood), px)


@lru_cache(maxsize=64)
def nest(px: int, stage: int, front: bool) -> pygame.Surface:
    """The far rim of a nest `px` wide, or its bowl. With each `stage` it gains a twig, a leaf or a flower."""
    if not front:
        return art.paint(
            _edged("#8a5c3c", "M22 44C22 14 178 14 178 44C178 64 22 64 22 44Z"), (px, px * 3 // 5), (0, 0, 200, 120)
        )
    chance = random.Random(4)
    shapes = _stick("#c98a52", 3.5, "M34 62L8 50M166 64L193 54M44 84L18 88M158 84L183 92")
    shapes += _edged("#b87c48", "M20 42Q100 72 180 42C184 88 146 110 100 110C54 110 16 88 20 42Z")
    for number in range(26):
        row = number % 4
        x = chance.uniform(28 + 9 * row, 130 - 9 * row)
        left, right = (62 + 13 * row - (at - 100) ** 2 / 420 + chance.uniform(-4, 4) for at in (x, x + 42))
        colour = ("#e0aa6a", "#96623c", "#f0c888")[number % 3]
        shapes += line(
            colour, 3.4, f"M{x:.0f} {left:.0f}Q{x + 21:.0f} {(left + right) / 2 + 5:.0f} {x + 42:.0f} {right:.0f}"
        )
    shapes += _stick("#e8b878", 6, "M20 42Q100 74 180 42")
    return art.paint(shapes + "".join(_FINERY[:stage]), (px, px * 3 // 5), (0, 0, 200, 120))


_FINERY = (
    _woven("M14 56Q60 80 116 72"),
    _edged("#7ccb6b", _LEAF, 3.4, "translate(162 54) rotate(-14)"),
    _woven("M186 62Q146 88 88 84"),
    _flower(46, 62, "#ffd0da"),
    _edged("#a4dc82", _LEAF, 3.4, "translate(36 50) scale(-1 1) rotate(-8)"),
    _woven("M32 82Q74 106 136 98"),
    _flower(150, 68, "#fffaee"),
    _edged("#7ccb6b", _LEAF, 3.4, "translate(108 78) rotate(30) scale(0.85)"),
    _flower(102, 76, "#ffe58a"),
    _edged("#1f9aa6", _LEAF, 3.4, "translate(66 84) scale(-1 1) rotate(40)"),
    _flower(72, 86, "#d9c8f7"),
    _flower(134, 94, "#ffb3c1"),
)


@lru_cache(maxsize=16)
def bead(px: int, passed: bool) -> pygame.Surface:
    """One of those that mark the way."""
    return _square(_disc(css(GOLD if passed else PAPER), 40 if passed else 28, 50, 50, 16), px)


@lru_cache(maxsize=32)
def heart(px: int) -> pygame.Surface:
    """A chick's thanks."""
    outline = "M50 88C-14 44 22-6 50 28C78-6 114 44 50 88Z"
    return _square(_edged("#ff6f8a", outline, 7) + line("#ffe3e8", 6, "M25 40Q25 30 33 29"), px)


@lru_cache(maxsize=8)
def sign(px: int, grip: bool) -> pygame.Surface:
    """Two arrows that close on a load, or a load that falls into a bowl. They fit any movement."""
    if grip:
        shapes = _edged(_INK, "M14 33L33 50L14 67ZM86 33L67 50L86 67Z", 3) + _disc(css(GOLD), 12, 50, 50, 5)
    else:
        shapes = line(_INK, 4.5, "M39 20V29M50 13V24M61 20V29") + _disc(css(GOLD), 12, 50, 44, 5)
        shapes += _edged("#b87c48", "M22 60Q50 69 78 60Q74 84 50 84Q26 84 22 60Z", 5)
    return _square(_disc(css(PAPER), 46, 50, 50, 6) + shapes, px)
