"""The journey's sprites: keepsakes, eggs, the nest, and round views of its places. They are shared, like `art`'s."""

import math
import random
from functools import lru_cache

import pygame

from game.journey.keepsakes import KEEPSAKES
from game.journey.route import GIFTS, Gift
from game.view import art, props
from game.view.birds import PLUMAGES
from game.view.landmarks import PARTY, placed
from game.view.landscape import Landscape
from game.view.palette import GOOD, INK, PAPER, Colour, css

NEST_BOX = (-250, -200, 500, 330)  # its origin is the middle of the nest's rim
FULL_NEST = sum(gift.kind == "nest" for gift in GIFTS)
GREY: Colour = (216, 212, 204)  # of what is still to come; ink on it reaches 7:1
GAME_SIGNS = {"flight": ("M8 78H34V50H62V22H92", "#ff8f6b"), "glide": ("M8 66C30 0 44 20 52 50S76 96 92 34", "#58b4ec")}
STRAW = ("#e8bd74", "#c9924e", "#f6d898", "#b47c44")
_LEAF = '<path d="M0 0Q8-20 36-14Q28 8 0 0Z" fill="#74c565"/>'
_FEATHER = '<path d="M0 0C-16-18-12-44 2-58C16-42 14-16 0 0Z" fill="{}"/><path d="M0 4V-38" stroke-width="2"/>'
_BLOOM = "".join(placed('<circle cy="-9" r="7" fill="{0}" stroke-width="2.4"/>', 0, 0, 1, 72 * n) for n in range(5))
_BLOOM += '<circle r="5" fill="#ffd447" stroke-width="2.4"/>'


def inked(shapes: str, width: float = 3.6) -> str:
    """Shapes with the game's ink edge."""
    return f'<g stroke="{css(INK)}" stroke-width="{width}" stroke-linejoin="round" stroke-linecap="round">{shapes}</g>'


def _square(shapes: str, px: int) -> pygame.Surface:
    return art.paint(inked(shapes), (px, px), (-3, -3, 106, 106))


def _twig(course: str, colour: str, width: float = 5) -> str:
    edge = f'<path d="{course}" fill="none" stroke-width="{width + 4.5}"/>'
    return f'{edge}<path d="{course}" fill="none" stroke="{colour}" stroke-width="{width}"/>'


def _egg(bird: str) -> str:
    spots = ((40, 36, 6), (62, 52, 8), (36, 66, 7), (58, 79, 5))
    dots = (f'<circle cx="{x}" cy="{y}" r="{r}" fill="{PLUMAGES[bird].wing}" stroke="none"/>' for x, y, r in spots)
    return f'<path d="M50 6C74 6 98 94 50 94C2 94 26 6 50 6Z" fill="#fff6e0"/>{"".join(dots)}'


def _bowl(half: float, deep: float, twigs: int) -> str:
    """The front of the nest. More twigs are woven in as it grows."""
    chance = random.Random(1)
    shapes = f'<path d="M{-half} 0Q0 26 {half} 0C{half} {deep * 1.3} {-half} {deep * 1.3} {-half} 0Z" fill="#b47c44"/>'
    for number in range(twigs):
        down, across = 1 - (number + 0.5) / twigs, (number * 0.618 % 1) * 2 - 1
        x = across * half * 0.66 * math.sqrt(1 - down**2 * 0.85)
        y, tilt = 12 + down * deep * 0.7 - abs(across) * 7, chance.uniform(-7, 7) - across * 8
        course = f"M{x - half * 0.36:.1f} {y - tilt:.1f}Q{x:.1f} {y + 11:.1f} {x + half * 0.36:.1f} {y + tilt:.1f}"
        shapes += _twig(course, STRAW[number % len(STRAW)])
    return shapes


def _trimmings(half: float) -> list[tuple[bool, str]]:
    """What every second growth adds, in order, and whether it lies behind the bird."""

    def feather(side: int, colour: str, inward: float) -> tuple[bool, str]:
        return True, placed(_FEATHER.format(colour), side * (half - inward), 6, 1.1, side * (40 - inward))

    def bloom(x: float, y: float, colour: str, scale: float = 1.0) -> tuple[bool, str]:
        return False, placed(_BLOOM.format(colour), x, y, scale)

    flags = "".join(
        placed(f'<path d="M-10 0H10L0 22Z" fill="{colour}" stroke-width="2.4"/>', -196 + 24 * n, 69 - 1.8 * n)
        for n, colour in enumerate(PARTY)
    )
    poles = _twig(f"M{-half + 6} 4L{-half + 16} -128M{half - 6} 4L{half - 16} -128", STRAW[1])
    roof = (
        f'<path d="M{-half - 22} -112Q-50-140 0-184Q50-140 {half + 22} -112Q0-136 {-half - 22} -112Z" fill="#74c565"/>'
    )
    return [
        (False, placed(_LEAF, half - 12, 22, 1.1, 10) + placed(_LEAF, -half + 12, 18, 1.1, 200)),
        feather(-1, "#8fd0ee", 8),
        bloom(-half * 0.55, 34, "#ffffff"),
        feather(1, "#ff9cc2", 8),
        bloom(half * 0.5, 42, "#ff9cc2"),
        (False, flags),
        bloom(0, 54, "#c7a8f0", 1.15),
        (True, poles),
        (True, roof),
        (False, placed(_twig("M0 0V14", STRAW[1], 1) + placed(KEEPSAKES["lantern"], -25, 10, 0.5), 176, 40)),
        (False, "".join(bloom(x, -140 - 22 * (x == 0), "#ffffff", 0.8)[1] for x in (-56, 0, 56))),
        (
            True,
            _twig("M0-182V-196", STRAW[1], 2) + '<path d="M2-198L36-190L2-182Z" fill="#f0524f" stroke-width="2.4"/>',
        ),
    ]


def _nest(size: int, egg: str) -> tuple[str, str]:
    grown = size / FULL_NEST
    half, deep = 76 + 50 * grown, 44 + 30 * grown
    trimmings = _trimmings(half)[: size // 2]
    back = "".join(shape for behind, shape in trimmings if behind)
    back += f'<ellipse cy="2" rx="{half}" ry="17" fill="#8a5c38"/>'
    front = placed(_egg(egg), half * 0.55 - 26, -46, 0.66, 6) if egg else ""
    return back, front + _bowl(half, deep, 7 + size) + "".join(shape for behind, shape in trimmings if not behind)


@lru_cache(maxsize=8)
def nest(width: int, size: int, egg: str = "", mirror: bool = False) -> tuple[pygame.Surface, pygame.Surface]:
    """The nest on its bough after `size` growths: what lies behind a bird that sits in it, and what lies before."""
    leaves: tuple[tuple[int, int, int], ...]
    leaves = ((-214, 88, 200), (-170, 84, 290), (150, 62, 300), (196, 52, 350), (196, 54, 50), (110, 66, 50))
    leaves += ((-190, 86, 240), (-130, 78, 260), (170, 56, 270), (140, 62, 20))
    bough = "".join(placed(_LEAF, x, y, 1, angle) for x, y, angle in leaves)
    wood = (("M-212 88Q-90 76-20 70T196 54", 14), ("M-14 130Q-8 100-14 80", 34), ("M-8 124Q30 92 76 66", 14))
    for colour, edge in ((css(INK), 7), ("#a8744a", 0)):  # one outline round all three
        bough += "".join(f'<path d="{d}" fill="none" stroke="{colour}" stroke-width="{w + edge}"/>' for d, w in wood)
    back, front = _nest(size, egg)
    flip = "scale(-1 1)" if mirror else ""
    back, front = (f'<g transform="{flip}">{inked(part)}</g>' for part in (placed(bough, 0, -24) + back, front))
    pixels = (width, round(width * NEST_BOX[3] / NEST_BOX[2]))
    return art.paint(back, pixels, NEST_BOX), art.paint(front, pixels, NEST_BOX)


@lru_cache(maxsize=64)
def porthole(place: str, px: int) -> pygame.Surface:
    """A round view of a place."""
    height = round(px * 1.45)
    whole = pygame.Surface((height * 16 // 9, height), 0, 32)
    Landscape(place, whole.get_size()).draw(whole, 0)
    view = pygame.Surface((px, px), pygame.SRCALPHA)
    view.blit(whole, (0, 0), (height * (0.56 if place == "forest" else 0.8), height - px, px, px))
    disc = art.paint('<circle cx="50" cy="50" r="47" fill="#fff"/>', (px, px), (0, 0, 100, 100))
    view.blit(disc, (0, 0), special_flags=pygame.BLEND_RGBA_MULT)
    view.blit(art.paint(inked('<circle cx="50" cy="50" r="47" fill="none"/>', 4), (px, px), (0, 0, 100, 100)), (0, 0))
    return view


@lru_cache(maxsize=128)
def picture(gift: Gift, px: int) -> pygame.Surface:
    """A gift, about `px` high."""
    if gift.kind == "place":
        return porthole(gift.name, px)
    if gift.kind == "bird":
        return art.bird(px, 0.2, name=gift.name)
    if gift.kind == "nest":
        rim = '<ellipse cy="2" rx="70" ry="20" fill="#8a5c38"/>' + placed(_LEAF, 24, -8, 1.3, -30)
        return _square(placed(inked(rim + _bowl(70, 56, 9), 5), 50, 42, 0.66), px)
    return _square(_egg(gift.name) if gift.kind == "egg" else KEEPSAKES[gift.name], px)


@lru_cache(maxsize=128)
def shadow(gift: Gift, px: int) -> pygame.Surface:
    """The shape of a gift that is still to come."""
    shape = picture(gift, px).copy()
    shape.fill((0, 0, 0, 255), special_flags=pygame.BLEND_RGBA_MULT)
    shape.fill((140, 140, 156, 0), special_flags=pygame.BLEND_RGBA_ADD)
    return shape


@lru_cache(maxsize=32)
def disc(px: int, colour: Colour = PAPER) -> pygame.Surface:
    """A round card."""
    return _square(f'<circle cx="50" cy="50" r="50" fill="{css(colour)}" stroke-width="5"/>', px)


@lru_cache(maxsize=16)
def day_tick(px: int) -> pygame.Surface:
    """A day on which the patient played: a leaf of a calendar with a tick."""
    leaf = '<rect x="6" y="10" width="88" height="86" rx="14" fill="#fff"/>'
    top = '<path d="M6 32V24Q6 10 20 10H80Q94 10 94 24V32Z" fill="#f0524f"/>'
    tick = f'<path d="M28 63L44 78L73 47" fill="none" stroke="{css(GOOD)}" stroke-width="13"/>'
    return _square(inked(leaf + top, 6) + tick, px)


@lru_cache(maxsize=16)
def game_sign(game: str, px: int) -> pygame.Surface:
    """The course that a game's bird flies: one of GAME_SIGNS."""
    course, colour = GAME_SIGNS[game]
    return _square(inked(_twig(course, colour, 11), 5), px)


@lru_cache(maxsize=4)
def glory(px: int) -> pygame.Surface:
    """Rays behind something new."""
    rays = "".join(placed('<path d="M0 0L-6.5-49Q0-51 6.5-49Z" fill="#ffe9a0"/>', 50, 50, 1, 30 * n) for n in range(12))
    return art.paint(rays + props.dots("#fff3c4", 30, (50, 50)), (px, px), (0, 0, 100, 100))
