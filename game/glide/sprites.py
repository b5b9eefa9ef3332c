"""What only `glide` draws: the bird's flying gear, the swifts that join it, and rising air."""

import math
from functools import lru_cache

import pygame

from game.view import art
from game.view.palette import INK, css
from game.view.props import dots, line

FRAMES = 8
SWIFTS = (("#ffd447", "#f59a23"), ("#8fd8f2", "#4aa3d8"), ("#ffb3c8", "#e8739a"), ("#b5e88a", "#5cb868"))
_INKED = f'stroke="{css(INK)}" stroke-linejoin="round" stroke-linecap="round"'
_GOGGLES = (
    f'<g {_INKED} stroke-width="3"><path d="M69 38Q82 26 100 26L101 35Q84 35 66 46Z" fill="#a86b3c"/>'
    '<ellipse cx="117" cy="30" rx="6" ry="8" fill="#e0a23c" transform="rotate(-25 117 30)"/>'
    '<circle cx="105" cy="27" r="10" fill="#ffcb3d"/><circle cx="105" cy="27" r="6" fill="#bdeefc" stroke-width="2"/>'
    "</g>" + line("#ffffff", 2, "M102 27L106 23")
)


def _worn(shapes: str, px: int, tilt: int, mirror: bool) -> pygame.Surface:
    """Shapes in the bird's own coordinates, on a picture that has the same middle and is twice as wide."""
    flip = "translate(150 0) scale(-1 1)" if mirror else ""
    turned = f'<g transform="{flip} rotate({tilt} 75 60)">{shapes}</g>'
    picture = art.paint(turned, (round(px * 2.4), round(px * 1.4)), (-81, -31, 312, 182))
    picture.set_alpha(255, pygame.RLEACCEL)  # most of it is clear
    return picture


@lru_cache(maxsize=64)
def goggles(px: int, tilt: int, mirror: bool) -> pygame.Surface:
    """To be drawn over a bird that is `px` high."""
    return _worn(_GOGGLES, px, tilt, mirror)


@lru_cache(maxsize=256)
def scarf(px: int, frame: int, tilt: int, mirror: bool) -> pygame.Surface:
    """To be drawn behind it."""
    middle = [
        (76 - 9 * n, 50 - 1.6 * n + 0.55 * n * math.sin(0.8 * n - 2 * math.pi * frame / FRAMES)) for n in range(14)
    ]
    upper = " ".join(f"{x} {y - 6:.1f}" for x, y in middle)
    lower = " ".join(f"{x} {y + 6:.1f}" for x, y in reversed(middle))
    notch = f"{middle[-2][0]} {middle[-2][1]:.1f}"
    stripes = "".join(line("#ff6f52", 4, f"M{x} {y - 3:.1f}v6") for x, y in middle[5:12:2])
    return _worn(
        f'<path d="M{upper} {notch} {lower}Z" fill="#fffaee" {_INKED} stroke-width="3"/>{stripes}', px, tilt, mirror
    )


@lru_cache(maxsize=128)
def swift(px: int, kind: int, frame: int, mirror: bool) -> pygame.Surface:
    """A small companion."""
    (body, wing), angle = SWIFTS[kind], 15 + 45 * math.cos(2 * math.pi * frame / FRAMES)
    shapes = (
        f'<g {_INKED} stroke-width="4.5"><path d="M34 54L6 42L16 58L6 72L36 66Z" fill="{wing}"/>'
        f'<path d="M82 46L97 53L82 59Z" fill="#ffcb3d"/><ellipse cx="56" cy="56" rx="29" ry="24" fill="{body}"/>'
        f'<path d="M0 0Q-14-18-40-8Q-26 16 0 8Z" fill="{wing}" transform="translate(56 54) rotate({angle:.0f})"/></g>'
        + dots(css(INK), 5, (71, 49))
        + dots("#ffffff", 1.8, (72.5, 47))
    )
    return art.paint(
        f'<g transform="translate(100 0) scale(-1 1)">{shapes}</g>' if mirror else shapes, (px, px), (0, 0, 100, 100)
    )


@lru_cache(maxsize=32)
def curl(px: int, faintness: int, upward: bool) -> pygame.Surface:
    """A curl of moving air, from 0 (plain) to 3 (nearly gone)."""
    course = "M44 96C30 70 62 58 60 30C59 12 36 10 34 26C33 36 46 38 48 30M66 92C62 78 76 68 76 52"
    shapes = f'<g opacity="{0.9 - 0.22 * faintness:.2f}">{line("#ffffff", 5, course)}</g>'
    return pygame.transform.flip(art.paint(shapes, (px, px), (0, 0, 100, 100)), False, not upward)
