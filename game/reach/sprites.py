"""What the bird fetches, and the nest that it brings it to."""

from functools import lru_cache

import pygame

from game.view import art
from game.view.chicks import OUTLINE

VARIETIES = 3
_SQUARE = (0, 0, 100, 100)
_LEAVES = '<path d="M50 30C40 32 28 26 25 14C38 10 48 16 50 30C52 14 64 7 79 11C76 25 64 32 50 30Z" fill="#55b860"/>'
_BERRIES = (("#ff4f6d", "#ffb3c0"), ("#6f7df0", "#c3caff"), ("#ff9a2e", "#ffe0a8"))
_SHELLS = (("#ff9fb0", "#e0688a"), ("#ffd27a", "#e0972e"), ("#b9a2f5", "#8468d6"))
_LANTERNS = (("#ff7a59", "#ffd98a"), ("#ffb52e", "#fff3b8"), ("#ff7fb0", "#ffe0c2"))


def _berry(variety: int, ready: bool) -> str:
    body, shine = _BERRIES[variety]
    spots = ((34, 44), (66, 44), (50, 42), (28, 61), (72, 61), (39, 77), (61, 77), (50, 83), (41, 59), (59, 59))
    rim = "".join(f'<circle cx="{x}" cy="{y}" r="12"/>' for x, y in spots)
    beads = "".join(
        f'<circle cx="{x}" cy="{y}" r="11" stroke-width="1.6"/>'
        f'<circle cx="{x - 3.5}" cy="{y - 3.5}" r="3" fill="{shine}" stroke="none"/>'
        for x, y in spots
    )
    return f'<g fill="{body}"><g stroke-width="8">{rim}</g>{beads}</g>{_LEAVES}'


def _shell(variety: int, ready: bool) -> str:
    body, ribs = _SHELLS[variety]
    fan = "M50 86L12 56C4 46 12 34 20 35C20 22 32 17 39 22C43 11 57 11 61 22C68 17 80 22 80 35C88 34 96 46 88 56Z"
    return (
        f'<path d="M34 74H66L70 90H30Z" fill="{ribs}"/><path d="{fan}" fill="{body}"/>'
        f'<path d="M46 76L22 39M49 74L39 26M51 74L61 26M54 76L78 39" fill="none" stroke="{ribs}" stroke-width="3.4"/>'
        '<path d="M27 33Q29 27 34 27M46 23Q50 19 54 23" fill="none" stroke="#fff" stroke-width="3.4"/>'
    )


def _lantern(variety: int, ready: bool) -> str:
    body, glow = _LANTERNS[variety] if ready else ("#d9c9ee", "#f6f0ff")
    paper = "M36 18H64C94 26 94 70 64 78H36C6 70 6 26 36 18Z"
    return (
        f'<path d="M50 84V95" fill="none"/><path d="{paper}" fill="{body}"/>'
        f'<ellipse cx="50" cy="50" rx="19" ry="25" fill="{glow}" stroke="none"/>'
        '<path d="M50 36C58 46 60 52 57 58C54 64 46 64 43 58C40 52 44 46 50 36Z" '
        f'fill="{"#ff8a1f" if ready else "#b9a8d8"}" stroke="none"/>'
        '<path d="M38 19C22 34 22 62 38 77M62 19C78 34 78 62 62 77" fill="none" stroke-width="1.8"/>'
        '<path d="M36 9H64V19H36ZM38 77H62V85H38Z" fill="#b5654a"/>'
    )


_PETALS = "".join(f'<circle cx="50" cy="27" r="17" transform="rotate({72 * n} 50 50)"/>' for n in range(5))
_KEEPSAKES = {
    "meadow": f'<g fill="#ffd9e2" stroke-width="13">{_PETALS}</g><g fill="#ffd9e2" stroke="none">{_PETALS}'
    '<circle cx="50" cy="50" r="13" fill="#f7b52b"/></g>',
    "coast": '<circle cx="50" cy="50" r="32" fill="#f0dcf5" stroke-width="8"/>'
    '<circle cx="42" cy="41" r="13" fill="#fff" stroke="none"/>',
    "mountains": '<g fill="#f4f1ff" stroke-width="7"><path d="M50 40C30 6 0 24 12 42C20 52 40 48 50 40C60 48 80 52 88 '
    '42C100 24 70 6 50 40Z"/><ellipse cx="50" cy="64" rx="21" ry="25" fill="#ffe45c"/>'
    '<circle cx="50" cy="34" r="8" fill="#8468d6"/></g>',
}
_THINGS = {"meadow": _berry, "coast": _shell, "mountains": _lantern}


@lru_cache(maxsize=256)
def thing(landscape: str, variety: int, px: int, ready: bool = True) -> pygame.Surface:
    """A berry, a shell or a lantern. A lantern is lit once it is `ready`."""
    shapes = _THINGS.get(landscape, _berry)(variety % VARIETIES, ready)
    return art.paint(f'<g {OUTLINE} stroke-width="5">{shapes}</g>', (px, px), _SQUARE)


@lru_cache(maxsize=8)
def nest(px: int) -> pygame.Surface:
    """The front of the nest, `px` wide."""
    bowl = "M8 12C40 26 160 26 192 12C200 52 160 86 100 86C40 86 0 52 8 12Z"
    dark = "M16 34Q60 52 118 46M92 58Q150 58 184 36M30 56Q62 74 112 72M124 72Q150 68 168 56M132 36Q160 34 180 26"
    light = "M14 22Q56 38 104 34M60 48Q30 44 22 42M110 54Q146 50 174 42M52 60Q80 66 100 64M116 28Q150 28 170 22"
    shapes = (
        f'<g {OUTLINE} stroke-width="4.5"><path d="M12 30L-4 20M188 32L204 24M24 58L8 62" fill="none"/>'
        f'<path d="{bowl}" fill="#cf9455"/><path d="{dark}" fill="none" stroke="#96602f" stroke-width="4"/>'
        f'<path d="{light}" fill="none" stroke="#f3cf8e" stroke-width="4"/>'
        '<path d="M150 50C156 34 176 32 186 40C182 56 162 60 150 50Z" fill="#7fcf6f" stroke-width="3"/></g>'
    )
    return art.paint(shapes, (px, round(px * 0.42)), (-10, 2, 220, 92))


@lru_cache(maxsize=16)
def keepsake(landscape: str, px: int) -> pygame.Surface:
    """What stays where a thing was picked, so that the area reached fills up: a daisy, a pearl or a firefly."""
    return art.paint(f"<g {OUTLINE}>{_KEEPSAKES.get(landscape, _KEEPSAKES['meadow'])}</g>", (px, px), _SQUARE)
