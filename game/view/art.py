"""Sprites, drawn from vectors at the size asked for and kept. They are shared: copy one before changing it."""

import io
import math
import re
from functools import cache, lru_cache
from importlib.resources import files

import pygame

from game.view.birds import FIRST_BIRD, PLUMAGES, dressed
from game.view.palette import GOLD, INK, PAPER, Colour, css

FRAMES = 16  # of one wingbeat, or one turn of a coin
_LINE = 'fill="none" stroke-linecap="round" stroke-linejoin="round"'
_ARROW = "M50 12 L84 50 L62 50 L62 86 L38 86 L38 50 L16 50Z"
_HAND = (  # the back of a left hand
    '<path d="M24 52H64V76L56 92H32L24 78Z"/>'
    f'<path {_LINE} stroke-width="11" d="M25 56L15 28M37 52L33 14M50 52L51 8M62 54L68 16M62 78L88 54"/>'
)
ICONS = {
    "left-hand": _HAND,
    "right-hand": f'<g transform="translate(100 0) scale(-1 1)">{_HAND}</g>',
    "up": f'<path d="{_ARROW}"/>',
    "down": f'<path d="{_ARROW}" transform="rotate(180 50 50)"/>',
    "shoot": f'<circle cx="50" cy="50" r="5"/><g {_LINE} stroke-width="9"><circle cx="50" cy="50" r="29"/>'
    '<path d="M50 8V28M50 72V92M8 50H28M72 50H92"/></g>',
    "lock": f'<rect x="24" y="48" width="52" height="38" rx="5"/><path {_LINE} stroke-width="10" '
    'd="M33 48V33C33 10 67 10 67 33V48"/>',
    "check": f'<path {_LINE} stroke-width="15" d="M17 54L40 76L84 26"/>',
    "movement": f'<path {_LINE} stroke-width="11" d="M18 44A33 33 0 0 1 72 26M82 56A33 33 0 0 1 28 74"/>'
    '<path d="M84 38L82 16L62 36ZM16 62L18 84L38 64Z"/>',  # out and back: a repetition
    "play": '<path d="M29 17L83 50L29 83Z"/>',
    "pause": '<path d="M27 20H39V80H27ZM61 20H73V80H61Z"/>',
}
BITS = {
    "spark": '<path d="M50 4Q56 44 96 50Q56 56 50 96Q44 56 4 50Q44 44 50 4Z" fill="#fff3bd" stroke="#f7a81b" '
    'stroke-width="6"/>',
    "puff": '<path d="M24 72C2 70 4 40 26 40C28 14 66 12 72 38C98 36 100 70 78 72C68 86 36 86 24 72Z" fill="#fff"/>',
    "feather": '<path d="M14 86C8 46 40 14 88 12C88 56 58 88 14 86Z" fill="#4b427f"/>'
    '<path d="M8 92L66 34" stroke="#b9b4cf" stroke-width="6"/>',
    "down": '<path d="M14 86C8 46 40 14 88 12C88 56 58 88 14 86Z" fill="#ff8f6b"/>'
    '<path d="M8 92L66 34" stroke="#fff1d2" stroke-width="6"/>',
    "shot": f'<g {_LINE}><path d="M20 36Q32 50 20 64M42 24Q64 50 42 76M64 12Q98 50 64 88" stroke="#1c2340" '
    'stroke-width="15"/><path d="M20 36Q32 50 20 64M42 24Q64 50 42 76M64 12Q98 50 64 88" stroke="#fff" '
    'stroke-width="7"/></g>',
}
_chosen = FIRST_BIRD


def paint(shapes: str, size: tuple[int, int], box: tuple[float, float, float, float]) -> pygame.Surface:
    """SVG shapes as a surface of `size`, which shows the `box` (left, top, width, height) of their coordinates."""
    width, height = max(size[0], 1), max(size[1], 1)
    view = f"scale({width / box[2]} {height / box[3]}) translate({-box[0]} {-box[1]})"
    text = f'<svg width="{width}" height="{height}"><g transform="{view}">{shapes}</g></svg>'
    loaded = pygame.image.load(io.BytesIO(text.encode()), "art.svg")
    return loaded.convert(pygame.Surface((1, 1), pygame.SRCALPHA))  # the fast pixel order; needs no window


@cache
def _shapes(name: str) -> str:
    text = (files("assets") / "art" / f"{name}.svg").read_text(encoding="utf-8")
    return text[text.index(">") + 1 : text.rindex("</svg>")]


def choose_bird(name: str) -> None:
    """From now on `bird` is this one of `birds.PLUMAGES`, in every game and menu. An unknown name gives the first."""
    global _chosen
    _chosen = name if name in PLUMAGES else FIRST_BIRD


def chosen_bird() -> str:
    """The name of the patient's bird. Whatever keeps a picture of it must keep it by this name."""
    return _chosen


def bird_shapes(name: str = "") -> str:
    """The SVG shapes of this bird, or of the patient's."""
    return dressed(_shapes("bird"), name or _chosen)


def _square(shapes: str, px: float) -> pygame.Surface:
    return paint(shapes, (round(px), round(px)), (0, 0, 100, 100))


def _frame(phase: float) -> int:
    return int(phase % 1 * FRAMES)


@lru_cache(maxsize=512)
def _flier(name: str, px: int, frame: int, tilt: int, mirror: bool) -> pygame.Surface:
    beat = math.cos(2 * math.pi * frame / FRAMES)
    shapes = bird_shapes(name) if name in PLUMAGES else _shapes(name)
    for part, angle in (("wing", 12 + 52 * beat), ("far-wing", 36 + 48 * beat), ("tail", -6 * beat)):
        shapes = re.sub(rf'(id="{part}"[^>]*rotate\()[^)]*', rf"\g<1>{angle:.1f}", shapes)
    flip = "translate(150 0) scale(-1 1)" if mirror else ""
    shapes = f'<g transform="{flip} rotate({tilt} 75 60)">{shapes}</g>'
    return paint(shapes, (round(px * 1.2), px), (-3, -5, 156, 130))


def bird(px: float, phase: float = 0.0, tilt: float = 0.0, mirror: bool = False, name: str = "") -> pygame.Surface:
    """The patient's bird or the one named, `px` high, at this point of its wingbeat; `tilt` in degrees, beak down."""
    return _flier(name or _chosen, round(px), _frame(phase), round(tilt / 5) * 5, mirror)


def opponent(px: float, phase: float = 0.0, mirror: bool = False) -> pygame.Surface:
    """A crow, flying to the left."""
    return _flier("crow", round(px), _frame(phase), 0, mirror)


@lru_cache(maxsize=256)
def _coin(px: int, frame: int) -> pygame.Surface:
    angle = math.pi * frame / FRAMES
    wide = 0.3 + 0.7 * abs(math.cos(angle))  # never edge-on: a target must not vanish
    shift, radius = math.copysign(7 * math.sin(angle), math.cos(angle)), 45 * wide
    ink = f'stroke="{css(INK)}" stroke-width="6.5"'
    return _square(
        f'<ellipse cx="{50 - shift}" cy="50" rx="{radius}" ry="45" fill="#d9820f" {ink}/>'
        f'<path d="M{50 - shift} 5H{50 + shift}M{50 - shift} 95H{50 + shift}" {ink}/>'
        f'<g transform="translate({50 + shift} 0) scale({wide} 1) translate(-50 0)">{_shapes("coin")}</g>'
        f'<ellipse cx="{50 + shift}" cy="50" rx="{radius}" ry="45" fill="none" {ink}/>',
        px,
    )


def coin(px: float, phase: float = 0.0) -> pygame.Surface:
    """A coin at this point of its spin."""
    return _coin(round(px), _frame(phase))


@lru_cache(maxsize=128)
def star(px: float, filled: bool = True) -> pygame.Surface:
    """A star that is earned, or the outline of one that is not."""
    shapes = _shapes("star")
    return _square(shapes if filled else shapes[shapes.rindex("<path") :], px)


def _icon(name: str, colour: Colour) -> str:
    return f'<g fill="{css(colour)}" stroke="{css(colour)}" stroke-width="8" stroke-linejoin="round">{ICONS[name]}</g>'


@lru_cache(maxsize=128)
def icon(name: str, px: float, colour: Colour = INK) -> pygame.Surface:
    """One of ICONS."""
    return _square(_icon(name, colour), px)


@lru_cache(maxsize=32)
def badge(name: str, px: int) -> pygame.Surface:
    """An icon on a disc, to be read against any landscape."""
    disc = f'<circle cx="50" cy="50" r="46" fill="{css(PAPER)}" stroke="{css(INK)}" stroke-width="6"/>'
    return _square(f'{disc}<g transform="translate(19 19) scale(0.62)">{_icon(name, INK)}</g>', px)


@lru_cache(maxsize=64)
def ring(px: int, twelfths: int = 12) -> pygame.Surface:
    """The ring round the current target; its beads go out as the time to answer passes."""
    beads = (
        f'<circle cx="50" cy="5" r="3.6" transform="rotate({number * 30} 50 50)" fill="{css(GOLD)}" '
        f'stroke="{css(INK)}" stroke-width="1.8"/>'
        for number in range(twelfths)
    )
    return _square('<circle cx="50" cy="50" r="45" fill="#fff" opacity="0.45"/>' + "".join(beads), px)


@lru_cache(maxsize=1024)
def bit(name: str, px: int, angle: int = 0) -> pygame.Surface:
    """A particle from BITS."""
    return paint(f'<g transform="rotate({angle} 50 50)">{BITS[name]}</g>', (px, px), (-10, -10, 120, 120))


@lru_cache(maxsize=64)
def panel(size: tuple[int, int], colour: Colour = PAPER) -> pygame.Surface:
    """A rounded card with an ink edge that is heavier below."""
    width, height = round(size[0]), round(size[1])
    short = max(min(width, height), 8)
    edge, radius = min(max(short / 30, 2), 4), min(short * 0.3, 28)
    card = paint(
        f'<rect width="{width}" height="{height}" rx="{radius}" fill="{css(INK)}"/>'
        f'<rect x="{edge}" y="{edge}" width="{width - 2 * edge}" height="{height - 3 * edge}" '
        f'rx="{max(radius - edge, 0)}" fill="{css(colour)}"/>',
        (width, height),
        (0, 0, max(width, 1), max(height, 1)),
    )
    card.set_alpha(255, pygame.RLEACCEL)  # its solid middle is then copied, not blended
    return card


@lru_cache(maxsize=64)
def pill(size: tuple[int, int], colour: Colour, radius: float) -> pygame.Surface:
    """A rounded bar of one colour."""
    width, height = max(size[0], 1), max(size[1], 1)
    shape = f'<rect width="{width}" height="{height}" rx="{radius}" fill="{css(colour)}"/>'
    return paint(shape, (width, height), (0, 0, width, height))
