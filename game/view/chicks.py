"""Fledglings. Each of the five has a colour and a headdress of its own, so colour alone never tells them apart."""

from functools import lru_cache

import pygame

from game.view.art import paint
from game.view.palette import INK, css

MOODS = ("doze", "awake", "eager", "sing")
STRETCHES = 5
# Body, wings and belly.
COLOURS = (
    ("#ff8a6b", "#e05c4b", "#ffe9d6"),
    ("#ffd04d", "#f0a12e", "#fff6d6"),
    ("#6fd3a0", "#35a883", "#e9fbe6"),
    ("#74b9f5", "#4a86d8", "#e8f4ff"),
    ("#c9a2f2", "#9a70d6", "#f8ecff"),
)
_INK = css(INK)
OUTLINE = f'stroke="{_INK}" stroke-linejoin="round" stroke-linecap="round"'
_BODY = "M60 30C84 30 97 50 99 74C101 100 84 113 60 113C36 113 19 100 21 74C23 50 36 30 60 30Z"
_HEADS = (
    '<path d="M54 33C44 26 44 14 52 12C56 16 58 20 59 24C60 14 66 8 74 10C75 20 72 28 66 33Z" fill="{wing}"/>',
    '<path d="M60 32C56 20 60 12 68 11C76 11 76 22 68 21" fill="none"/>',
    '<path d="M60 31V22" fill="none"/><path d="M60 23C50 25 42 19 41 11C51 8 59 13 60 23C62 12 70 7 80 10C79 20 70 25 '
    '60 23Z" fill="#a5e06f"/>',
    '<path d="M36 44C28 36 27 26 29 19C38 22 46 27 50 34ZM84 44C92 36 93 26 91 19C82 22 74 27 70 34Z" fill="{wing}"/>',
    "",
)
_EGGSHELL = (
    '<path d="M32 44C32 10 86 8 89 42L80 36L72 44L62 35L52 44L43 37Z" fill="#fffaee"/>'
    '<g fill="#d9c3ee" stroke="none"><circle cx="52" cy="27" r="3"/><circle cx="70" cy="26" r="2.2"/></g>'
)
_SHUT_BEAK = '<path d="M52 71Q60 65 68 71L60 81Z" fill="#ffb02e" stroke-width="2.8"/>'
_OPEN_BEAK = (
    '<path d="M49 70Q60 62 71 70Q70 90 60 91Q50 90 49 70Z" fill="#ffb02e" stroke-width="2.8"/>'
    '<ellipse cx="60" cy="77" rx="6" ry="8" fill="#8c2440" stroke="none"/>'
    '<ellipse cx="60" cy="82" rx="4" ry="3" fill="#ff8fa0" stroke="none"/>'
)


def _eyes(mood: str) -> str:
    if mood == "doze":
        return '<path d="M38 61Q44 67 50 61M70 61Q76 67 82 61" fill="none"/>'
    if mood == "sing":
        return '<path d="M37 61Q44 52 51 61M69 61Q76 52 83 61" fill="none"/>'
    radius, up = (9.5, 2.5) if mood == "eager" else (8, 0)
    return "".join(
        f'<circle cx="{x}" cy="59" r="{radius}" fill="#fff" stroke-width="2.4"/>'
        f'<circle cx="{x + inward}" cy="{59.5 - up}" r="5.2" fill="{_INK}" stroke="none"/>'
        f'<circle cx="{x + inward + 1.6}" cy="{57.4 - up}" r="1.9" fill="#fff" stroke="none"/>'
        for x, inward in ((44, 1), (76, -1))
    )


def _shapes(kind: int, mood: str, stretch: float) -> str:
    body, wing, belly = COLOURS[kind]
    lift = {"doze": 0, "awake": 8, "eager": 40, "sing": 100}[mood] + 25 * stretch
    arm = f'<path d="M27 72C12 74 9 92 16 104C28 102 36 88 27 72Z" fill="{wing}" transform="rotate({lift} 27 76)"/>'
    tall, wide = 1 + 0.16 * stretch - 0.05 * (mood == "doze"), 1 - 0.06 * stretch
    return (
        f'<g {OUTLINE} stroke-width="3.6"><g transform="translate(60 113) scale({wide} {tall}) translate(-60 -113)">'
        f'{_HEADS[kind].format(wing=wing)}{arm}<g transform="translate(120 0) scale(-1 1)">{arm}</g>'
        f'<path d="{_BODY}" fill="{body}"/><ellipse cx="60" cy="94" rx="25" ry="18" fill="{belly}" stroke="none"/>'
        f'<path d="M34 50Q39 40 48 37" fill="none" stroke="{belly}" stroke-width="4"/>'
        f'<path d="M52 99q3 3 6 0M62 99q3 3 6 0" fill="none" stroke="{body}" stroke-width="2"/>'
        '<g fill="#ff7f8f" opacity="0.6" stroke="none"><ellipse cx="34" cy="73" rx="6" ry="4"/>'
        f'<ellipse cx="86" cy="73" rx="6" ry="4"/></g><path d="{_BODY}" fill="none"/>'
        f"{_eyes(mood)}{_OPEN_BEAK if mood == 'sing' else _SHUT_BEAK}{_EGGSHELL * (not _HEADS[kind])}</g>"
        '<path d="M42 118Q41 110 48 110Q55 110 54 118ZM66 118Q65 110 72 110Q79 110 78 118Z" fill="#ffb02e" '
        'stroke-width="2.8"/></g>'
    )


@lru_cache(maxsize=256)
def chick(kind: int, px: int, mood: str = "awake", stretch: int = 0) -> pygame.Surface:
    """A fledgling `px` high, with its feet at the bottom. `stretch` counts up to `STRETCHES`, less one."""
    return paint(_shapes(kind, mood, stretch / (STRETCHES - 1)), (px, px), (-8, -14, 136, 136))
